#pragma once

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Writes the result's `reason` and `notes` from its data. No other code makes those sentences.
void narrate(const Problem& problem, Result& result);

}  // namespace smale17::detail
