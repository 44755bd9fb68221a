// What is known of a bill: that one precision gave it, that it repeats at twice that, or a proof.
#pragma once

#include <functional>

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

using Attempt = std::function<Result(const Problem&)>;

/// Makes the attempts that the request's exactness calls for. The result has that label only if
/// the evidence of every round earns it.
Result with_guarantee(Problem problem, const Attempt& attempt);

}  // namespace smale17::detail
