#pragma once

#include "solver/run/result.hpp"

namespace smale17::detail {

/// Writes the result's `reason` and `notes` from its data. No other code makes those sentences.
void narrate(const System& system, const Options& request, Result& result);

}  // namespace smale17::detail
