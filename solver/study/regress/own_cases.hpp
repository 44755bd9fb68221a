// The cases that a user stores in a baseline. Each holds all that is needed to run it again.
#pragma once

#include <string>
#include <vector>

#include "solver/run/result.hpp"
#include "solver/study/json.hpp"

namespace smale17::detail {

/// The status and the counts of one run, as a case has them.
Json counts_of(const Result& result);

/// Adds a fault if the case's step costs more than kStepCostConstant (N + n³).
void check_step_cost(const Shape& shape, const Json& now, std::vector<std::string>& faults);

/// Throws InputError or Json::exception if a stored case cannot be run or compared.
void check_own_case(const Json& stored);

/// Whether the case was stored under an older search, which chose other paths.
bool search_differs(const Json& before, const Json& now);

/// What is wrong with a case, whatever the tolerance. `before` is the baseline's, or null. What is
/// known of its mean steps goes into `entry`.
std::vector<std::string> faults_of_own(const Json* before, const Json& now, Json& entry);

}  // namespace smale17::detail
