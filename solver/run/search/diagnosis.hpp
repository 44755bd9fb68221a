// What the failed paths of bp did. This is read off their last steps, and is not proved.
#pragma once

#include <string>
#include <vector>

#include "solver/run/result.hpp"

namespace smale17::detail {

/// Sets the end of a failed path to `infinity` or `singular_point` where its last steps show that.
void diagnose(const System& system, Round& round);

/// What the failed paths did, in a sentence.
std::string account_of_paths(const System& system, const std::vector<Round>& rounds);

}  // namespace smale17::detail
