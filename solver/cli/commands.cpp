// The commands. Each turns a request into one call of the library, and prints the result.
#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <nlohmann/json.hpp>

#include "solver/cli/request.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/io/read.hpp"
#include "solver/io/write.hpp"
#include "solver/run/model/plan.hpp"
#include "solver/run/random.hpp"
#include "solver/run/solve.hpp"
#include "solver/study/json/records.hpp"
#include "solver/study/regress.hpp"

namespace smale17::detail::cli {
namespace {

/// "45 s", "12 min" or "3.5 h".
std::string duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

/// Whether `cost` or `sample` is asked for smoothed input. Throws InputError if only by half.
bool is_smoothed(const Request& request) {
  const bool has_system = !request.file.empty() || !request.equations.empty();
  if (request.study.sigmas.empty()) {
    if (has_system) throw InputError("a system to sample around needs --sigma");
    if (request.variables) throw InputError("--variables needs --around or -e");
    return false;
  }
  if (!has_system) throw InputError("--sigma needs a system to sample around: --around FILE");
  if (request.random || !request.study.shapes.empty()) {
    throw InputError("give --around or --degrees, not both");
  }
  if (!request.file.empty() && !request.equations.empty()) {
    throw InputError("give --around or -e, not both");
  }
  return true;
}

/// Refuses --phase and --rounding where no --bits gives them a meaning.
void check_coarse_flags(const Options& options) {
  if (options.bits > 0) return;
  if (!options.phases.empty()) throw InputError("--phase needs --bits");
  if (options.rounding != bss::Rounding::nearest) throw InputError("--rounding needs --bits");
}

std::string phcpack_file(const SparseSystem& system, const Result& result) {
  std::vector<std::vector<Coordinate>> list;
  if (result.certificate) list.push_back(result.certificate->root);
  for (const Root& root : result.roots.value_or(std::vector<Root>()))
    list.push_back(root.certificate.root);
  return phcpack_system(system) + phcpack_solutions(system, list);
}

/// The study that the request asks for, with defaults where the flags are silent.
StudySettings with_defaults(const Request& request) {
  StudySettings settings = request.study;
  Options& options = settings.options;
  const bool precision = settings.kind == StudyKind::precision;
  if (!precision) check_coarse_flags(options);
  settings.samples = precision ? 100 : 500;
  const bool smoothed = !precision && is_smoothed(request);
  const bool has_system = !request.file.empty() || !request.equations.empty();
  if (request.variables && !has_system) throw InputError("--variables needs FILE or -e");
  if (has_system) {
    if (!settings.shapes.empty()) throw InputError("give FILE or --degrees, not both");
    Input input = read_input(request);
    settings.system = to_dense(input.system, "a study");
    settings.notes = std::move(input.notes);
    settings.shapes.assign(smoothed ? settings.sigmas.size() : 1, settings.system->shape);
  }
  if (has_system && !smoothed) {
    const auto lack = lack_of_noise(*settings.system);
    if (lack && named_algorithm(options) == Algorithm::automatic &&
        options.schedule == Schedule()) {
      options.algorithm = Algorithm::bp;
      if (!named_tracker(options)) options.tracker = Tracker::condition;
      note(fmt::format("The input has no noise for DBP ({}), so each sample is a path of bp.",
                       *lack));
    }
    if (options.algorithm != Algorithm::bp && options.rounding != bss::Rounding::stochastic) {
      settings.samples = 1;
    }
  }
  settings.samples = request.samples.value_or(settings.samples);
  if (settings.shapes.empty()) {
    using Names = std::vector<const char*>;
    for (const char* degrees : precision
                                   ? Names{"2", "3", "1,1", "1,2", "2,2", "2,3", "1,2,2", "2,2,2"}
                                   : Names{"2", "1,1", "5", "2,2", "2,3", "2,2,2", "2,2,2,2"}) {
      settings.shapes.push_back(parse_shape(degrees));
    }
  }
  if (precision && settings.bits.empty() && settings.input_digits.empty() && !settings.find) {
    for (long bits = 8; bits <= 48; bits += 4) settings.bits.push_back(bits);
    settings.find = true;
  }
  return settings;
}

/// The plain report of a study says what is missing, and JSON and CSV need a note.
Json with_note(const Request& request, Json result) {
  if ((request.json || request.csv) && !result["missing"].empty()) note("some samples are missing");
  return result;
}

Json plan_from_flags(const Request& request) {
  if (!request.update) {
    throw InputError(request.case_flag + " goes with --update. A baseline holds its own cases");
  }
  OwnCases own;
  own.shapes = request.study.shapes;
  own.samples = request.samples.value_or(own.samples);
  own.options = request.study.options;
  check_coarse_flags(own.options);
  if (request.variables && request.systems.empty()) throw InputError("--variables needs --system");
  for (const std::string& file : request.systems) {
    Request one = request;
    one.file = file;
    own.systems.emplace_back(file, read_input(one).system);
  }
  Json plan = plan_baseline(own);
  if (request.samples && own.shapes.empty()) note("each system is solved once, whatever --samples");
  return plan;
}

/// The baseline that --update is about to replace. One that is absent or damaged has no cases. But
/// a damaged one with cases of the user's own is refused, since they would be lost.
Json baseline_before(const std::string& file) {
  Json none{{"cases", Json::array()}};
  if (!std::filesystem::is_regular_file(file)) return none;
  try {
    return read_baseline(file);
  } catch (const InputError&) {
    if (read_bytes(file).find("\"choices\"") != std::string::npos) throw;
    return none;
  }
}

Json measure(const Json& cases, const Request& request) {
  Progress progress;
  Execution execution;
  execution.threads = request.threads.value_or(cores());
  execution.interrupted = catch_interrupts();
  execution.progress = [&](std::uint64_t done, std::uint64_t due, auto&&...) {
    progress.show([&] {
      return fmt::format("{} of {} cases in {}", done, due, duration(progress.seconds()));
    });
  };
  return measure_again(cases, execution);
}

}  // namespace

Json solve_command(const Request& request) {
  check_outputs(request);
  const Input input = read_input(request);
  const SparseSystem& system = input.system;
  Options options = request.study.options;
  options.threads = request.threads.value_or(cores());
  options.max_seconds = request.max_seconds.value_or(options.max_seconds);
  check_options(options);
  check_coarse_flags(options);
  options.interrupted = catch_interrupts();

  std::ofstream trace;
  const auto check_trace = [&] {
    if (trace) return;
    throw std::system_error(errno, std::generic_category(), "cannot write " + request.trace);
  };
  if (!request.trace.empty()) {
    trace.open(request.trace);
    trace << kTraceHeader;
    options.trace = [&](const Position& at) {
      trace << fmt::format("{},{},{},{},{}\n", at.round, at.t, at.mu, at.operations, at.tau);
      check_trace();
    };
  }
  std::optional<Progress> progress(std::in_place);
  options.progress = [&](const Position& at) {
    progress->show([&] {
      const std::string spent = duration(progress->seconds());
      if (at.steps == 0) return fmt::format("round {}, start pair, {}", at.round, spent);
      return fmt::format("round {}, step {}, t = {:.6f}, mu = {:.3g}, {}", at.round, at.steps, at.t,
                         at.mu, spent);
    });
  };
  const Result result = solve(system, options);
  Json json = to_json(system, result);
  json["notes"] = input.notes;
  for (const std::string& line : result.notes) json["notes"].push_back(line);
  json["time"] = {{"seconds", progress->seconds()}};
  progress.reset();

  for (const std::string& line : result.notes) note(line);
  if (trace.is_open()) trace.close();
  check_trace();
  if (result.status == Status::solved && !request.solutions.empty()) {
    write_file(request.solutions, phcpack_file(system, result));
  }
  return json;
}

Json sample_command(const Request& request) {
  const bool smoothed = is_smoothed(request);
  if (!smoothed && !request.random) throw InputError("--degrees is required, or --around");
  const auto& sigmas = request.study.sigmas;
  if (sigmas.size() > 1) throw InputError("--sigma: one sample has one sigma");
  const Options& options = request.study.options;
  SparseSystem system = read_input(request).system;
  if (smoothed) {
    system = to_sparse(smoothed_system(to_dense(system, "smoothed input"), sigmas[0], options.seed,
                                       options.index));
  }
  return {
      {"format", kFormat}, {"shape", to_json(system.shape)}, {"system", phcpack_system(system)}};
}

Json certify_command(const Request& request) {
  const Input input = read_input(request);
  CertifyOptions options;
  std::vector<ExactPoint> points;
  if (!request.point.empty()) {
    const StoredPoint stored = read_point(request.point, input.system.shape);
    points = {stored.point};
    options.scaling = stored.scaling;
  } else if (input.origin.empty()) {
    throw InputError("give --point RESULT.json, or a PHCpack file that lists solutions");
  } else {
    points = parse_solutions(input.bytes, input.system, input.origin);
    if (points.empty()) throw InputError(input.origin + ": its solution list is empty");
  }
  options.scaling = request.scaling.value_or(options.scaling);
  options.digits = request.json ? request.study.options.digits : 0;
  options.stop = catch_interrupts();
  std::optional<System> dense;  // which is faster where most terms are present
  if (has_dense_form(input.system)) dense = to_dense(input.system);

  Json json{{"format", kFormat}, {"status", "done"}, {"scaling", name(options.scaling)}};
  json["notes"] = input.notes;
  Progress progress;
  for (const ExactPoint& point : points) {
    const Certificate certificate =
        dense ? certify(*dense, point, options) : certify(input.system, point, options);
    Json entry = to_json(certificate);
    entry.update(root_json(input.system, certificate));
    json["points"].push_back(entry);
    if (!certificate.proved) json["status"] = options.stop() ? "interrupted" : "not_certified";
    progress.show(
        [&] { return fmt::format("{} of {} points", json["points"].size(), points.size()); });
  }
  return json;
}

Json study_command(const Request& request) {
  const StudySettings settings = with_defaults(request);
  const Placement placement = place(!request.out.empty(), request.shard, request.threads, cores());
  for (const std::string& line : placement.notes) note(line);
  Execution execution;
  execution.out = request.out;
  execution.shard = placement.shard;
  execution.threads = placement.threads;
  std::optional<Progress> progress(std::in_place);
  execution.interrupted = [&, by_user = catch_interrupts(),
                           limit = request.max_seconds.value_or(0)] {
    return by_user() || (limit > 0 && progress->seconds() > limit);
  };
  execution.progress = [&](std::uint64_t done, std::uint64_t due, std::size_t shape,
                           std::optional<double> left) {
    progress->show([&] {
      std::string line =
          fmt::format("{} of {} samples in {}", done, due, duration(progress->seconds()));
      if (left) line += fmt::format(", about {} left", duration(*left));
      const std::size_t shapes = settings.shapes.size();
      return left && shapes > 1 ? fmt::format("{} of shape {} of {}", line, shape + 1, shapes)
                                : line;
    });
  };
  Json result;
  try {
    result = run_study(settings, execution);
  } catch (const FileInUse& error) {
    if (placement.clash.empty()) throw;
    throw InputError(fmt::format("{}. {}", error.what(), placement.clash));
  }
  progress.reset();
  // The reader's notes come first, and were shown before the study began.
  for (std::size_t k = settings.notes.size(); k < result["notes"].size(); ++k) {
    note(result["notes"][k]);
  }
  if (!result["missing"].empty()) {
    note(request.out.empty() ? "stopped early. With --out, a study can be resumed"
                             : "stopped early. The same command resumes the study");
  }
  return with_note(request, result);
}

Json report_command(const Request& request) {
  return with_note(request, report({request.folders.begin(), request.folders.end()}));
}

Json regress_command(const Request& request) {
  check_outputs(request);
  const Json stored = !request.case_flag.empty() ? plan_from_flags(request)
                      : request.update           ? baseline_before(request.file)
                                                 : read_baseline(request.file);
  const Json measured = measure(stored, request);
  if (measured.is_null()) {
    note("interrupted");
    return {{"format", kFormat}, {"status", "interrupted"}};
  }
  Json result = compare_baselines(request.update ? measured : stored, measured, request.tolerance);
  if (request.update) {
    write_file(request.file, measured.dump(1) + '\n');
    note("wrote " + request.file);
  }
  if (!request.junit.empty()) write_file(request.junit, junit_report(result));
  return result;
}

}  // namespace smale17::detail::cli
