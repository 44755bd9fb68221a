#pragma once

#include <optional>
#include <string>

#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// Runs `plan` on balls, with as many bits as it takes to decide every branch. The round ends as
/// `undecided`, with a remark, if that passes a cap.
Round prove(const Plan& plan, const Reporter& report);

/// Which cap, if any, so many operations on balls of so many bits would pass.
std::optional<std::string> cap_passed(const Options& options, std::uint64_t operations, long bits);

}  // namespace smale17::detail
