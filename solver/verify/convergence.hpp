// Definition 1 of the paper, tried on a point.
#pragma once

#include <optional>

#include "solver/algebra/system.hpp"

namespace smale17 {

inline constexpr int kMaxNewtonIterations = 16;

/// The largest d_P(z_k,ζ) / (2^(1−2^k) d_P(z,ζ)) over the first `iterations` projective Newton
/// iterates z_k, k ≥ 1. At most 1 for an approximate root. Nothing if Newton does not converge.
/// The error is at most 10⁻⁶ of the ratio plus 10⁻¹⁵. Throws InputError as `certify` does.
std::optional<double> convergence_ratio(const System& f, const ExactPoint& z, int iterations = 4);

}  // namespace smale17
