// From the end of a path to a certified root of the system as it was given.
#pragma once

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Certifies the output, if there is one, as an approximate root of `system`, and sets the status.
void certify_result(const System& system, int digits, const std::function<bool()>& stop,
                    Result& result);

/// The same for a result whose last round ran by `plan`. A point of a balanced system is first
/// scaled back. After such a path or an adaptive one, Newton's method goes on for as long as the
/// certificate needs it and it converges. Both are on the round's bill.
void certify_path(const Plan& plan, int digits, Result& result);

/// A point of the plan's balanced system, in the variables as given. Not on any bill.
Point unbalanced(const Plan& plan, const Point& point);

}  // namespace smale17::detail
