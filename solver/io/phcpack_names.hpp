// Names of variables that PHCpack can read.
#pragma once

#include <string>
#include <vector>

namespace smale17::detail {

/// The names that `variables` have in a PHCpack file: their own where PHCpack takes them, and
/// otherwise distinct ones made from them.
std::vector<std::string> phcpack_names(const std::vector<std::string>& variables);

}  // namespace smale17::detail
