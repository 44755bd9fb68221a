// The start that Shub and Smale conjectured to be good.
#pragma once

#include "solver/algorithm/starts/start.hpp"

namespace smale17 {

/// Shub and Smale's pair: gᵢ = √dᵢ x₀^(dᵢ−1) xᵢ, with the root (1, 0, …, 0).
template <bss::Scalar A>
StartPair<A> good_pair(const Machine<A>& machine) {
  const bss::ScopeOf<A> scope(phase::start_pair);
  const bss::IgnoreRange ieee;
  const Shape& shape = machine.shape;
  const Real<A> size = 1 / square_root(Real<A>(shape.n()));
  StartPair<A> pair{Vector<A>(shape.N()), Vector<A>(shape.n() + 1)};
  for (std::size_t i = 0; i < shape.n(); ++i) pair.g[shape.offset(i) + i + 1].re = size;
  pair.eta[0].re = 1;
  return pair;
}

template <>
struct detail::Start<Algorithm::good> {
  /// There is one pair, which a search turns by eight values of γ. The first is 1.
  static std::uint64_t count(const Shape& /*shape*/) { return 8; }
  static std::optional<std::uint64_t> gamma(std::uint64_t k) {
    return k > 0 ? std::optional(k) : std::nullopt;
  }
  static constexpr StartTraits traits{
      .name = "good", .paths = "paths from the good pair", .count = count, .gamma = gamma};

  template <bss::Scalar A>
  static std::optional<StartPair<A>> pair(const Machine<A>& machine, const Draw<A>& /*draw*/) {
    return good_pair(machine);
  }
};

}  // namespace smale17
