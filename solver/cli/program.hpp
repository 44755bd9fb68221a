#pragma once

namespace smale17::detail::cli {

/// Does what the command line asks, and returns the exit status.
int run_program(int argc, const char* const* argv);

}  // namespace smale17::detail::cli
