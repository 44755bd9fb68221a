// Projective Newton iteration on midpoints. It only finds candidates, and proves nothing.
#pragma once

#include "solver/verify/ball_system.hpp"

namespace smale17::detail::verify {

/// The index of the largest coordinate. Of nearly equal ones it takes the first.
std::size_t largest_coordinate(const Balls& x);

/// The midpoint of x divided by its largest coordinate.
Balls normalised(const Balls& x, long bits);

/// An exact (n+1) × n matrix Y with JY ≈ I and aᴴY ≈ 0. Nothing if a pivot vanishes. It works
/// at f's precision, and polls f.
std::optional<Balls> right_inverse(const Balls& J, const Balls& a, const BallSystem& f);

/// x − N(f,x) at a normalised x. Its radius estimates the effect of rounding.
std::optional<Balls> newton_correction(const BallSystem& f, const Balls& x);

enum class Iteration {
  settled,   ///< The corrections have sunk into the rounding errors.
  singular,  ///< A Jacobian could not be inverted at this precision.
  slow       ///< The convergence is not quadratic, so more precision will not help.
};

/// Iterates on the normalised point x.
Iteration iterate_newton(const BallSystem& f, Balls& x);

}  // namespace smale17::detail::verify
