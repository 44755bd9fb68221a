// audit, cost, precision, report and regress.
#include <fmt/format.h>

#include <cstdlib>
#include <nlohmann/json.hpp>

#include "solver/algebra/error.hpp"
#include "solver/cli/files.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"
#include "solver/cli/values.hpp"
#include "solver/study/records.hpp"
#include "solver/study/regress.hpp"

namespace smale17::detail::cli {
namespace {

StudySettings with_defaults(const Request& request) {
  StudySettings settings = request.study;
  Options& options = settings.options;
  const bool precision = settings.kind == StudyKind::precision;
  if (!precision) check_coarse_flags(options);
  settings.samples = precision ? 100 : 500;
  if (!request.file.empty()) {
    if (!settings.shapes.empty()) throw InputError("give FILE or --degrees, not both");
    settings.system = read_input(request).system;
    settings.shapes = {settings.system->shape};
    const auto lack = lack_of_noise(*settings.system);
    if (lack && options.algorithm == Algorithm::automatic) {
      options.algorithm = Algorithm::bp;
      options.tracker = options.tracker.value_or(Tracker::condition);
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

Execution execution_of(const Request& request) {
  Execution execution;
  execution.out = request.out;
  execution.threads = cores();
  const auto ranked = shard_from_environment();
  if (request.shard) {
    execution.shard = *request.shard;
  } else if (ranked && ranked->count > 1) {
    execution.shard = *ranked;
    const char* allotted = std::getenv("SLURM_CPUS_PER_TASK");
    execution.threads = allotted != nullptr ? parse_integer(allotted, 1, 1024) : 1;
    note(fmt::format("this rank takes shard {}/{}", ranked->index, ranked->count));
  }
  execution.threads = request.threads.value_or(execution.threads);
  return execution;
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

Exit study_command(const Request& request) {
  const StudySettings settings = with_defaults(request);
  Execution execution = execution_of(request);
  std::optional<Progress> progress(std::in_place);
  execution.interrupted = [&, by_user = catch_interrupts(),
                           limit = request.max_seconds.value_or(0)] {
    return by_user() || (limit > 0 && progress->seconds() > limit);
  };
  execution.progress = [&](std::uint64_t done, std::uint64_t due, double share) {
    progress->show([&] {
      const double spent = progress->seconds();
      return fmt::format(
          "{} of {} samples in {}{}", done, due, duration(spent),
          share > 0 ? fmt::format(", about {} left", duration(spent * std::max(1 / share - 1, 0.0)))
                    : "");
    });
  };
  const Json result = run_study(settings, execution);
  progress.reset();
  if (!result["missing"].empty()) {
    note(request.out.empty() ? "stopped early. With --out, a study can be resumed"
                             : "stopped early. The same command resumes the study");
  }
  return show(request, result);
}

Exit report_command(const Request& request) {
  return show(request, report({request.folders.begin(), request.folders.end()}));
}

Exit regress_command(const Request& request) {
  check_output(request.junit, request.file);
  if (request.update) check_output(request.file, "");
  const Json stored = request.update ? Json() : read_baseline(request.file);
  const Json measured = measure_baseline(catch_interrupts());
  if (measured.is_null()) {
    note("interrupted");
    if (request.json) print_json({{"format", kFormat}, {"status", "interrupted"}});
    return Exit::no_answer;
  }
  const Json result =
      compare_baselines(request.update ? measured : stored, measured, request.tolerance);
  if (request.update) {
    write_file(request.file, measured.dump(1) + '\n');
    note("wrote " + request.file);
  }
  if (!request.junit.empty()) write_file(request.junit, junit_report(result));
  request.json ? print_json(result) : print(regress_text(result));
  return result["status"] == "done" ? Exit::done : Exit::no_answer;
}

}  // namespace smale17::detail::cli
