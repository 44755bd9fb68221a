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

/// The first row of a trace.
inline constexpr const char* kTraceHeader = "round,t,mu,operations,tau\n";

/// Refuses, before the work is done, an output that cannot be written, that the request also names
/// for something else, or that holds anything but what its flag writes.
void check_outputs(const Request& request);

}  // namespace smale17::detail::cli
