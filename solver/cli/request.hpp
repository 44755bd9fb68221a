// What the command line asks for, with the files that it names.
#pragma once

#include "solver/study/study.hpp"

namespace smale17::detail::cli {

struct Request {
  /// The command gives the object that --json prints, and `text` makes the plain report of it.
  Json (*command)(const Request&) = nullptr;
  std::string (*text)(const Json&) = nullptr;
  bool json = false, csv = false;

  // At most one of these three gives a system.
  std::string file;
  std::vector<std::string> equations;
  std::optional<Shape> random;
  std::optional<std::string> variables;
  std::optional<std::string> input;  ///< If set, it stands in for standard input.

  /// `study.options` holds the choices of every command.
  StudySettings study;
  std::optional<std::uint64_t> samples;
  std::optional<unsigned> threads;
  std::optional<Shard> shard;
  std::optional<double> max_seconds;
  std::optional<Scaling> scaling;
  std::string trace, solutions, point, out, junit;
  std::vector<std::string> folders;
  bool update = false;
  std::vector<std::string> systems;  ///< The files of a baseline's own cases.
  std::string case_flag;             ///< One of the flags given that describe such cases.
  double tolerance = 0;
};

class UnknownFlag : public InputError {
 public:
  UnknownFlag(const std::string& message, std::string flag)
      : InputError(message), flag(std::move(flag)) {}
  std::string flag;  ///< With no dashes before it.
};

/// Nothing if the help or the version was asked for, and has been printed. Throws InputError.
std::optional<Request> parse_flags(int argc, const char* const* argv);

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

Json solve_command(const Request& request);
Json sample_command(const Request& request);
Json certify_command(const Request& request);
Json study_command(const Request& request);
Json report_command(const Request& request);
Json regress_command(const Request& request);

}  // namespace smale17::detail::cli
