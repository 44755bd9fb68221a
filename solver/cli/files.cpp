#include "solver/cli/files.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "solver/cli/terminal.hpp"
#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/run/random.hpp"

namespace smale17::detail::cli {

Input read_input(const Request& request) {
  const int sources = (request.file.empty() ? 0 : 1) + (request.equations.empty() ? 0 : 1) +
                      (request.random ? 1 : 0);
  if (sources != 1) throw InputError("give one system: FILE, -, -e POLY or --random DEGREES");
  const Options& options = request.study.options;
  if (request.random) {
    if (request.variables) throw InputError("--variables needs FILE or -e, not --random");
    return {to_sparse(random_system(*request.random, options.seed, options.index)), "", "", {}};
  }
  const auto variables =
      request.variables ? parse_variables(*request.variables) : std::vector<std::string>();
  std::string origin = request.file == "-" ? input_name() : request.file, bytes;
  if (!origin.empty()) {
    bytes = request.file == "-" ? input_bytes() : read_bytes(request.file);
  }
  SparseReading reading = origin.empty() ? interpret_sparse_equations(request.equations, variables)
                                         : interpret_sparse_system(bytes, variables, origin);
  for (const std::string& line : reading.notes) note(line);
  return {std::move(reading.system), std::move(bytes), std::move(origin), std::move(reading.notes)};
}

void check_output(const std::string& output, const std::string& input) {
  namespace fs = std::filesystem;
  if (output.empty()) return;
  const auto refuse = [&](const char* cause) {
    return InputError(fmt::format("cannot write {}: {}", printable_origin(output), cause));
  };
  std::error_code ignored;
  if (output == input || fs::equivalent(output, input, ignored)) throw refuse("it is the input");
  if (fs::is_directory(output, ignored)) throw refuse("it is a folder");
  const fs::path target =
      fs::exists(output, ignored) ? fs::path(output) : fs::path(output).parent_path() / ".";
  if (access(target.c_str(), W_OK) != 0) throw refuse(std::strerror(errno));
}

}  // namespace smale17::detail::cli
