#include "solver/run/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <iterator>

#include "solver/algebra/error.hpp"
#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/run/exactness/stability.hpp"
#include "solver/run/search/rounds.hpp"
#include "solver/run/search/route.hpp"

namespace smale17 {
namespace {

using detail::Problem;
using detail::Turn;

/// Doubles the precision until two runs agree, and compares the run that was asked for with them.
Result stabilise(Problem problem, Turn turn) {
  problem.keep_branches = true;
  Result first = attempt(problem, turn);
  if (first.status == Status::interrupted || first.status == Status::no_noise) return first;
  const long asked_bits = std::exchange(problem.options.bits, 0);
  problem.options.arithmetic = Arithmetic::mpfr;
  problem.options.trace = {};
  // Two coarse runs can agree on a wrong branch, so a run at `asked_bits` is never a witness.
  problem.least_bits = asked_bits;
  Result previous = asked_bits > 0 ? attempt(problem, turn) : first;
  while (previous.status != Status::interrupted) {
    problem.magnify *= 2;
    if (problem.magnify > 32) {
      previous.status = Status::not_stable;
      previous.reason = "The runs still differ at 32 times the usual precision.";
      break;
    }
    Result next = attempt(problem, turn);
    if (next.status != Status::interrupted && !detail::first_parting(previous, next)) {
      previous.exactness = Exactness::stable;
      previous.stability = {detail::first_parting(first, previous), next.rounds.back().bits};
      break;
    }
    previous = std::move(next);
  }
  return previous;
}

Result prove_bill(Problem problem, Turn turn) {
  problem.least_bits = std::exchange(problem.options.bits, 0);
  problem.options.arithmetic = Arithmetic::ball;
  Result result = attempt(problem, turn);
  const auto doubtful = std::find_if(result.rounds.begin(), result.rounds.end(), [](auto& round) {
    return !round.evidence.proved || !round.evidence.doubt.empty();
  });
  if (result.status == Status::interrupted || result.status == Status::not_proved) return result;
  if (doubtful == result.rounds.end()) {
    result.exactness = Exactness::proved;
  } else if (result.tracker != Tracker::adaptive) {
    result.status = Status::not_proved;
    result.reason = fmt::format("Round {} cannot be proved: {}. {}",
                                doubtful - result.rounds.begin() + 1, doubtful->evidence.doubt,
                                result.reason.empty() ? "The root is certified." : result.reason);
  } else if (result.status == Status::solved) {
    result.status = Status::not_proved;
    result.reason =
        "The root is certified, but by the adaptive tracker, whose bill is not proved. --algorithm "
        "dbp or bp keeps to paths that can be.";
  }
  return result;
}

void note_departures(Result& result) {
  const auto left = [](const Round& round) { return round.left_doubles.has_value(); };
  const auto first = std::find_if(result.rounds.begin(), result.rounds.end(), left);
  if (first == result.rounds.end()) return;
  const auto others = std::count_if(std::next(first), result.rounds.end(), left);
  result.notes.push_back(fmt::format(
      "{} lost their safe margin in round {} after {} steps{}, and the run went on in MPFR.",
      result.arithmetic == Arithmetic::double_word ? "Double words" : "Doubles",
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
  if (options.exactness == Exactness::proved && options.tracker == Tracker::adaptive) {
    throw InputError("--exactness proved needs --tracker paper or condition");
  }
  const detail::Engine checks_the_width(options.lanes);
}

Result solve(const System& system, const Options& options) {
  return detail::solve_problem({std::make_shared<System>(system), options});
}

Result detail::solve_problem(Problem problem) {
  const bss::IgnoreRange ieee;
  const StandardArithmetic standard;
  const Options options = problem.options;
  check_options(options);
  const Turn turn = turn_of(problem);
  if (options.exactness == Exactness::proved && options.algorithm > Algorithm::bp) {
    problem.options.tracker = options.tracker.value_or(Tracker::paper);
  }
  const auto start = std::chrono::steady_clock::now();
  const auto by_user = [&] { return options.interrupted && options.interrupted(); };
  problem.options.interrupted = [&] {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    return by_user() || (options.max_seconds > 0 && elapsed.count() > options.max_seconds);
  };
  if (options.bits > 0) problem.options.arithmetic = Arithmetic::mpfr;

  Result result = options.exactness == Exactness::fixed    ? attempt(problem, turn)
                  : options.exactness == Exactness::stable ? stabilise(problem, turn)
                                                           : prove_bill(problem, turn);
  if (options.bits > 0 && (options.arithmetic == Arithmetic::hardware ||
                           options.arithmetic == Arithmetic::double_word)) {
    result.notes.emplace_back("--bits sets the precision of every step, so they ran on MPFR.");
  }
  note_departures(result);
  if (result.status == Status::interrupted && !by_user()) {
    result.status = Status::time_budget;
    result.reason.replace(0, kInterrupted.size(),
                          fmt::format("The budget of {} seconds is spent.", options.max_seconds));
  }
  return result;
}

}  // namespace smale17
