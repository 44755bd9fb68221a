// One certified root of a system, and the bill.
#pragma once

#include "solver/run/result.hpp"

namespace smale17 {

/// Always ends. Throws InputError for options that are out of range, or for a variant's start that
/// has no root where it says. What a variant throws is passed on.
Result solve(const System& system, const Options& options = {});

/// The same. It also throws InputError if the options name a method that needs a dense system, and
/// this one has no dense form. With `all`, either does if there are over kMaxPaths paths.
Result solve(const SparseSystem& system, const Options& options = {});

namespace detail {
void check_options(const Options& options);
}  // namespace detail

}  // namespace smale17
