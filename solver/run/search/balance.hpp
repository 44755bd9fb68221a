#pragma once

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// The powers of two that bring the coefficients nearest to 1: the variables' by least squares on
/// their logarithms, and then each equation's by its largest. Like a budget, this is a choice of
/// the search and is not on the bill. Multiplying by them is.
Balance balance_of(const SparseSystem& system);
inline Balance balance_of(const System& system) { return balance_of(to_sparse(system)); }

}  // namespace smale17::detail
