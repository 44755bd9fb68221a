// The files that a command reads and writes.
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>

#include "solver/cli/request.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/run/random.hpp"

namespace smale17::detail::cli {
namespace {

namespace fs = std::filesystem;

/// A file that a flag writes. Such a file starts with one of the `openings` and has all `marks`.
struct Output {
  std::string file;
  const char* kind;
  std::vector<std::string> openings, marks;
};

/// Every flag that replaces a file has a row here. Records are only ever appended to.
std::vector<Output> outputs_of(const Request& request) {
  return {{request.trace, "a trace", {kTraceHeader}, {}},
          {request.solutions,
           "a list that --solutions wrote",
           {"1", "2", "3", "4", "5", "6", "7", "8", "9"},  // the number of equations
           {"THE SOLUTIONS :", "t : 1.0 0.0 m : 1", "err : 0.000E+00 = rco : 1.000E+00"}},
          {request.junit,
           "a report that --junit wrote",
           {R"(<?xml version="1.0" encoding="UTF-8"?> <testsuite name="smale17 regress")"},
           {}},
          {request.update ? request.file : "",
           "a baseline",
           {R"({"format":)", R"({"cases":)"},
           {R"("cases": [)", R"("by_phase": {)"}}};
}

/// Editors and version control change white space, so it must not count.
std::string without_blanks(std::string text) {
  std::erase_if(text, [](char c) { return c == ' ' || c == '\n'; });
  return text;
}

/// Whether the regular file is empty, or recognisably what its flag writes.
bool may_replace(const Output& output) {
  std::string text(std::min<std::uintmax_t>(fs::file_size(output.file), kMaxBytes), '\0');
  std::ifstream in(output.file, std::ios::binary);
  if (!in.read(text.data(), std::ssize(text))) return text.empty();
  try {
    text = without_blanks(std::string(Source(text, output.file).text()));
  } catch (const InputError&) {  // it is not text
    return false;
  }
  const auto opens = [&](const std::string& x) { return text.starts_with(without_blanks(x)); };
  const auto has = [&](const std::string& x) {
    return text.find(without_blanks(x)) != std::string::npos;
  };
  return text.empty() || (std::any_of(output.openings.begin(), output.openings.end(), opens) &&
                          std::all_of(output.marks.begin(), output.marks.end(), has));
}

/// It also holds of two names for a file that is yet to be written.
bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  if (a.empty() || b.empty()) return false;
  if (fs::exists(a, error)) return fs::equivalent(a, b, error);
  return fs::weakly_canonical("." / a, error) == fs::weakly_canonical("." / b, error) && !error;
}

}  // namespace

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
  std::string origin = request.file, bytes;
  if (request.file == "-") {
    origin = request.input ? "the text" : "standard input";
    bytes = request.input ? *request.input : read_bytes(std::cin, origin);
  } else if (!request.file.empty()) {
    bytes = read_bytes(request.file);
  }
  SparseReading reading = origin.empty() ? interpret_sparse_equations(request.equations, variables)
                                         : interpret_sparse_system(bytes, variables, origin);
  for (const std::string& line : reading.notes) note(line);
  return {std::move(reading.system), std::move(bytes), std::move(origin), std::move(reading.notes)};
}

void check_outputs(const Request& request) {
  std::vector<std::string> inputs = request.systems, written;
  if (!request.update) inputs.push_back(request.file);
  for (const Output& output : outputs_of(request)) {
    if (output.file.empty()) continue;
    const auto refuse = [&](const std::string& cause) {
      return InputError(fmt::format("cannot write {}: {}", printable_origin(output.file), cause));
    };
    std::error_code ignored;
    const fs::path file = output.file;
    const fs::file_status status = fs::status(file, ignored);
    if (fs::is_directory(status)) throw refuse("it is a folder");
    const auto is_it = [&](const std::string& other) { return is_same_file(file, other); };
    if (std::any_of(inputs.begin(), inputs.end(), is_it)) throw refuse("it is the input");
    const fs::path target = fs::exists(status) ? file : file.parent_path() / ".";
    if (access(target.c_str(), W_OK) != 0) throw refuse(std::strerror(errno));
    if (fs::is_other(status)) continue;  // a device or a pipe holds nothing to lose
    if (std::any_of(written.begin(), written.end(), is_it)) throw refuse("two outputs go there");
    written.push_back(output.file);
    if (!fs::exists(status) || may_replace(output)) continue;
    throw refuse(fmt::format("it is not {}. Choose another name, or delete it", output.kind));
  }
}

}  // namespace smale17::detail::cli
