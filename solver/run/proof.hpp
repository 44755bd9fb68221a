#pragma once

#include "solver/run/leg.hpp"

namespace smale17::detail {

/// Runs `plan` on balls, with as many bits as it takes to decide every branch. The round ends as
/// `undecided`, with a remark, if that is more than kMaxBits.
Round prove(const Plan& plan, const Reporter& report);

}  // namespace smale17::detail
