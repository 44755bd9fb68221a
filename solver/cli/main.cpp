#include <cerrno>
#include <csignal>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <system_error>

#include "solver/cli/request.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"

using namespace smale17;
using namespace smale17::detail::cli;

namespace {

enum Exit { kDone = 0, kNoAnswer = 1, kBadInput = 2 };

void print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

Exit obey(const Request& request) {
  try {
    const Json result = request.command(request);
    print(request.json  ? json_text(result)
          : request.csv ? study_csv(result)
                        : request.text(result));
    const std::string status = result.value("status", "done");  // a sample has none
    return status == "done" || status == "solved" ? kDone : kNoAnswer;
  } catch (const std::system_error& error) {
    const Json failure{{"format", kFormat}, {"status", "write_failed"}, {"reason", error.what()}};
    if (request.json) print(json_text(failure));
    throw;
  }
}

}  // namespace

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error, as a full disk is
  try {
    const auto request = parse_flags(argc, argv);
    return request ? obey(*request) : kDone;
  } catch (const InputError& error) {
    note(error.what());
    return kBadInput;
  } catch (const std::exception& error) {
    note(error.what());
    return kNoAnswer;
  }
}
