// One certified root of a system, and the bill.
#pragma once

#include "solver/run/result.hpp"

namespace smale17 {

/// Always ends. Throws InputError only for options that are out of range.
Result solve(const System& system, const Options& options = {});

namespace detail {
struct Problem;
void check_options(const Options& options);
Result solve_problem(Problem problem);
}  // namespace detail

}  // namespace smale17
