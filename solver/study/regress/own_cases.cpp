#include "solver/study/regress/own_cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numbers>
#include <set>

#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/io/write.hpp"
#include "solver/run/search/search.hpp"
#include "solver/run/solve.hpp"
#include "solver/study/cost/bill.hpp"
#include "solver/study/json/settings.hpp"
#include "solver/study/regress.hpp"
#include "solver/study/result_json.hpp"

namespace smale17 {
namespace {

/// A study of the cost, or one system to solve.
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
    Json counts = detail::counts_of(result);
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

bool has_own_cases(const Json& baseline) {
  const Json& cases = baseline.at("cases");
  return std::any_of(cases.begin(), cases.end(),
                     [](const Json& c) { return c.contains("choices"); });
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

namespace detail {

Json counts_of(const Result& result) {
  return {{"status", name(result.status)},
          {"rounds", result.rounds.size()},
          {"steps", result.steps()},
          {"per_step", result.step_cost.total()},
          {"by_phase", operations_by_phase(result.ledger())}};
}

void check_step_cost(const Shape& shape, const Json& now, std::vector<std::string>& faults) {
  const double bound = kStepCostConstant * step_cost_order(shape);
  if (now.at("per_step").get<double>() <= bound) return;
  faults.push_back(fmt::format("per_step is {}, past the bound 130 (N + n^3) = {:.0f}",
                               now["per_step"].dump(), bound));
}

void check_own_case(const Json& stored) {
  try {
    if (settings_of_case(stored).solved) {
      status_word(stored.at("status"));
    } else if (!stored.at("certified").is_number_unsigned() ||
               !stored.value("proved", Json(0U)).is_number_unsigned()) {
      throw InputError("its outcome is damaged");
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("case {}: {}", stored.at("name").dump(), error.what()));
  }
}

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
  if (const Method method = Method::of(settings.options);
      method.tracker == Tracker::paper && method.steps_cost_alike()) {
    check_step_cost(settings.shapes[0], now, faults);
  }
  check_mean_steps(settings, now, entry, faults);
  return faults;
}

}  // namespace detail
}  // namespace smale17
