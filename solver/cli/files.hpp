// The files that a command reads and writes.
#pragma once

#include <string>

#include "solver/cli/request.hpp"

namespace smale17::detail::cli {

struct Input {
  System system;
  std::string bytes, origin;  ///< Of the file, if it came from one.
};

/// The one system that the request names.
Input read_input(const Request& request);

/// Refuses, before the work is done, an output that cannot be written or that is the input.
void check_output(const std::string& output, const std::string& input);

}  // namespace smale17::detail::cli
