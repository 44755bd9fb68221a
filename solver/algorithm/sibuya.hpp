// Sibuya's map from the cube [0,1)^(2N−1) to the sphere, in O(N log N) operations.
#pragma once

#include "solver/algorithm/machine.hpp"

namespace smale17 {

/// The first N values are angles. The gaps between the others, once sorted, are squared moduli.
template <bss::Scalar A>
Vector<A> sibuya(const Machine<A>& machine, const std::vector<Real<A>>& noise) {
  const bss::ScopeOf<A> scope(phase::sibuya);
  const std::size_t N = machine.shape.N();
  std::vector<Real<A>> y(noise.begin() + static_cast<std::ptrdiff_t>(N), noise.end());
  machine.parts.sort(y);
  y.emplace_back(1);

  const bool ideal = machine.model == Model::ideal;
  const Real<A> two_pi = ideal ? 2 * bss::pi<A>() : Real<A>();
  Vector<A> point(N);
  for (std::size_t k = 0; k < N; ++k) {
    const Real<A> modulus = square_root(k == 0 ? y[0] : y[k] - y[k - 1]);
    point[k] = modulus * (ideal ? bss::oracle::cis(two_pi * noise[k])
                                : taylor_circle(machine.taylor, noise[k]));
  }
  return point;
}

}  // namespace smale17
