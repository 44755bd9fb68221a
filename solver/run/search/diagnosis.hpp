// What failed paths did. This is read off their last steps, and is not proved.
#pragma once

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Sets the end of a failed path to `infinity` or `singular_point`, where its last steps
/// show that. Its point goes back to the variables as given.
void diagnose(const Plan& plan, Round& round);

/// The same for the last path of `result`, if it arrived but has no certified finite root.
void diagnose_arrival(const Plan& plan, Result& result);

}  // namespace smale17::detail
