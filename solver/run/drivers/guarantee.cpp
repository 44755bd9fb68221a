// What is known of a bill: that one precision gave it, that it repeats at twice that, or a proof.

#include "solver/run/drivers/driver.hpp"

namespace smale17::detail {
namespace {

/// The diagnoses of a failed path are not branches of the machine.
bool reached(const Round& round) {
  return round.succeeded() || round.end == End::uncertified ||
         ((round.end == End::infinity || round.end == End::pole) && round.evidence.remaining == 1);
}

std::optional<Stability::Parting> parting(std::size_t number, const Round& a, const Round& b) {
  const auto& x = a.evidence.branches;
  const auto& y = b.evidence.branches;
  if (const auto [i, j] = std::mismatch(x.begin(), x.end(), y.begin(), y.end());
      i != x.end() || j != y.end()) {
    return {{number, 0, (i != x.end() ? i : j)->phase.name()}};
  }
  // A step has one branch: whether the loop goes on, by t and by μ.
  if (a.steps != b.steps || reached(a) != reached(b)) {
    const auto stopped_by_mu = [&](const Round& round, const Round& other) {
      return round.steps <= other.steps && !reached(round) && round.end != End::stalled;
    };
    const bool by_mu = stopped_by_mu(a, b) || stopped_by_mu(b, a);
    return {{number, std::min(a.steps, b.steps), (by_mu ? phase::condition : phase::path).name()}};
  }
  for (const bss::Phase phase : phase::all) {
    if (a.ledger[phase] != b.ledger[phase]) return {{number, a.steps, phase.name()}};
  }
  return std::nullopt;
}

/// The first place where two runs differ in a branch or in the ledger.
std::optional<Stability::Parting> first_parting(const Result& a, const Result& b) {
  const std::size_t common = std::min(a.rounds.size(), b.rounds.size());
  for (std::size_t k = 0; k < common; ++k) {
    if (auto place = parting(k + 1, a.rounds[k], b.rounds[k])) return place;
  }
  if (a.rounds.size() == b.rounds.size()) return std::nullopt;
  return {{common + 1, 0, phase::floor.name()}};  // one has used up its noise
}

/// Doubles the precision until two runs agree, and compares the run that was asked for with them.
Result stabilise(Problem problem, const Attempt& attempt) {
  problem.keep_branches = true;
  Result first = attempt(problem);
  if (first.status == Status::interrupted || first.status == Status::no_noise) return first;
  problem.arithmetic = Arithmetic::mpfr;
  problem.audience.trace = {};
  // Two coarse runs can agree on a wrong branch, so a run at the bits asked for is no witness.
  const long asked_bits = std::exchange(problem.bits, 0);
  problem.least_bits = std::max(problem.least_bits, asked_bits);
  Result previous = asked_bits > 0 ? attempt(problem) : first;
  while (previous.status != Status::interrupted) {
    problem.magnify *= 2;
    if (problem.magnify > kMostMagnified) {
      previous.status = Status::not_stable;
      break;
    }
    Result next = attempt(problem);
    if (next.status != Status::interrupted && !first_parting(previous, next)) {
      previous.exactness = Exactness::stable;
      previous.stability = {first_parting(first, previous), next.rounds.back().bits};
      break;
    }
    previous = std::move(next);
  }
  return previous;
}

Result prove_bill(Problem problem, const Attempt& attempt) {
  problem.least_bits = std::max(problem.least_bits, std::exchange(problem.bits, 0));
  problem.arithmetic = Arithmetic::ball;
  Result result = attempt(problem);
  if (result.status == Status::interrupted || result.status == Status::not_proved) return result;
  if (std::all_of(result.rounds.begin(), result.rounds.end(), is_proved)) {
    result.exactness = Exactness::proved;
  } else if (traits_of(result.tracker).proved || result.status == Status::solved) {
    result.story.unproved = std::exchange(result.status, Status::not_proved);
  }
  return result;
}

}  // namespace

Result with_guarantee(Problem problem, const Attempt& attempt) {
  if (problem.bits > 0) problem.arithmetic = Arithmetic::mpfr;  // only a study fills rounded lanes
  switch (problem.request->exactness) {
    case Exactness::stable:
      return stabilise(std::move(problem), attempt);
    case Exactness::proved:
      return prove_bill(std::move(problem), attempt);
    default:
      return attempt(problem);
  }
}

}  // namespace smale17::detail
