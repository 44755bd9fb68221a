#include "solver/run/search/route.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/run/forecast.hpp"
#include "solver/run/search/balance.hpp"
#include "solver/run/search/budgets.hpp"
#include "solver/run/search/deepen.hpp"
#include "solver/run/search/diagnosis.hpp"
#include "solver/run/search/polish.hpp"
#include "solver/run/search/restarts.hpp"
#include "solver/run/search/rounds.hpp"

namespace smale17::detail {
namespace {

Problem resolved(Problem problem) {
  problem.options = resolve(problem.options, problem.shape());
  return problem;
}

/// The problem for another method, with the steps that `before` has left.
Problem after(Problem problem, const Result& before, Algorithm algorithm, Tracker tracker) {
  Options& options = problem.options;
  options.algorithm = algorithm;
  options.tracker = options.tracker.value_or(tracker);
  options.max_steps = resolve(options, problem.shape()).max_steps;
  options.max_steps -= std::min(options.max_steps, before.steps());
  return problem;
}

/// The result of a search after `before`. Its `reason` comes in as the account of its paths.
Result joined(const Result& before, Result result) {
  result.rounds.insert(result.rounds.begin(), before.rounds.begin(), before.rounds.end());
  result.notes.insert(result.notes.begin(), before.notes.begin(), before.notes.end());
  if (result.status == Status::step_budget) {
    result.reason =
        fmt::format("The budget of {} steps is spent. {}", result.steps(), result.reason);
  } else if (result.status == Status::no_root_found) {
    result.reason = "No path led to a regular finite root. " + result.reason;
  } else if (result.status == Status::interrupted) {
    result.reason = fmt::format("{} {}", kInterrupted, result.reason);
  }
  return result;
}

/// The search of `algorithm` on the balanced system, or on a generic one as it is under bp.
Result search_levels(const Problem& asked, const Result& before, Algorithm algorithm) {
  Problem problem = after(asked, before, algorithm, Tracker::adaptive);
  problem.rounds_before = before.rounds.size();
  problem.operations_before = before.ledger().total();
  Options& options = problem.options;
  if (options.tracker == Tracker::adaptive && options.arithmetic == Arithmetic::ball) {
    options.arithmetic = Arithmetic::automatic;
  }
  if (algorithm != Algorithm::bp || lack_of_noise(*asked.system)) {
    problem.balance = balance_of(*asked.system);
  }
  Result result = deepen(problem);
  if (problem.balance && problem.balance->scales_variables()) {
    result.notes.emplace_back(
        "Paths are followed with the variables scaled by powers of two. A root and its certificate "
        "are for the system as given.");
  }
  return joined(before, std::move(result));
}

Result turn_to_total(Problem asked, Result before, const std::string& why) {
  before.notes.push_back(
      fmt::format("{} So total-degree paths follow, by the adaptive tracker with seed {}.", why,
                  asked.options.seed));
  asked.options.tracker = Tracker::adaptive;
  return search_levels(asked, before, Algorithm::total);
}

/// bp with restarts after `before`, and then whatever `turn` allows.
Result search_bp(const Problem& asked, Scaling scaling, const Result& before, Turn turn) {
  const bool fell_back = asked.options.algorithm == Algorithm::automatic;
  Problem problem =
      after(asked, before, Algorithm::bp, fell_back ? Tracker::condition : Tracker::paper);
  problem.scaling = scaling;
  Result result = restart(problem, fell_back ? 1 : before.rounds.size() + 1, turn == Turn::soon);
  if (scaling == Scaling::unit_equations)
    result.notes.emplace_back("Each equation is scaled to norm 1.");
  const std::size_t paths = result.rounds.size();
  if (result.status != Status::solved) {
    std::vector<const Round*> ended;
    for (const Result* part : {&before, &std::as_const(result)}) {
      for (const Round& round : part->rounds) {
        if (round.Q == 0 && round.end != End::stopped) ended.push_back(&round);
      }
    }
    const std::string account = account_of_paths(*asked.system, ended);
    result.reason = result.status == Status::not_proved ? result.reason + " " + account : account;
  }
  result = joined(before, std::move(result));
  const bool spent = result.status == Status::step_budget && asked.options.max_steps == 0;
  if (turn == Turn::never || (result.status != Status::no_root_found && !spent)) return result;
  if (scaling == Scaling::unit_equations) result.notes.pop_back();
  return turn_to_total(
      asked, std::move(result),
      fmt::format("{} of {} path{} by bp found no root.",
                  turn == Turn::soon ? "A short try" : "The search", paths, paths == 1 ? "" : "s"));
}

/// Input on which DBP cannot run, or has failed. `why` starts a sentence that says so.
Result fall_back(const Problem& asked, Result before, Turn turn, const std::string& why,
                 std::string_view so) {
  if (asked.options.tracker == Tracker::adaptive ||
      (turn == Turn::soon && !budget::affords_first_try(asked.shape()))) {
    return turn_to_total(asked, std::move(before), why.ends_with('.') ? why : why + ".");
  }
  before.notes.push_back(fmt::format("{}{} bp runs with seed {}.", why, so, asked.options.seed));
  return search_bp(asked, Scaling::unit_equations, before, turn);
}

Result without_noise(const Problem& asked, Turn turn, const std::string& lack) {
  Result nothing = blank_result(resolved(asked));
  switch (asked.options.algorithm) {
    case Algorithm::automatic:
      return fall_back(asked, nothing, turn,
                       fmt::format("The input has no noise for DBP ({})", lack), ", so");
    case Algorithm::bp:
      return search_bp(asked, Scaling::unit_equations, nothing, turn);
    default:
      nothing.status = Status::no_noise;
      nothing.reason = fmt::format(
          "DBP takes its randomness from the input's noise, and this input has none: {}. "
          "Use --algorithm bp or auto.",
          lack);
      return nothing;
  }
}

/// The run of the paper, or so much of it as `max_steps` allows. A run on doubles goes first, since
/// it finds far sooner than MPFR or a proof that those steps will not do.
Result run_within(Problem plain, std::uint64_t max_steps) {
  plain.options.max_steps = max_steps;
  if (plain.options.arithmetic == Arithmetic::mpfr && !plain.options.trace) {
    Problem pilot = plain;
    pilot.options.arithmetic = Arithmetic::hardware;
    pilot.options.progress = {};
    if (Result cut = run_alone(pilot); cut.status == Status::step_budget) return cut;
  }
  return run_alone(plain);
}

Result with_noise(const Problem& asked, Turn turn) {
  const Algorithm algorithm = asked.options.algorithm;
  const auto plain = std::make_shared<const Problem>(resolved(asked));
  const auto patience = static_cast<std::uint64_t>(budget::kDbpPatience *
                                                   expected_steps(asked.shape(), Tracker::paper));
  const bool hurried = turn == Turn::soon && patience < plain->options.max_steps;
  Result result = hurried ? run_within(*plain, patience) : run_alone(*plain);
  if (hurried && result.status == Status::step_budget) {
    return turn_to_total(
        asked, std::move(result),
        fmt::format("DBP has taken {} steps, {} times the mean of a random system of this shape.",
                    patience, budget::kDbpPatience));
  }
  const Plan last = plan_of(plain, result.rounds.size());
  certify_path(last, result);
  const Status status = result.status;
  const bool unlucky =
      status == Status::at_infinity || status == Status::noise_used_up ||
      status == Status::round_limit || status == Status::singular ||
      (last.is_adaptive() && (status == Status::stalled || status == Status::not_certified));
  // A machine of P bits is under study, and gets no second chance. Nor does a chosen schedule.
  if (!unlucky || (algorithm != Algorithm::automatic && algorithm != Algorithm::bp) ||
      asked.options.bits > 0 || asked.options.schedule.kind != Schedule::Kind::paper ||
      (asked.is_sample && last.is_adaptive())) {
    return result;
  }
  diagnose(last, result.rounds.back());
  diagnose_arrival(last, result);
  if (algorithm == Algorithm::bp) return search_bp(asked, Scaling::given, result, turn);
  return fall_back(asked, result, turn, result.reason, " So");
}

}  // namespace

Turn turn_of(const Problem& asked) {
  const Options& options = asked.options;
  if (options.algorithm != Algorithm::automatic || options.tracker || options.bits > 0 ||
      options.schedule.kind != Schedule::Kind::paper || asked.is_sample) {
    return Turn::never;
  }
  const bool named =
      options.arithmetic == Arithmetic::mpfr || options.arithmetic == Arithmetic::hardware;
  return named ? Turn::last : Turn::soon;
}

Result attempt(const Problem& asked, Turn turn) {
  const Algorithm algorithm = asked.options.algorithm;
  if (algorithm > Algorithm::bp ||
      (algorithm == Algorithm::bp && asked.options.tracker == Tracker::adaptive)) {
    return asked.is_sample ? with_noise(asked, turn)
                           : search_levels(asked, Result(asked.shape()), algorithm);
  }
  const auto lack = lack_of_noise(*asked.system);
  return lack ? without_noise(asked, turn, *lack) : with_noise(asked, turn);
}

}  // namespace smale17::detail
