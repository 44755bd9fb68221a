// Writes systems and roots in PHCpack's format.
#pragma once

#include <string>
#include <vector>

#include "solver/algebra/system.hpp"

namespace smale17 {

/// The system, exactly. Reading the text gives the same coefficients and order of variables.
std::string phcpack_system(const System& system);
/// Its denominators are left out, since the format has no place for them.
std::string phcpack_system(const SparseSystem& system);

/// A coordinate as decimal text.
struct DecimalComplex {
  std::string re, im;
};

/// A solution list to put after `phcpack_system`. A root has one value for each variable.
std::string phcpack_solutions(const SparseSystem& system,
                              const std::vector<std::vector<DecimalComplex>>& roots);

namespace detail {
/// The names that `variables` have in a PHCpack file: their own where PHCpack takes them, and
/// otherwise distinct ones made from them.
std::vector<std::string> phcpack_names(const std::vector<std::string>& variables);
}  // namespace detail

}  // namespace smale17
