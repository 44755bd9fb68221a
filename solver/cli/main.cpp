#include <csignal>
#include <nlohmann/json.hpp>
#include <system_error>

#include "solver/algebra/error.hpp"
#include "solver/cli/request.hpp"
#include "solver/cli/terminal.hpp"

namespace smale17::detail::cli {
namespace {

Exit run(const Request& request) {
  try {
    return request.command(request);
  } catch (const std::system_error& error) {
    if (request.json) {
      print_json({{"format", kFormat}, {"status", "write_failed"}, {"reason", error.what()}});
    }
    throw;
  }
}

}  // namespace
}  // namespace smale17::detail::cli

int main(int argc, char** argv) {
  using namespace smale17::detail::cli;
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error, as a full disk is
  try {
    const auto request = parse_flags(argc, argv);
    return static_cast<int>(request ? run(*request) : Exit::done);
  } catch (const smale17::InputError& error) {
    note(error.what());
    return static_cast<int>(Exit::bad_input);
  } catch (const std::exception& error) {
    note(error.what());
    return static_cast<int>(Exit::no_answer);
  }
}
