// audit, cost, precision and report.
#include <fmt/format.h>

#include <cstdlib>
#include <nlohmann/json.hpp>

#include "solver/algebra/error.hpp"
#include "solver/cli/files.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"
#include "solver/cli/values.hpp"
#include "solver/study/records.hpp"

namespace smale17::detail::cli {
namespace {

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

}  // namespace smale17::detail::cli
