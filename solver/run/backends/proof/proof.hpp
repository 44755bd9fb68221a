#pragma once

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Runs `plan` with every branch decided, at as many bits as that takes, up to its certified
/// output. The round ends as `undecided`, with a remark, if the most bits will not do. Otherwise
/// its evidence is `proved`, unless it was stopped or has a `doubt`.
Round prove(const Plan& plan, const Reporter& report);

}  // namespace smale17::detail
