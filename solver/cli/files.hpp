// The files that a command reads and writes.
#pragma once

#include <string>
#include <vector>

#include "solver/algebra/sparse_system.hpp"
#include "solver/cli/request.hpp"

namespace smale17::detail::cli {

struct Input {
  SparseSystem system;
  std::string bytes, origin;       ///< Of the file, if it came from one.
  std::vector<std::string> notes;  ///< How it was read.
};

/// The one system that the request names. Its notes go to standard error at once, before any work.
Input read_input(const Request& request);

/// Refuses, before the work is done, an output that cannot be written or that is the input.
void check_output(const std::string& output, const std::string& input);

}  // namespace smale17::detail::cli
