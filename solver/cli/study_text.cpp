#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <nlohmann/json.hpp>

#include "solver/cli/table.hpp"
#include "solver/cli/text.hpp"

namespace smale17::detail::cli {
namespace {

/// "a 3, b 1" from {"a": 3, "b": 1}.
std::string counts(const Json& object) {
  std::vector<std::string> parts;
  for (const auto& item : object.items()) parts.push_back(item.key() + ' ' + cell(item.value()));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string costs(const Json& result) {
  Table table({"<degrees", "N", "samples", "rounds", "steps", "bound/steps", "operations", "c",
               "c within"});
  std::string remarks;
  for (const Json& shape : result["shapes"]) {
    const std::string degrees = degrees_of(shape["degrees"]);
    table.add({degrees, cell(shape["N"]), cell(shape["samples"]), cell(shape["mean_rounds"]),
               cell(shape["mean_steps"]),
               cell(shape["steps_bound"].get<double>() / shape["mean_steps"].get<double>()),
               cell(shape["mean_operations"]), cell(shape["c"]), cell(shape["c_interval"])});
    if (shape["cut_off"] != 0) {
      remarks +=
          fmt::format("Degrees {}: {} samples were cut off ({}), so the means are too low.\n",
                      degrees, cell(shape["cut_off"]), counts(shape["cut_off_by"]));
    }
    if (shape.contains("certified")) {
      remarks += fmt::format("Degrees {}: {} certified.\n", degrees, cell(shape["certified"]));
    }
  }
  return "Means, with bound = 2^17 n D^1.5 N and c = operations / (n D^1.5 N (N + n^3))\n" +
         table.text() + remarks;
}

std::string claims(const Json& result) {
  Table table(
      {"<claim", "<place", "<worst at", "measured", "within", "bound", "slack", "<verdict"});
  std::map<std::string, int> verdicts;
  std::string remarks;
  for (const Json& claim : result["claims"]) {
    table.add({cell(claim["id"]), cell(claim["place"]), degrees_of(claim.value("degrees", Json())),
               cell(claim["measured"]), cell(claim["interval"]), cell(claim["bound"]),
               cell(claim["slack"]), cell(claim["verdict"])});
    ++verdicts[claim["verdict"]];
    if (claim["verdict"] != "violated") continue;
    remarks += fmt::format("VIOLATED {}: {}\n", cell(claim["id"]), cell(claim["statement"]));
    if (claim.contains("replay")) remarks += fmt::format("  {}\n", cell(claim["replay"]));
  }
  for (const Json& misprint : result["misprints"]) {
    remarks += fmt::format("As printed, {} needs {}, which {}. The table has the correction.\n",
                           cell(misprint["place"]), cell(misprint["statement"]),
                           misprint["verdict"] == "violated" ? "is false" : "is in doubt");
  }
  return fmt::format(
      "{}\n{} claims: {} hold, {} violated, {} inconclusive. The false-alarm rate of the table is "
      "{:.2g}.\n{}\n",
      table.text(), result["claims"].size(), verdicts["holds"], verdicts["violated"],
      verdicts["inconclusive"], result["false_alarm_rate"].get<double>(), remarks);
}

std::string trackers(const Json& result) {
  Table table({"<degrees", "n D^1.5 N^0.5", "steps", "within", "times fewer", "cut off"});
  for (const Json& shape : result["shapes"]) {
    const Json& condition = shape["condition"];
    table.add({degrees_of(shape["degrees"]), cell(condition["order"]),
               cell(condition["mean_steps"]), cell(condition["steps_interval"]),
               cell(shape["mean_steps"].get<double>() / condition["mean_steps"].get<double>()),
               cell(condition["cut_off"])});
  }
  std::string text = "\nDBP with the condition tracker (measured, not proved)\n" + table.text();
  for (const auto& item : result["step_fits"].items()) {
    const Json& fit = item.value();
    text +=
        fmt::format("Fit of the {} tracker's steps: {} (n D^1.5 N^0.5)^{}, exponent within {}\n",
                    cell(item.key() == "main" ? result["settings"]["tracker"] : "condition"),
                    cell(fit["factor"]), cell(fit["exponent"]), cell(fit["interval"]));
  }
  return text;
}

/// The rows of all shapes under `key`, each with its degrees.
Json outcome_rows(const Json& result, const char* key) {
  Json rows = Json::array();
  for (const Json& shape : result["shapes"]) {
    for (Json row : shape[key]) {
      row["degrees"] = shape["degrees"];
      row["N"] = shape["N"];
      rows.push_back(row);
    }
  }
  return rows;
}

std::string outcomes(const Json& rows, const char* unit) {
  if (rows.empty()) return "";
  Table table({"<degrees", unit, "samples", "certified", "same root", "same steps", "<remarks"});
  for (const Json& row : rows) {
    std::string remarks = counts(row["causes"]);
    if (const Json digits = row.value("significant_digits", Json()); cell(digits) != "-") {
      remarks += fmt::format("{}{:.1f} significant digits", remarks.empty() ? "" : "; ",
                             digits.get<double>());
    }
    table.add({degrees_of(row["degrees"]), cell(row[unit]), cell(row["samples"]),
               cell(row["certified"]), cell(row["same_root"]), cell(row["same_steps"]), remarks});
  }
  return table.text() + '\n';
}

std::string least_bits(const Json& result) {
  if (!result.contains("fits")) return "";
  Table table({"<degrees", "N", "<50%", "<90%", "<99%", "not found", "<one bit less fails by"});
  for (const Json& shape : result["shapes"]) {
    const Json& least = shape["least_bits"];
    std::vector<std::string> row{degrees_of(shape["degrees"]), cell(shape["N"])};
    for (const Json& level : least["levels"]) {
      row.push_back(cell(level["bits"]) + ' ' + cell(level["interval"]));
    }
    row.insert(row.end(), {cell(least["not_found"]), counts(least["limited_by"])});
    table.add(row);
  }
  std::string text = "Bits that suffice for a share of the samples, with 95% intervals\n" +
                     table.text() + "\nFit of bits = C log2 N (evidence, not proof)\n";
  Table fits({"success", "C", "95% interval"});
  for (const Json& fit : result["fits"]) {
    fits.add({cell(fit["success"]) + '%', cell(fit["C"]), cell(fit["interval"])});
  }
  return text + fits.text();
}

std::string missing(const Json& result) {
  std::string text;
  for (const Json& shape : result["missing"]) {
    std::vector<std::string> ranges;
    std::uint64_t listed = 0;
    for (const auto& [first, last] :
         shape["ranges"].get<std::vector<std::pair<std::uint64_t, std::uint64_t>>>()) {
      ranges.push_back(first == last ? std::to_string(first) : fmt::format("{}-{}", first, last));
      listed += last - first + 1;
    }
    text += fmt::format("INCOMPLETE: degrees {} lack {} samples: {}{}\n",
                        degrees_of(shape["degrees"]), cell(shape["count"]), fmt::join(ranges, ", "),
                        shape["count"] > listed ? ", ..." : "");
  }
  return text;
}

std::string heading(const Json& result) {
  const Json& settings = result["settings"];
  std::string text = fmt::format("{}: {}, {} model, {} tracker, seed {}", cell(result["study"]),
                                 cell(settings["algorithm"]), cell(settings["model"]),
                                 cell(settings["tracker"]), settings["seed"].dump());
  if (settings["machine_bits"] != 0)
    text += fmt::format(", {} bits", cell(settings["machine_bits"]));
  if (settings["rounding"] != "nearest") text += ", rounding " + cell(settings["rounding"]);
  for (const Json& phase : settings["phases"]) text += ", phase " + cell(phase);
  if (result.contains("shard")) {
    text += fmt::format(", shard {}/{}", result["shard"][0].dump(), result["shard"][1].dump());
  }
  text += '\n';
  for (const Json& shape : result["shapes"]) {
    if (shape.value("exact_certified", shape["samples"]) == shape["samples"]) continue;
    text += fmt::format("Degrees {}: even the exact run is certified in only {} of {} samples.\n",
                        degrees_of(shape["degrees"]), cell(shape["exact_certified"]),
                        cell(shape["samples"]));
  }
  return text + '\n';
}

}  // namespace

std::string study_text(const Json& result) {
  const std::string head = heading(result);
  if (result["study"] == "cost") return head + costs(result) + missing(result);
  if (result["study"] == "audit") {
    return head + claims(result) + costs(result) + trackers(result) + missing(result);
  }
  return head + outcomes(outcome_rows(result, "by_bits"), "bits") +
         outcomes(outcome_rows(result, "by_digits"), "digits") + least_bits(result) +
         missing(result);
}

std::string study_csv(const Json& result) {
  if (result["study"] == "cost") {
    return csv(result["shapes"], {"degrees", "n", "D", "N", "samples", "cut_off", "mean_rounds",
                                  "mean_steps", "steps_bound", "per_step", "mean_operations", "c",
                                  "c_interval_low", "c_interval_high"});
  }
  if (result["study"] == "audit") {
    return csv(result["claims"],
               {"id", "place", "statement", "model", "degrees", "samples", "measured",
                "interval_low", "interval_high", "bound", "slack", "verdict", "replay"});
  }
  Json rows = outcome_rows(result, "by_bits");
  for (const Json& row : outcome_rows(result, "by_digits")) rows.push_back(row);
  for (const Json& shape : result["shapes"]) {
    if (!shape.contains("least_bits")) continue;
    for (const Json& level : shape["least_bits"]["levels"]) {
      rows.push_back({{"degrees", shape["degrees"]},
                      {"N", shape["N"]},
                      {"samples", shape["samples"]},
                      {"success_percent", level["success"]},
                      {"least_bits", level["bits"]},
                      {"interval", level["interval"]}});
    }
  }
  return csv(rows, {"degrees", "N", "bits", "digits", "samples", "certified", "same_root",
                    "same_steps", "causes", "significant_digits", "success_percent", "least_bits",
                    "interval_low", "interval_high"});
}

std::string regress_text(const Json& result) {
  std::string text;
  for (const Json& c : result["cases"]) {
    for (const Json& failure : c["failures"]) {
      text += fmt::format("{}: {}\n", cell(c["name"]), cell(failure));
    }
  }
  return text +
         fmt::format("{} of {} cases failed.\n", cell(result["failed"]), result["cases"].size());
}

}  // namespace smale17::detail::cli
