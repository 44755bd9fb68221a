// A run as the paper has it, on an engine: the rounds of DBP, or the one path of another algorithm.
#pragma once

#include <functional>
#include <memory>

#include "solver/run/engine/engine.hpp"

namespace smale17::detail {

inline constexpr std::string_view kInterrupted = "The run was interrupted.";

/// A plan with no budgets yet, and with the help that its level of exactness calls for.
Plan plan_of(const std::shared_ptr<const Problem>& problem, std::size_t number);

/// Fills in the tracker, the arithmetic and the step budget.
Options resolve(Options options, const Shape& shape);

/// A result with the problem's choices and no rounds yet.
Result blank_result(const Problem& problem);

/// Sets the status that the last round's end implies. One that reached its target is
/// `not_certified` until `certify_result` says more.
void conclude(Result& result);

/// Certifies the output, if there is one, as an approximate root of `system`.
void certify_result(const System& system, const Options& options, Result& result);

/// Submits the first round. `done` gets the result, with no certificate.
void submit_run(Engine& engine, const std::shared_ptr<const Problem>& problem,
                std::function<void(Result)> done);

/// The same, at once and on one lane.
Result run_alone(const Problem& problem);

}  // namespace smale17::detail
