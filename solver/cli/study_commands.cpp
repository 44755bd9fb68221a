// audit, cost, precision and report.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/algebra/error.hpp"
#include "solver/cli/files.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"
#include "solver/study/cluster.hpp"
#include "solver/study/json/records.hpp"

namespace smale17::detail::cli {
namespace {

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
  execution.outlook = [&](std::uint64_t done, std::uint64_t due, std::size_t shape,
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
