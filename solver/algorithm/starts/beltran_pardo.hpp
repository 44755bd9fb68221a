// Beltrán and Pardo's pair, from the input's noise or from a seed's.
#pragma once

#include "solver/algorithm/sibuya.hpp"
#include "solver/algorithm/start_pair.hpp"
#include "solver/algorithm/starts/start.hpp"

namespace smale17::detail {

/// Its pair comes from `start_round`.
template <>
struct Start<Algorithm::dbp> {
  static constexpr StartTraits traits{
      .name = "dbp", .paths = "rounds of DBP", .in_rounds = true, .random = true};
};

template <>
struct Start<Algorithm::bp> {
  static constexpr StartTraits traits{.name = "bp", .paths = "paths of bp", .random = true};

  template <bss::Scalar A>
  static std::optional<StartPair<A>> pair(const Machine<A>& machine, const Draw<A>& draw) {
    const bss::ScopeOf<A> scope(phase::sibuya);
    return start_pair(machine, sibuya(machine, draw.noise(2 * machine.shape.N() - 1)));
  }
};

}  // namespace smale17::detail
