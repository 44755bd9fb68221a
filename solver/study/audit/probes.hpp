#pragma once

#include "solver/algebra/system.hpp"
#include "solver/run/options.hpp"
#include "solver/study/audit/claims.hpp"

namespace smale17::detail {

/// Tries the parts of the algorithm that need no path: the circle map, Sibuya's map, the noise of
/// `system`, start pairs, the condition number and the lemmas.
void probe_parts(const System& system, const Options& options, Observations& seen);

}  // namespace smale17::detail
