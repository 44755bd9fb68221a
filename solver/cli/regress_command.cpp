#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/cli/request.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"
#include "solver/io/read.hpp"
#include "solver/io/source.hpp"
#include "solver/study/json/records.hpp"
#include "solver/study/regress.hpp"

namespace smale17::detail::cli {
namespace {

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

std::string regress_text(const Json& result) {
  std::string text;
  for (const Json& c : result["cases"]) {
    const std::string name = printable_origin(cell(c["name"]));
    if (c.contains("samples")) {
      text +=
          fmt::format("{}: {} of {} certified, mean steps {} {}{}\n", name, cell(c["certified"]),
                      cell(c["samples"]), cell(c["mean_steps"]), cell(c["steps_ci95"]),
                      c["steps_bound"].is_null() ? "" : ", bound " + cell(c["steps_bound"]));
    } else if (c.contains("status")) {
      text += fmt::format("{}: {}\n", name, cell(c["status"]));
    }
    if (c.contains("note")) text += fmt::format("{}: {}\n", name, cell(c["note"]));
    for (const Json& failure : c["failures"]) text += fmt::format("{}: {}\n", name, cell(failure));
  }
  return text +
         fmt::format("{} of {} cases failed.\n", cell(result["failed"]), result["cases"].size());
}

}  // namespace

Exit regress_command(const Request& request) {
  check_outputs(request);
  const Json stored = !request.case_flag.empty() ? plan_from_flags(request)
                      : request.update           ? baseline_before(request.file)
                                                 : read_baseline(request.file);
  const Json measured = measure(stored, request);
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
