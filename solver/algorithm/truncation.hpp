// Section 2.1: splits a point of the sphere into its leading digits and its noise.
#pragma once

#include <functional>

#include "bss/core/floor.hpp"
#include "bss/core/oracle.hpp"
#include "solver/algebra/vector.hpp"
#include "solver/algorithm/rule.hpp"

namespace smale17 {

template <bss::Scalar A>
struct Split {
  Vector<A> truncation;        ///< ⌊u⌋_Q
  std::vector<Real<A>> noise;  ///< 2N−1 values in [0,1)
};

/// Gives Q·uₖ/|u_face| where that is exactly an integer, a tie that no finite precision can settle.
template <bss::Scalar A>
using Ties = std::function<std::optional<Real<A>>(std::size_t k, std::size_t face)>;

template <bss::Scalar A>
Split<A> split(const Vector<A>& u, const Real<A>& Q, Model model, const Ties<A>& ties = {}) {
  const bss::ScopeOf<A> scope(phase::floor);
  const auto coordinate = [](auto& vector, std::size_t k) -> auto& {
    return k % 2 == 0 ? vector[k / 2].re : vector[k / 2].im;
  };
  const std::size_t size = 2 * u.size();

  std::size_t face = 0;
  Real<A> largest = abs(coordinate(u, 0));
  for (std::size_t k = 1; k < size; ++k) {
    if (Real<A> size_k = abs(coordinate(u, k)); size_k > largest) {
      face = k;
      largest = std::move(size_k);
    }
  }

  // The truncation is built Q times too large, since it is normalised anyway.
  Split<A> parts{Vector<A>(u.size()), {}};
  parts.noise.reserve(size - 1);
  coordinate(parts.truncation, face) = select(coordinate(u, face) < 0, -Q, Q);
  const Real<A> scale = Q / largest;
  for (std::size_t k = 0; k < size; ++k) {
    if (k == face) continue;
    Real<A> y = scale * coordinate(u, k);
    if (const auto exact = ties ? ties(k, face) : std::nullopt) y = *exact;
    Real<A>& integer = coordinate(parts.truncation, k);
    integer = model != Model::ideal ? bss::floor(y) : bss::oracle::floor(y);
    parts.noise.push_back(y - integer);
  }
  normalise(parts.truncation);
  return parts;
}

}  // namespace smale17
