// A run as the paper has it, with no search: the rounds of DBP, or the one path of another start.
#pragma once

#include <functional>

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

}  // namespace smale17::detail
