// What a study is where the flags are silent.
#include <fmt/format.h>

#include "solver/algebra/error.hpp"
#include "solver/cli/files.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/cli/values.hpp"
#include "solver/run/model/method.hpp"

namespace smale17::detail::cli {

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

}  // namespace smale17::detail::cli
