#include "solver/run/exactness/stability.hpp"

#include <algorithm>

namespace smale17::detail {
namespace {

/// The diagnoses of a failed path are not branches of the machine.
bool reached(const Round& round) {
  return round.succeeded() || round.end == End::uncertified ||
         (round.end == End::infinity && round.evidence.remaining == 1);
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

}  // namespace

std::optional<Stability::Parting> first_parting(const Result& a, const Result& b) {
  const std::size_t common = std::min(a.rounds.size(), b.rounds.size());
  for (std::size_t k = 0; k < common; ++k) {
    if (auto place = parting(k + 1, a.rounds[k], b.rounds[k])) return place;
  }
  if (a.rounds.size() == b.rounds.size()) return std::nullopt;
  return {{common + 1, 0, phase::floor.name()}};  // one has used up its noise
}

}  // namespace smale17::detail
