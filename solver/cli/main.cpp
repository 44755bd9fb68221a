#include <csignal>
#include <nlohmann/json.hpp>
#include <system_error>

#include "solver/cli/request.hpp"
#include "solver/cli/terminal.hpp"

using namespace smale17;
using namespace smale17::detail::cli;

namespace {

Exit obey(const Request& request) {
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

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error, as a full disk is
  try {
    const auto request = parse_flags(argc, argv);
    return static_cast<int>(request ? obey(*request) : Exit::done);
  } catch (const InputError& error) {
    note(error.what());
    return static_cast<int>(Exit::bad_input);
  } catch (const std::exception& error) {
    note(error.what());
    return static_cast<int>(Exit::no_answer);
  }
}
