#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "solver/cli/files.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/text.hpp"
#include "solver/study/records.hpp"
#include "solver/study/regress.hpp"

namespace smale17::detail::cli {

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
