// The search of `total` and `good`, and of bp under the adaptive tracker: every start on doubles,
// and again with more precision where its path failed.
#pragma once

#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// Ends at the first certified finite root. Otherwise `reason` holds the account of the paths, and
/// nothing else.
Result deepen(const Problem& problem);

}  // namespace smale17::detail
