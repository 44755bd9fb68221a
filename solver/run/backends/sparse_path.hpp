// The backend for a system that is given by its terms: adaptive paths, one at a time, on doubles,
// double words or MPFR.
#pragma once

#include <memory>

#include "solver/algebra/vector.hpp"
#include "solver/run/backends/path_monitor.hpp"

namespace smale17::detail {

/// What the paths to the problem's `terms` share, under its `balance`.
std::shared_ptr<const SparseTarget> sparse_target(const Problem& problem);

/// Follows the plan, whose problem has a `target`.
Round follow_sparse(const Plan& plan, const Reporter& report);

/// One Newton step on that target, at this thread's precision. Returns its squared length.
Real<bss::Mpfr> sparse_newton_step(const SparseTarget& target, Vector<bss::Mpfr>& z);

}  // namespace smale17::detail
