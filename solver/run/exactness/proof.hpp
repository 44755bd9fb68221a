#pragma once

#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// Runs `plan` with every branch decided, at as many bits as that takes. The round ends as
/// `undecided`, with a remark, if 32 times the usual bits will not do.
Round prove(const Plan& plan, const Reporter& report);

}  // namespace smale17::detail
