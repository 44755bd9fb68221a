// Writes systems and roots in PHCpack's format.
#pragma once

#include "solver/verify/certificate.hpp"

namespace smale17 {

/// The system, exactly. Reading the text gives the same coefficients and order of variables.
std::string phcpack_system(const System& system);
/// Its denominators are left out, since the format has no place for them.
std::string phcpack_system(const SparseSystem& system);

/// A solution list to put after `phcpack_system`. A root has one value for each variable.
std::string phcpack_solutions(const SparseSystem& system,
                              const std::vector<std::vector<Coordinate>>& roots);

}  // namespace smale17
