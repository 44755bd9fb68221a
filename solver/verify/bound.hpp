// Upper bounds on the factors of D^{3/2} μ(f,ζ) d_P(z,ζ), for an enclosed root ζ.
#pragma once

#include "solver/verify/enclosure.hpp"

namespace smale17::detail::verify {

/// d_P between the points of two boxes.
struct Distance {
  Mag above;   ///< At least every such distance.
  bool tight;  ///< And within 0.1% of each.
};

Distance projective_distance(const Balls& x, const Balls& y, long bits);

/// Upper bounds, within 0.5% of the truth if `tight`.
struct Bound {
  Mag mu, product;
  bool tight;
};

/// The product is resolved down to 2^kFloorExponent, which is about where doubles end.
inline constexpr long kFloorExponent = -1000;

/// Refines the enclosure until the bound is tight, under the floor, or at the cap on precision.
Bound bound(RootEnclosure& root, const ExactPoint& z, Scaling scaling);

}  // namespace smale17::detail::verify
