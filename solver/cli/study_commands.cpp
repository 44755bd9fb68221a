// audit, cost, precision and report.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/algebra/error.hpp"
#include "solver/cli/files.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"
#include "solver/cli/values.hpp"
#include "solver/run/model/plan.hpp"
#include "solver/study/json/records.hpp"
#include "solver/study/study.hpp"

namespace smale17::detail::cli {
namespace {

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
    parse_list("8..48:4", 2, kMaxBits, settings.bits);
    settings.find = true;
  }
  return settings;
}

Exit show(const Request& request, const Json& result) {
  if (request.json) {
    print_json(result);
  } else {
    print(request.csv ? study_csv(result) : study_text(result));
  }
  if ((request.json || request.csv) && !result["missing"].empty()) note("some samples are missing");
  return result["status"] == "done" ? Exit::done : Exit::no_answer;
}

}  // namespace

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

Exit study_command(const Request& request) {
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
  return show(request, result);
}

Exit report_command(const Request& request) {
  return show(request, report({request.folders.begin(), request.folders.end()}));
}

}  // namespace smale17::detail::cli
