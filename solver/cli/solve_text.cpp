#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/cli/text.hpp"
#include "solver/io/source.hpp"
#include "solver/run/model/plan.hpp"

namespace smale17::detail::cli {
namespace {

/// To two digits, and still an upper bound.
std::string rounded_up(const Json& bound) {
  const double x = bound.is_number() ? bound.get<double>() : HUGE_VAL;
  if (!std::isfinite(x)) return "-";
  const double unit = std::pow(10, std::floor(std::log10(x)) - 1);
  return fmt::format("{:.2g}", (std::floor(x / unit) + 1) * unit);
}

std::string coordinate(const Json& value, const std::string& radius) {
  const auto re = value[0].get<std::string>();
  const auto im = value[1].get<std::string>();
  if (im == "0") return re == "0" && radius != "0" ? fmt::format("0 (radius {})", radius) : re;
  if (re == "0") return im + "i";
  return im[0] == '-' ? fmt::format("{} - {}i", re, im.substr(1)) : fmt::format("{} + {}i", re, im);
}

std::string coordinates(const Json& found) {
  std::string text;
  for (const auto& item : found["root"].items()) {
    text += fmt::format("  {} = {}\n", item.key(),
                        coordinate(item.value(), found["radius"][item.key()]));
  }
  return text;
}

std::string bound_of(const Json& certificate) {
  return fmt::format("D^1.5 mu d_P <= {}{}", rounded_up(certificate["bound"]),
                     certificate["scaling"] == "unit" ? ", equations of norm 1" : "");
}

/// The list of --all. `kind` is "root", "real root" or the like.
std::string root_list(const Json& result, const std::string& kind) {
  std::string text;
  std::size_t count = 0, real = 0, undecided = 0;
  for (const Json& found : result["roots"]) {
    const Json& is_real = found["real"];
    if (is_real != false) ++(is_real.is_null() ? undecided : real);
    text += fmt::format("Root {}, {} ({})\n{}", ++count,
                        is_real.is_null() ? "perhaps real"
                        : is_real == true ? "real"
                                          : "not real",
                        bound_of(found["certificate"]), coordinates(found));
  }
  if (count == 0) return text;
  return text + fmt::format("\n{} distinct certified {}{}, {} {}. {}\n", count, kind,
                            count == 1 ? "" : "s", real, real_in_words(undecided),
                            result["complete"] == true
                                ? "The list is complete, by Bezout's count."
                                : "It is not proved that there is no other.");
}

std::string answer(const Json& result) {
  const std::string kind = result.contains("want") ? cell(result["want"]) + " root" : "root";
  std::string list = result.contains("roots") ? root_list(result, kind) : "";
  if (result["status"] != "solved") {
    return fmt::format("{}{} ({}). {}\n", list, list.empty() ? "No answer" : "Unfinished",
                       cell(result["status"]), result.value("reason", ""));
  }
  if (!list.empty()) return list;
  return fmt::format("Certified {} ({})\n{}", kind, bound_of(result["certificate"]),
                     coordinates(result));
}

std::string exactness(const Json& result) {
  if (result["exactness"] == "proved") {
    const std::string claim =
        "Every branch is decided on enclosures: this is the infinite-precision machine's bill";
    if (result["algorithm"] == "dbp") return claim + ".\n";
    return claim +
           ",\nfor a search with our budgets of steps and of mu, which do not depend on the "
           "precision.\nWhere a failed path was heading is not proved.\n";
  }
  if (!result.contains("stability")) return "";
  const Json& stability = result["stability"];
  const std::string agreed =
      fmt::format("The branches and the bill repeat at {} bits.", cell(stability["agreed_bits"]));
  const Json& at = stability["parted"];
  if (at.is_null()) return agreed + " The first run's precision was enough.\n";
  return fmt::format(
      "{} The first run's precision was not enough:\nit parts from this one in round {}, step {}, "
      "phase {}.\n",
      agreed, cell(at["round"]), cell(at["step"]), cell(at["phase"]));
}

/// N^(2^k) where that is Q, and otherwise the power of two that it is.
std::string precision(const Json& round, std::size_t k, const Json& N) {
  if (round["Q"].is_null()) return "-";
  const Integer Q(round["Q"].get<std::string>());
  if (k < 16 && Q == pow(Integer(N.get<unsigned>()), 2U << k)) return fmt::format("N^{}", 2UL << k);
  return fmt::format("2^{}", msb(Q));
}

std::string rounds(const Json& result) {
  const Json& all = result["rounds"];
  Table table({all[0]["Q"].is_null() ? "path" : "round", "Q", "bits", "steps",
               result.contains("terms") ? "max mu >=" : "max mu", "<end"});
  for (std::size_t k = 0; k < all.size(); ++k) {
    const Json& round = all[k];
    table.add({std::to_string(k + 1), precision(round, k, result["shape"]["N"]),
               cell(round["bits"]), cell(round["steps"]), cell(round["max_mu"]),
               cell(round["end"])});
  }
  return table.text();
}

/// A row for each method of a search, with how its paths ended.
std::string methods(const Json& result) {
  Table table({"<method", "<tracker", "paths", "steps", "operations", "<ends"});
  for (const Json& method : result["methods"]) {
    std::map<std::string, std::size_t> counts;
    for (const Json& round : result["rounds"]) {
      if (round["algorithm"] == method["algorithm"]) ++counts[cell(round["end"])];
    }
    std::string ends;
    for (const auto& [end, count] : counts)
      ends += fmt::format("{}{} {}", ends.empty() ? "" : ", ", count, end);
    table.add({cell(method["algorithm"]), cell(method["tracker"]), cell(method["paths"]),
               cell(method["steps"]), cell(method["operations"]), ends});
  }
  return table.text();
}

std::string size_of(const Json& shape) {
  constexpr int kMostDegrees = 24;
  const std::string N = shape["N"].is_null() ? "N > 1e19" : "N = " + cell(shape["N"]);
  if (shape["n"] <= kMostDegrees)
    return fmt::format("Degrees {}, {}", degrees_of(shape["degrees"]), N);
  return fmt::format("{} equations of degree up to {}, {}", cell(shape["n"]), cell(shape["D"]), N);
}

std::string bill(const Json& result) {
  const Json& operations = result["operations"];
  Table table({"<phase", "operations", "share"});
  const double total = std::max(operations["total"].get<double>(), 1.0);
  for (const auto& line : operations["by_phase"].items()) {
    table.add({line.key(), cell(line.value()),
               fmt::format("{:.1f}%", 100 * line.value().get<double>() / total)});
  }
  table.add({"total", cell(operations["total"])});
  const bool alike =
      result["model"] != "plain" && result["tracker"] != "own" && !result.contains("terms");
  table.add({alike ? "a step" : "first step", cell(operations["per_step"])});
  for (const auto& line : operations["oracle_calls"].items()) {
    if (line.value() != 0) table.add({"oracle: " + line.key(), cell(line.value()), "calls"});
  }
  return table.text();
}

}  // namespace

std::string solve_text(const Json& result) {
  std::string text = answer(result);
  if (result["rounds"].empty()) return text;
  text +=
      fmt::format("\n{}: {}, {} model, {} tracker, {}, exactness {}\n", size_of(result["shape"]),
                  cell(result["algorithm"]), cell(result["model"]), cell(result["tracker"]),
                  cell(result["arithmetic"]), cell(result["exactness"]));
  if (result.contains("variant"))
    text += "Variant " + printable(cell(result["variant"]), 200) + "\n";
  constexpr std::size_t kMostRows = 11;
  const bool is_search = result["methods"].size() > 1 || result["rounds"].size() > kMostRows;
  return text + exactness(result) + '\n' + (is_search ? methods(result) : rounds(result)) + '\n' +
         bill(result);
}

std::string certify_text(const Json& result) {
  Table table({"point", "<verdict", "bound", "mu", "<"});
  std::size_t number = 0;
  std::size_t proved = 0;
  for (const Json& point : result["points"]) {
    proved += point["proved"] == true ? 1 : 0;
    table.add({std::to_string(++number), point["proved"] == true ? "proved" : "not proved",
               rounded_up(point["bound"]), rounded_up(point["mu"]), point.value("reason", "")});
  }
  return fmt::format(
      "{}\n{} of {} proved to be approximate roots: D^1.5 mu d_P <= 1/3, for {}.\n", table.text(),
      proved, number,
      result["scaling"] == "unit" ? "equations of norm 1" : "the equations as given");
}

}  // namespace smale17::detail::cli
