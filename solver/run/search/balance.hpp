#pragma once

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// The powers of two that bring the coefficients nearest to 1: the variables' by least squares on
/// their logarithms, and then each equation's by its largest. Like a budget, this is a choice of
/// the search and is not on the bill. Multiplying by them is.
Balance balance_of(const System& system);
/// The same by an iteration, in time that follows the terms.
Balance balance_of(const SparseSystem& system);

/// Added to the normal equations, it leaves alone a scale that the coefficients do not fix.
inline constexpr double kScaleDamping = 0x1p-20;

}  // namespace smale17::detail
