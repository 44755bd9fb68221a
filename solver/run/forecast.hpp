// What a shape is expected to cost.
#pragma once

#include "solver/run/options.hpp"

namespace smale17 {

/// The cost of any one step, measured by taking one. A variant's own step rule is left out, and
/// under the plain model it is only a guide.
bss::Ledger step_cost(const Shape& shape, Rule rule, const Variant<bss::Mpfr>* variant = nullptr);

/// Roughly the mean steps of one path between random systems. It sizes budgets and is never
/// reported.
double expected_steps(const Shape& shape, Tracker tracker);

double expected_operations(const Shape& shape, Rule rule);

/// Resolves Arithmetic::automatic for work of about so many operations.
Arithmetic choose_arithmetic(Arithmetic asked, double operations);

}  // namespace smale17
