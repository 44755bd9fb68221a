#include "solver/run/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <iterator>

#include "solver/algebra/error.hpp"
#include "solver/run/exactness/proof.hpp"
#include "solver/run/exactness/stability.hpp"
#include "solver/run/search/diagnosis.hpp"
#include "solver/run/search/restarts.hpp"
#include "solver/run/search/rounds.hpp"

namespace smale17 {
namespace {

using detail::Problem;

/// bp with restarts, after whatever rounds `before` has spent.
Result restart(Problem problem, const Result& before) {
  const System& system = *problem.system;
  Options& options = problem.options;
  const bool fell_back = options.algorithm == Algorithm::automatic;
  options.algorithm = Algorithm::bp;
  options.tracker = options.tracker.value_or(fell_back ? Tracker::condition : Tracker::paper);
  options.max_steps = detail::resolve(options, system.shape).max_steps;
  options.max_steps -= std::min(options.max_steps, before.steps());

  Result result = detail::search(problem, fell_back ? 1 : before.rounds.size() + 1);
  result.rounds.insert(result.rounds.begin(), before.rounds.begin(), before.rounds.end());
  result.notes = before.notes;
  if (problem.scaling == Scaling::unit_equations) {
    result.notes.emplace_back("Each equation is scaled to norm 1.");
  }
  if (result.status == Status::step_budget) {
    result.reason = fmt::format("The budget of {} steps is spent.", result.steps());
  }
  if (result.status == Status::no_root_found)
    result.reason = "No path led to a regular finite root.";
  if (result.status != Status::solved) {
    result.reason += " " + detail::account_of_paths(system, result.rounds);
  }
  return result;
}

/// One run, at the problem's precision, with its certificate.
Result attempt(const Problem& asked) {
  const System& system = *asked.system;
  const Algorithm algorithm = asked.options.algorithm;
  Problem plain = asked;
  plain.options = detail::resolve(asked.options, system.shape);
  Problem scaled = asked;
  scaled.scaling = Scaling::unit_equations;

  if (const auto lack = lack_of_noise(system)) {
    Result nothing = detail::blank_result(plain);
    if (algorithm == Algorithm::dbp) {
      nothing.status = Status::no_noise;
      nothing.reason = fmt::format(
          "DBP takes its randomness from the input's noise, and this input has none: {}. "
          "Use --algorithm bp or auto.",
          *lack);
      return nothing;
    }
    if (algorithm == Algorithm::automatic) {
      nothing.notes.push_back(
          fmt::format("The input has no noise for DBP ({}), so bp runs with seed {}.", *lack,
                      asked.options.seed));
    }
    return restart(scaled, nothing);
  }

  Result result = detail::run_alone(plain);
  detail::certify_result(system, plain.options, result);
  const Status status = result.status;
  const bool unlucky = status == Status::at_infinity || status == Status::noise_used_up ||
                       status == Status::round_limit || status == Status::singular;
  // A machine of P bits is under study, and gets no second chance.
  if (!unlucky || algorithm == Algorithm::dbp || asked.options.bits > 0) return result;
  if (status == Status::at_infinity) result.rounds.back().end = End::infinity;
  detail::diagnose(system, result.rounds.back());
  if (algorithm == Algorithm::bp) return restart(asked, result);
  result.notes.push_back(
      fmt::format("{} So bp runs with seed {}.", result.reason, asked.options.seed));
  return restart(scaled, result);
}

/// Doubles the precision until two runs agree, and compares the run that was asked for with them.
Result stabilise(Problem problem) {
  problem.keep_branches = true;
  Result first = attempt(problem);
  if (first.status == Status::interrupted || first.status == Status::no_noise) return first;
  const long asked_bits = std::exchange(problem.options.bits, 0);
  problem.options.arithmetic = Arithmetic::mpfr;
  problem.options.trace = {};
  // Two coarse runs can agree on a wrong branch, so a run at `asked_bits` is never a witness.
  problem.least_bits = asked_bits;
  Result previous = asked_bits > 0 ? attempt(problem) : first;
  while (previous.status != Status::interrupted) {
    problem.magnify *= 2;
    if (problem.magnify > 32) {
      previous.status = Status::not_stable;
      previous.reason = "The runs still differ at 32 times the usual precision.";
      break;
    }
    Result next = attempt(problem);
    if (next.status != Status::interrupted && !detail::first_parting(previous, next)) {
      previous.exactness = Exactness::stable;
      previous.stability = {detail::first_parting(first, previous), next.rounds.back().bits};
      break;
    }
    previous = std::move(next);
  }
  return previous;
}

/// A run on doubles, as a refusal, if the length of a round shows that a proof would pass a cap.
std::optional<Result> refuse_proof(Problem problem) {
  // The bits lost in a step: the least that we have met for each n.
  const long least_loss = std::min(2 * static_cast<long>(problem.shape().n()), 6L);
  problem.options.arithmetic = Arithmetic::hardware;
  problem.options.trace = {};
  Result trial = attempt(problem);
  for (std::size_t k = 0; k < trial.rounds.size(); ++k) {
    const Round& round = trial.rounds[k];
    const long bits = least_loss * static_cast<long>(round.steps);
    if (const auto cap = detail::cap_passed(problem.options, round.ledger.total(), bits)) {
      trial.status = Status::not_proved;
      trial.reason = fmt::format("Round {} cannot be proved: {}.", k + 1, *cap);
      return trial;
    }
  }
  return std::nullopt;
}

Result prove(Problem problem) {
  problem.least_bits = std::exchange(problem.options.bits, 0);
  if (auto refusal = refuse_proof(problem)) return *std::move(refusal);
  problem.options.arithmetic = Arithmetic::ball;
  Result result = attempt(problem);
  if (result.status != Status::not_proved && result.status != Status::interrupted) {
    result.exactness = Exactness::proved;
  }
  return result;
}

void note_departures(Result& result) {
  const auto left = [](const Round& round) { return round.left_doubles.has_value(); };
  const auto first = std::find_if(result.rounds.begin(), result.rounds.end(), left);
  if (first == result.rounds.end()) return;
  const auto others = std::count_if(std::next(first), result.rounds.end(), left);
  result.notes.push_back(fmt::format(
      "Doubles lost their safe margin in round {} after {} steps{}, and the run went on in MPFR.",
      first - result.rounds.begin() + 1, *first->left_doubles,
      others > 0 ? fmt::format(" and in {} later rounds", others) : ""));
}

}  // namespace

void detail::check_options(const Options& options) {
  if (options.bits != 0 && (options.bits < 2 || options.bits > kMaxBits)) {
    throw InputError(fmt::format("--bits must be from 2 to {}", kMaxBits));
  }
  if (options.digits < 0 || options.digits > kMaxRootDigits) {
    throw InputError(fmt::format("--digits must be at most {}", kMaxRootDigits));
  }
  if (options.arithmetic == Arithmetic::ball) {
    throw InputError("balls are chosen by --exactness proved, not as an arithmetic");
  }
  if (options.schedule.kind == Schedule::Kind::widest && options.bits == 0) {
    throw InputError("--schedule widest needs --bits");
  }
  if (options.schedule.kind != Schedule::Kind::paper && options.algorithm > Algorithm::dbp) {
    throw InputError(
        fmt::format("--schedule sets the rounds of dbp, and {} has none", name(options.algorithm)));
  }
  const detail::Engine checks_the_width(options.lanes);
}

Result solve(const System& system, const Options& options) {
  detail::check_options(options);
  const auto start = std::chrono::steady_clock::now();
  const auto by_user = [&] { return options.interrupted && options.interrupted(); };
  Problem problem{std::make_shared<System>(system), options};
  problem.options.interrupted = [&] {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    return by_user() || (options.max_seconds > 0 && elapsed.count() > options.max_seconds);
  };
  if (options.bits > 0) problem.options.arithmetic = Arithmetic::mpfr;

  Result result = options.exactness == Exactness::fixed    ? attempt(problem)
                  : options.exactness == Exactness::stable ? stabilise(problem)
                                                           : prove(problem);
  if (options.bits > 0 && options.arithmetic == Arithmetic::hardware) {
    result.notes.emplace_back("--bits sets the precision of every step, so they ran on MPFR.");
  }
  note_departures(result);
  if (result.status == Status::interrupted && !by_user()) {
    result.status = Status::time_budget;
    result.reason = fmt::format("The budget of {} seconds is spent.", options.max_seconds);
    if (result.algorithm == Algorithm::bp) {
      result.reason += " " + detail::account_of_paths(system, result.rounds);
    }
  }
  return result;
}

}  // namespace smale17
