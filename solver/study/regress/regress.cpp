#include "solver/study/regress.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "solver/io/read.hpp"
#include "solver/run/random.hpp"
#include "solver/run/solve.hpp"
#include "solver/study/regress/own_cases.hpp"

namespace smale17 {
namespace {

struct Case {
  const char* degrees;
  Algorithm algorithm;
  Model model;
  Tracker tracker;
  Arithmetic arithmetic;
};

// Sample 0 of seed 17 each. A name, once released, keeps its meaning.
constexpr auto dbp = Algorithm::dbp, bp = Algorithm::bp;
constexpr auto machine = Model::bss, ideal = Model::ideal;
constexpr auto paper = Tracker::paper, condition = Tracker::condition;
constexpr auto mpfr = Arithmetic::mpfr, doubles = Arithmetic::hardware;
constexpr std::array<Case, 15> kCases{{{"1", dbp, machine, paper, mpfr},
                                       {"2", dbp, machine, paper, mpfr},
                                       {"2", dbp, ideal, paper, mpfr},
                                       {"5", dbp, machine, paper, mpfr},
                                       {"1,1,1", dbp, machine, paper, mpfr},
                                       {"2,2", dbp, machine, paper, mpfr},
                                       {"2,2", dbp, ideal, paper, mpfr},
                                       {"2,2", bp, machine, paper, mpfr},
                                       {"2,2", dbp, machine, condition, mpfr},
                                       {"2,2,2", bp, ideal, condition, mpfr},
                                       {"12", dbp, machine, paper, doubles},
                                       {"3,3", dbp, machine, paper, doubles},
                                       {"2,2,2", dbp, machine, paper, doubles},
                                       {"1,2,3", dbp, machine, paper, doubles},
                                       {"2,2,2,2", dbp, machine, paper, doubles}}};

Json measure(const Case& c, const Result& result) {
  Json json{{"name", fmt::format("{} {} {} {} {}", c.degrees, name(c.algorithm), name(c.model),
                                 name(c.tracker), name(c.arithmetic))}};
  json.update(detail::counts_of(result));
  return json;
}

const Json* find_case(const Json& baseline, const Json& name) {
  const Json& cases = baseline.at("cases");
  const auto found =
      std::find_if(cases.begin(), cases.end(), [&](const Json& c) { return c.at("name") == name; });
  return found == cases.end() ? nullptr : &*found;
}

/// What is wrong with one of our cases, whatever the baseline says. It is a single run, so no bound
/// on a mean speaks of it.
std::vector<std::string> faults_of_ours(const Json& now) {
  const auto name = now.at("name").get<std::string>();
  std::vector<std::string> faults;
  if (now.at("status") != "solved") faults.push_back("it ends as " + now["status"].dump());
  detail::check_step_cost(parse_shape(name.substr(0, name.find(' '))), now, faults);
  return faults;
}

Json compare_case(const Json* before, const Json& now, double tolerance) {
  Json json{{"name", now.at("name")}, {"moved", Json::array()}};
  std::vector<std::string> faults =
      now.contains("choices") ? detail::faults_of_own(before, now, json) : faults_of_ours(now);
  const auto compare = [&](const std::string& what, const Json& old, const Json& count) {
    const double change = count.get<double>() - old.get<double>();
    if (std::abs(change) <= tolerance * old.get<double>()) return;
    json["moved"].push_back({{"count", what}, {"baseline", old}, {"measured", count}});
    faults.push_back(fmt::format("{} moved from {} to {}", what, old.dump(), count.dump()));
    if (old != 0) faults.back() += fmt::format(" ({:+.3g}%)", 100 * change / old.get<double>());
  };
  if (before == nullptr) {
    faults.emplace_back("the baseline lacks this case");
  } else if (detail::search_differs(*before, now)) {
    json["note"] =
        "the search has been revised, so only the status is compared; --update stores its counts";
  } else {
    for (const auto& line : now.at("by_phase").items()) {
      compare("phase " + line.key(), before->at("by_phase").at(line.key()), line.value());
    }
    for (const char* key : {"rounds", "steps", "per_step"})
      compare(key, before->at(key), now.at(key));
  }
  json["failures"] = faults;
  return json;
}

std::string xml_escaped(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '>' || c == '"') {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      escaped += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return escaped;
}

}  // namespace

Json measure_baseline(const std::function<bool()>& interrupted) {
  Json baseline{{"format", kFormat}, {"cases", Json::array()}};
  for (const Case& c : kCases) {
    Options options;
    options.algorithm = c.algorithm;
    options.model = c.model;
    options.tracker = c.tracker;
    options.arithmetic = c.arithmetic;
    options.seed = 17;
    options.interrupted = interrupted;
    const Result result = solve(random_system(parse_shape(c.degrees), options.seed, 0), options);
    if (result.status == Status::interrupted) return {};
    baseline["cases"].push_back(measure(c, result));
  }
  return baseline;
}

Json read_baseline(const std::filesystem::path& file) {
  const auto fail = [&](const std::string& cause) {
    return InputError(fmt::format("{}: {}", file.string(), cause));
  };
  Json baseline = read_json(file);
  try {
    detail::check_format(baseline.at("format"));
    const bool own = has_own_cases(baseline);
    std::set<std::string> names;
    for (const Json& c : baseline.at("cases").get<std::vector<Json>>()) {
      const auto name = c.at("name").get<std::string>();
      std::vector<Json> counts{c.at("rounds"), c.at("steps"), c.at("per_step")};
      if (own) detail::check_own_case(c);
      if (own && !names.insert(name).second) {
        throw InputError(fmt::format("case \"{}\" comes twice", name));
      }
      for (const bss::Phase phase : phase::all) counts.push_back(c.at("by_phase").at(phase.name()));
      if (!std::all_of(counts.begin(), counts.end(),
                       [](const Json& x) { return x.is_number() && x >= 0; })) {
        throw InputError(fmt::format("case \"{}\" has a count that is no count", name));
      }
    }
  } catch (const Json::exception& error) {
    throw fail(fmt::format("this is no baseline ({})", error.what()));
  } catch (const InputError& error) {
    throw fail(error.what());
  }
  return baseline;
}

Json compare_baselines(const Json& baseline, const Json& measured, double tolerance) {
  Json cases = Json::array();
  for (const Json& now : measured.at("cases")) {
    cases.push_back(compare_case(find_case(baseline, now.at("name")), now, tolerance));
  }
  for (const Json& old : baseline.at("cases")) {
    if (find_case(measured, old.at("name")) != nullptr) continue;
    cases.push_back(
        {{"name", old["name"]}, {"moved", Json::array()}, {"failures", {"there is no such case"}}});
  }
  const auto failed = std::count_if(cases.begin(), cases.end(),
                                    [](const Json& c) { return !c["failures"].empty(); });
  return {{"format", kFormat},
          {"status", failed == 0 ? "done" : "regression"},
          {"tolerance", tolerance},
          {"failed", failed},
          {"cases", cases}};
}

std::string junit_report(const Json& comparison) {
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuite name=\"smale17 regress\" tests=\"{}\" failures=\"{}\" errors=\"0\">\n",
      comparison.at("cases").size(), comparison.at("failed").dump());
  for (const Json& c : comparison["cases"]) {
    xml += fmt::format(R"(  <testcase classname="smale17.regress" name="{}")",
                       xml_escaped(c.at("name")));
    const auto failures = c.at("failures").get<std::vector<std::string>>();
    xml += failures.empty()
               ? "/>\n"
               : fmt::format(">\n    <failure message=\"{}\"/>\n  </testcase>\n",
                             xml_escaped(fmt::format("{}", fmt::join(failures, "; "))));
  }
  return xml + "</testsuite>\n";
}

}  // namespace smale17
