// bp with restarts, for systems that are not random: most of their paths may end nowhere useful.
#pragma once

#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// Follows paths from new noise, from number `first` on, until one ends at a certified finite root.
/// Several run at a time, but the result is that of taking them in order: paths past the winner are
/// neither listed nor billed. An automatic arithmetic is chosen for each path.
Result search(const Problem& problem, std::size_t first);

}  // namespace smale17::detail
