#include "solver/run/search/search.hpp"

#include <fmt/format.h>

#include "solver/run/drivers/driver.hpp"
#include "solver/run/search/take_turns.hpp"

namespace smale17::detail {
namespace {

using Cause = Handover::Cause;
using Why = std::optional<Handover>;

bool is_auto(const Problem& asked) {
  return named_algorithm(*asked.request) == Algorithm::automatic;
}

/// Whether the request leaves every choice to the search, which may then cut a stage short.
bool is_free(const Problem& asked) {
  const Options& request = *asked.request;
  return is_auto(asked) && !named_tracker(request) && request.bits == 0 &&
         request.schedule == Schedule();
}

/// A named start with paths of its own to search, which needs no stage before the last.
bool deepens_at_once(const Problem& asked) {
  const Method& method = asked.method;
  return method.start().count != nullptr ||
         (method.algorithm == Algorithm::bp && method.step_rule().adaptive);
}

/// Puts a stage's result after those before it.
void append(Result& so_far, Result stage) {
  for (PathTally& account : stage.story.accounts) {
    for (std::size_t& path : account.paths) path += so_far.rounds.size();
  }
  stage.rounds.insert(stage.rounds.begin(), so_far.rounds.begin(), so_far.rounds.end());
  stage.story.handovers = std::move(so_far.story.handovers);
  so_far = std::move(stage);
}

/// Unless the registers are named, a run on doubles goes first. It finds far sooner than MPFR that
/// the problem's steps will not do.
Result run_piloted(const Problem& problem) {
  if (problem.arithmetic == Arithmetic::mpfr && !problem.audience.trace &&
      !needs_mpfr(*problem.request) && problem.request->arithmetic != Arithmetic::mpfr) {
    Problem pilot = problem;
    pilot.arithmetic = Arithmetic::hardware;
    pilot.audience.progress = {};
    if (Result cut = run_alone(pilot); cut.status == Status::step_budget) return cut;
  }
  return run_alone(problem);
}

Why run_as_the_paper(const Problem& asked, const Why& /*why*/, Result& result) {
  const bool may_go_on = is_auto(asked) || asked.method.algorithm == Algorithm::bp;
  if (auto lack = asked.method.start().random ? lack_of_noise(*asked.system()) : std::nullopt) {
    result.status = Status::no_noise;
    return may_go_on ? Why({Cause::no_noise, 0, *std::move(lack)}) : std::nullopt;
  }
  const auto problem = std::make_shared<Problem>(for_one_run(asked));
  const auto patience =
      static_cast<std::uint64_t>(kDbpPatience * expected_steps(asked.shape(), Tracker::paper));
  const bool hurried = is_free(asked) && patience < problem->max_steps;
  if (hurried) problem->max_steps = patience;
  result = hurried ? run_piloted(*problem) : run_alone(*problem);
  if (hurried && result.status == Status::step_budget) return {{Cause::too_slow}};

  const Plan last{problem, result.rounds.size()};
  certify_path(last, asked.request->digits, result);
  const Status status = result.status;
  const bool unlucky =
      status == Status::at_infinity || status == Status::noise_used_up ||
      status == Status::round_limit || status == Status::singular ||
      (last.is_adaptive() && (status == Status::stalled || status == Status::not_certified));
  // A machine of P bits is under study, and gets no second chance. Nor does a chosen schedule.
  if (!unlucky || !may_go_on || asked.bits > 0 || asked.request->schedule != Schedule()) return {};
  diagnose(last, result.rounds.back());
  diagnose_arrival(last, result);
  return {{Cause::failed, 0, result.certificate ? result.certificate->reason : ""}};
}

/// bp with restarts, from number `first` on, for systems most of whose paths may end nowhere. An
/// automatic arithmetic is chosen for each path. A `short_try` is the same search, ended early.
Result restart(const Problem& problem, std::size_t first, bool short_try) {
  const Rule rule{problem.method.model, problem.method.tracker, true};
  const budget::Restarts budgets(*problem.system(), rule);
  const auto per_step = static_cast<double>(step_cost(problem.shape(), rule).total());
  // By what `auto` would choose, so that a proof stops where the plain run does.
  const auto weight = [&](const Plan& plan) {
    return choose_arithmetic(Arithmetic::automatic, budgets.forecast(plan.number)) ==
                   Arithmetic::mpfr
               ? budget::mpfr_effort(plan.usual_step_bits())
               : budget::lane_effort(problem.shape());
  };

  Sweep sweep{first, budgets.paths(), [&](std::size_t number) {
                const auto own = std::make_shared<Problem>(problem);
                own->arithmetic = choose_arithmetic(problem.arithmetic, budgets.forecast(number));
                Plan plan{own, number};
                budgets.set(plan);
                if (!short_try) return plan;
                // A path that either limit ends has spent the whole try.
                const double steps = budget::kFirstTryEffort / per_step;
                plan.max_steps =
                    std::min(plan.max_steps, 1 + static_cast<std::uint64_t>(steps / weight(plan)));
                plan.max_unsafe_steps =
                    [usual = plan.max_unsafe_steps,
                     most = steps / budget::mpfr_effort(plan.usual_step_bits())](double mu_bits) {
                      return std::min(usual(mu_bits), most);
                    };
                return plan;
              }};
  if (short_try) {
    sweep.last = std::min(sweep.last, budget::first_try_paths(problem.shape()));
    sweep.share = [&](const Plan& plan, const Round& round) {
      return budget::effort(plan, round, weight(plan)) / budget::kFirstTryEffort;
    };
  }
  return run_sweep(problem, sweep);
}

bool suits_restarts(const Problem& asked, const Why& why) {
  return why && why->cause != Cause::too_slow && !asked.method.step_rule().adaptive &&
         (!is_free(asked) || budget::affords_first_try(asked.shape()));
}

Why run_restarts(const Problem& asked, const Why& why, Result& result) {
  const bool fell_back = is_auto(asked);
  const Tracker usual = fell_back ? Tracker::condition : Tracker::paper;
  Problem problem = asked;
  problem.use(Algorithm::bp, named_tracker(*asked.request).value_or(usual), result.steps());
  if (fell_back || why->cause == Cause::no_noise) problem.scaling = Scaling::unit_equations;
  Result stage = restart(problem, fell_back ? 1 : result.rounds.size() + 1, is_free(asked));
  const std::size_t paths = stage.rounds.size();
  append(result, std::move(stage));
  PathTally& account = result.story.accounts.emplace_back();
  for (std::size_t k = 0; k < result.rounds.size(); ++k) {
    if (result.rounds[k].Q == 0 && result.rounds[k].end != End::stopped) account.paths.push_back(k);
  }
  const bool spent = result.status == Status::no_root_found ||
                     (result.status == Status::step_budget && asked.request->max_steps == 0);
  return is_free(asked) && spent ? Why({Cause::short_try, paths}) : std::nullopt;
}

/// The starts that take turns on the terms, or none if the request is for the dense stages.
std::vector<Algorithm> sparse_starts(const Problem& asked) {
  const Options& request = *asked.request;
  if (why_dense(request)) return {};
  // Where total degree is named, it runs on the dense system if it can, as a study's samples do.
  const bool is_dense = asked.system() && !is_free(asked) && request.algorithm != Algorithm::newton;
  if (is_dense) return {};
  if (!is_auto(asked)) return {request.algorithm};
  if (request.all) return {Algorithm::total};
  if (bezout_number(asked.shape()) <= budget::kFewPaths)
    return {Algorithm::total, Algorithm::newton};
  return {Algorithm::newton, Algorithm::total};
}

Algorithm first_start(const Problem& asked) {
  const std::vector<Algorithm> starts = sparse_starts(asked);
  return starts.empty() ? Algorithm::total : starts[0];
}

/// The last stage. It runs on the terms if it can, and otherwise on the dense system. That is
/// balanced too, unless it is generic and the start is bp's.
Why run_turns(const Problem& asked, const Why& /*why*/, Result& result) {
  const Options& request = *asked.request;
  std::vector<Algorithm> starts = sparse_starts(asked);
  Problem problem = asked;
  problem.audience.rounds_before = result.rounds.size();
  problem.audience.operations_before = result.ledger().total();
  if (starts.empty() && !is_auto(asked)) {
    const Tracker usual = asked.arithmetic == Arithmetic::ball ? Tracker::paper : Tracker::adaptive;
    problem.use(asked.method.algorithm, named_tracker(request).value_or(usual));
  } else {
    if (!starts.empty() && asked.system()) {
      problem.input = std::make_shared<const SparseSystem>(to_sparse(*asked.system()));
    }
    problem.use(first_start(asked), Tracker::adaptive, result.steps());
    if (problem.arithmetic == Arithmetic::ball) problem.arithmetic = Arithmetic::automatic;
  }
  if (problem.terms()) {
    problem.balance = balance_of(*problem.terms());
    problem.target = sparse_target(problem);
  } else if (!problem.method.start().random || lack_of_noise(*asked.system())) {
    problem.balance = balance_of(*asked.system());
  }
  if (starts.empty()) starts = {problem.method.algorithm};
  append(result, Turns(problem, starts).run());
  result.story.variables_scaled = problem.scales_variables();
  return {};
}

struct Stage {
  std::optional<Algorithm> start;  ///< Under `auto`, unless `first_start` tells it.
  /// Each is told why the stage before it has handed over, if there was one.
  bool (*suits)(const Problem& asked, const Why& why);
  /// Adds its rounds to the result. Returns why a later stage should go on, if one should.
  Why (*run)(const Problem& asked, const Why& why, Result& result);
};

constexpr std::array kStages{
    // Its budget under `auto` is kDbpPatience.
    Stage{
        Algorithm::dbp,
        [](const Problem& asked, const Why&) { return asked.system() && !deepens_at_once(asked); },
        run_as_the_paper},
    // budget::Restarts, and under `auto` budget::kFirstTryEffort.
    Stage{Algorithm::bp, suits_restarts, run_restarts},
    // budget::levels and budget::kRetryEffort, and on the terms budget::kFirstTurn, which doubles.
    Stage{std::nullopt, [](const Problem&, const Why&) { return true; }, run_turns}};

}  // namespace

Result search(const Problem& asked) {
  Result result = (asked.system() ? for_one_run(asked) : asked).blank_result();
  Why why;
  for (const Stage& stage : kStages) {
    if (!stage.suits(asked, why)) continue;
    if (why) {
      why->status = result.status;
      why->rounds = result.rounds.size();
      why->next = stage.start.value_or(first_start(asked));
      result.story.handovers.push_back(*why);
    }
    why = stage.run(asked, why, result);
    if (!why) break;
  }
  return result;
}

std::optional<std::string> why_dense(const Options& request) {
  const Algorithm algorithm = named_algorithm(request);
  const bool named = algorithm != Algorithm::automatic;
  if (const auto what = needs_mpfr(request)) return std::string(*what);
  if (named && !traits_of(algorithm).sparse) return fmt::format("--algorithm {}", name(algorithm));
  if (request.tracker && !traits_of(*request.tracker).adaptive) {
    return fmt::format("--tracker {}", name(*request.tracker));
  }
  if (named && request.exactness == Exactness::proved) return "--exactness proved";
  if (request.bits > 0) return "--bits";
  if (request.schedule != Schedule()) return "--schedule";
  return std::nullopt;
}

bool is_revisable(const Result& result) {
  return !traits_of(result.algorithm).random ||
         (result.algorithm == Algorithm::bp && traits_of(result.tracker).adaptive);
}

}  // namespace smale17::detail
