// bp with restarts, for systems that are not random: most of their paths may end nowhere useful.
#pragma once

#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// Follows paths from new noise with a proved step rule, from number `first` on, until one ends at
/// a certified finite root. An automatic arithmetic is chosen for each path. A `short_try` is the
/// same search, ended early.
Result restart(const Problem& problem, std::size_t first, bool short_try);

}  // namespace smale17::detail
