#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <numbers>

#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/io/write.hpp"
#include "solver/run/random.hpp"
#include "solver/run/search/search.hpp"
#include "solver/run/solve.hpp"
#include "solver/study/cost/bill.hpp"
#include "solver/study/regress.hpp"

namespace smale17 {
namespace {

// Our cases are sample 0 of seed 17 each. A name gives the degrees, the algorithm, the model, the
// tracker and the arithmetic. Once released, it keeps its meaning.
constexpr std::array kCases{
    "1 dbp bss paper mpfr",          "2 dbp bss paper mpfr",       "2 dbp ideal paper mpfr",
    "5 dbp bss paper mpfr",          "1,1,1 dbp bss paper mpfr",   "2,2 dbp bss paper mpfr",
    "2,2 dbp ideal paper mpfr",      "2,2 bp bss paper mpfr",      "2,2 dbp bss condition mpfr",
    "2,2,2 bp ideal condition mpfr", "12 dbp bss paper double",    "3,3 dbp bss paper double",
    "2,2,2 dbp bss paper double",    "1,2,3 dbp bss paper double", "2,2,2,2 dbp bss paper double"};

/// A user's own case holds all that is needed to run it again. It is a study of the cost, or one
/// system to solve.
struct CaseSettings : StudySettings {
  std::optional<SparseSystem> solved;
};

/// Throws if the case makes no sense.
CaseSettings settings_of_case(const Json& stored) {
  CaseSettings settings;
  settings.options = detail::options_of(stored.at("choices"));
  settings.certify = true;
  if (stored.contains("system")) {
    settings.solved =
        interpret_sparse_system(stored["system"].get<std::string>(), {}, "the stored system")
            .system;
    settings.shapes = {settings.solved->shape};
  } else {
    settings.shapes.emplace_back(stored.at("degrees").get<std::vector<int>>());
    stored.at("samples").get_to(settings.samples);
  }
  detail::check_settings(settings);
  return settings;
}

/// The status and the counts of one run, as a case has them.
Json counts_of(const Result& result) {
  return {{"status", name(result.status)},
          {"rounds", result.rounds.size()},
          {"steps", result.steps()},
          {"per_step", result.step_cost.total()},
          {"by_phase", operations_by_phase(result.ledger())}};
}

/// The counts of a case, or null if it is interrupted.
Json measure_case(CaseSettings settings, const Execution& execution) {
  if (settings.solved) {
    Options& options = settings.options;
    options.max_seconds = 0;  // a count must not depend on the clock
    options.threads = execution.threads;
    options.interrupted = execution.interrupted;
    options.progress = [&](const Position&) { execution.progress(0, 1, 0, {}); };
    const Result result = solve(*settings.solved, options);
    if (result.status == Status::interrupted) return {};
    Json counts = counts_of(result);
    counts["search"] = {{"revision", detail::kSearchRevision},
                        {"revisable", detail::is_revisable(result)}};
    return counts;
  }
  const Json result = run_study(settings, execution);
  if (result["status"] != "done") return {};
  const Json& shape = result["shapes"][0];
  Json counts{{"certified", shape.value("certified", Json(0))}};
  if (shape.contains("proved")) counts["proved"] = shape["proved"];
  counts.update(shape["totals"]);
  counts["per_step"] = shape["per_step"];
  counts["steps_ci95"] = shape["ci95"]["steps"];
  return counts;
}

/// Theorem 21 bounds the mean steps. In the bss model μ² is overstated by up to √3, and so are
/// they.
void check_mean_steps(const StudySettings& settings, const Json& now, Json& entry,
                      std::vector<std::string>& faults) {
  const Shape& shape = settings.shapes[0];
  const double mean = now.at("steps").get<double>() / static_cast<double>(settings.samples);
  const Json& interval = now.at("steps_ci95");
  entry.update(Json{{"mean_steps", mean}, {"steps_ci95", interval}, {"steps_bound", nullptr}});
  if (!detail::has_step_bound(shape, settings.options) || interval.is_null()) return;
  const double bound =
      detail::step_bound(shape) * (settings.options.model == Model::bss ? std::numbers::sqrt3 : 1);
  entry["steps_bound"] = bound;
  if (interval.at(0).get<double>() <= bound) return;
  faults.push_back(fmt::format("the mean steps are {:.0f}, past the bound {:.0f}", mean, bound));
}

/// Adds a fault if the case's step costs more than kStepCostConstant (N + n³).
void check_step_cost(const Shape& shape, const Json& now, std::vector<std::string>& faults) {
  const double bound = detail::kStepCostConstant * detail::step_cost_order(shape);
  if (now.at("per_step").get<double>() <= bound) return;
  faults.push_back(fmt::format("per_step is {}, past the bound 130 (N + n^3) = {:.0f}",
                               now["per_step"].dump(), bound));
}

/// Throws InputError or Json::exception if a stored case cannot be run or compared.
void check_own_case(const Json& stored) {
  try {
    if (settings_of_case(stored).solved) {
      detail::status_word(stored.at("status"));
    } else if (!stored.at("certified").is_number_unsigned() ||
               !stored.value("proved", Json(0U)).is_number_unsigned()) {
      throw InputError("its outcome is damaged");
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("case {}: {}", stored.at("name").dump(), error.what()));
  }
}

/// Whether the case was stored under an older search, which chose other paths.
bool search_differs(const Json& before, const Json& now) {
  const auto revision = [](const Json& c) {
    return c.value(Json::json_pointer("/search/revision"), 1);
  };
  if (!now.contains("search") || !now["search"]["revisable"].get<bool>() ||
      revision(before) >= revision(now)) {
    return false;
  }
  return before.at("steps") != now["steps"] || before.at("rounds") != now["rounds"] ||
         before.at("by_phase") != now["by_phase"];
}

/// What is wrong with a case, whatever the tolerance. `before` is the baseline's, or null. What is
/// known of its mean steps goes into `entry`.
std::vector<std::string> faults_of_own(const Json* before, const Json& now, Json& entry) {
  const CaseSettings settings = settings_of_case(now);
  std::vector<std::string> faults;
  if (settings.solved) {
    entry["status"] = now.at("status");
    if (before == nullptr) return faults;
    // That a revised search finds a root where the old one found none is no regression.
    const bool gained = now["status"] == name(Status::solved) && search_differs(*before, now);
    if (before->at("status") != now["status"] && !gained) {
      faults.push_back(fmt::format("it ends as {}, and in the baseline as {}", now["status"].dump(),
                                   before->at("status").dump()));
    }
    return faults;
  }
  entry.update(Json{{"samples", settings.samples}, {"certified", now.at("certified")}});
  for (const char* key : {"certified", "proved"}) {
    if (before == nullptr || now.value(key, Json(0)) >= before->value(key, Json(0))) continue;
    faults.push_back(fmt::format("{} samples are {}, and in the baseline {}",
                                 now.value(key, Json(0)).dump(), key, before->at(key).dump()));
  }
  if (const auto method = detail::Method::of(settings.options);
      method.tracker == Tracker::paper && method.steps_cost_alike()) {
    check_step_cost(settings.shapes[0], now, faults);
  }
  check_mean_steps(settings, now, entry, faults);
  return faults;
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
  check_step_cost(parse_shape(name.substr(0, name.find(' '))), now, faults);
  return faults;
}

Json compare_case(const Json* before, const Json& now, double tolerance) {
  Json json{{"name", now.at("name")}, {"moved", Json::array()}};
  std::vector<std::string> faults =
      now.contains("choices") ? faults_of_own(before, now, json) : faults_of_ours(now);
  const auto compare = [&](const std::string& what, const Json& old, const Json& count) {
    const double change = count.get<double>() - old.get<double>();
    if (std::abs(change) <= tolerance * old.get<double>()) return;
    json["moved"].push_back({{"count", what}, {"baseline", old}, {"measured", count}});
    faults.push_back(fmt::format("{} moved from {} to {}", what, old.dump(), count.dump()));
    if (old != 0) faults.back() += fmt::format(" ({:+.3g}%)", 100 * change / old.get<double>());
  };
  if (before == nullptr) {
    faults.emplace_back("the baseline lacks this case");
  } else if (search_differs(*before, now)) {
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

/// Runs our cases and gives them as a baseline. Null if it is interrupted.
Json measure_baseline(const std::function<bool()>& interrupted) {
  Json baseline{{"format", kFormat}, {"cases", Json::array()}};
  for (const char* name : kCases) {
    std::string degrees, algorithm, model, tracker, arithmetic;
    std::istringstream(name) >> degrees >> algorithm >> model >> tracker >> arithmetic;
    Options options;
    options.algorithm = detail::named(algorithm, detail::listed_algorithms());
    options.model = detail::named(model, values_of<Model>());
    options.tracker = detail::named(tracker, detail::listed_trackers());
    options.arithmetic = detail::named(arithmetic, values_of<Arithmetic>());
    options.seed = 17;
    options.interrupted = interrupted;
    const Result result = solve(random_system(parse_shape(degrees), options.seed, 0), options);
    if (result.status == Status::interrupted) return {};
    baseline["cases"].push_back({{"name", name}});
    baseline["cases"].back().update(counts_of(result));
  }
  return baseline;
}

bool has_own_cases(const Json& baseline) {
  const Json& cases = baseline.at("cases");
  return std::any_of(cases.begin(), cases.end(),
                     [](const Json& c) { return c.contains("choices"); });
}

}  // namespace

Json plan_baseline(const OwnCases& own) {
  if (own.options.variant)
    throw InputError("a baseline runs its cases again, and cannot store a variant");
  Json cases = Json::array();
  std::set<std::string> names;
  const auto add = [&](const std::string& name, const Json& what) {
    if (!names.insert(name).second) throw InputError(name + " is given twice");
    cases.push_back({{"name", name}});
    cases.back().update(what);
    cases.back()["choices"] = detail::choices_of(own.options);
    settings_of_case(cases.back());
  };
  for (const Shape& shape : own.shapes) {
    add("degrees " + shape.name(), {{"degrees", shape.degrees()}, {"samples", own.samples}});
  }
  for (const auto& [name, system] : own.systems) {
    const std::string origin = detail::printable_origin(name);
    if (!system.denominators.empty())
      throw InputError(origin + ": a baseline cannot store a quotient");
    add("system " + origin, {{"system", phcpack_system(system)}});
  }
  if (cases.empty()) throw InputError("a baseline of your own needs --degrees or --system");
  return {{"format", kFormat}, {"cases", cases}};
}

Json measure_again(const Json& baseline, const Execution& execution) {
  if (!has_own_cases(baseline)) return measure_baseline(execution.interrupted);
  Json measured = baseline;
  const std::uint64_t due = measured["cases"].size();
  std::uint64_t done = 0;
  Execution each;
  each.threads = execution.threads;
  each.interrupted = execution.interrupted;
  each.progress = [&](auto&&...) {
    if (execution.progress) execution.progress(done, due, 0, std::nullopt);
  };
  for (Json& c : measured["cases"]) {
    const Json counts = measure_case(settings_of_case(c), each);
    if (counts.is_null()) return {};
    c.update(counts);
    ++done;
  }
  return measured;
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
      if (own) check_own_case(c);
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
