// From the end of a path to a certified root of the system as it was given.
#pragma once

#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// Certifies the output of `result`, whose last round ran by `plan`. A point of a balanced system
/// is first scaled back. After such a path or an adaptive one, Newton's method goes on for as long
/// as the certificate needs it and it converges. Both are on the round's bill.
void certify_path(const Plan& plan, Result& result);

/// A point of the plan's balanced system, in the variables as given. Not on any bill.
Point unbalanced(const Plan& plan, const Point& point);

}  // namespace smale17::detail
