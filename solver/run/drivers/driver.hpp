// A run as the paper has it, with no search: the rounds of DBP, or the one path of another start,
// up to its certificate and the guarantee on its bill.
#pragma once

#include "solver/run/backends/engine.hpp"

namespace smale17::detail {

/// Adds a round to the result, and sets the status that its end implies. One that has reached its
/// target is `not_certified` until `certify_result` says more.
void conclude(Result& result, Round round);

/// The problem with its arithmetic chosen for one such run.
Problem for_one_run(Problem problem);

/// The run at once, on one lane and at one precision, with no certificate.
Result run_alone(const Problem& problem);

/// The door of every study. `done` gets the result at the request's exactness. With `fixed`, its
/// paths share the engine's lanes, and it has no certificate.
void submit_run(Engine& engine, Problem problem, std::function<void(Result)> done);

/// Certifies the output, if there is one, as an approximate root of f, and sets the status.
/// Returns the root's enclosure, if there is one.
std::shared_ptr<verify::RootEnclosure> certify_result(const Equations& f, int digits,
                                                      const std::function<bool()>& stop,
                                                      Result& result);

/// The same for a result whose last round ran by `plan`. A point of a balanced system is first
/// scaled back. After such a path or an adaptive one, Newton's method goes on for as long as the
/// certificate needs it and it converges. Both are on the round's bill.
void certify_path(const Plan& plan, int digits, Result& result);

/// A point of the plan's balanced system, in the variables as given. Not on any bill.
Point unbalanced(const Plan& plan, const Point& point);

using Attempt = std::function<Result(const Problem&)>;

/// Makes the attempts that the request's exactness calls for. The result has that label only if
/// the evidence of every round earns it.
Result with_guarantee(Problem problem, const Attempt& attempt);

}  // namespace smale17::detail
