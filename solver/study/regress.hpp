// Exact operation counts of a fixed set of runs, ours or the user's, against a stored baseline.
#pragma once

#include "solver/study/study.hpp"

namespace smale17 {

/// A user's own cases, all with the seed and the choices of `options`.
struct OwnCases {
  std::vector<Shape> shapes;  ///< Each is a study of the cost, with certificates.
  std::uint64_t samples = 100;
  std::vector<std::pair<std::string, SparseSystem>> systems;  ///< Named. Each is solved once.
  Options options;
};

/// Those cases as a baseline with no counts yet. Throws InputError.
Json plan_baseline(const OwnCases& own);

/// Runs the user's cases that a baseline or a plan holds, or else ours, and gives a baseline. Null
/// if interrupted. Of `execution`, the threads and the callbacks are used, and progress is in
/// cases.
Json measure_again(const Json& baseline, const Execution& execution = {});

/// Throws InputError if the file is no baseline.
Json read_baseline(const std::filesystem::path& file);

/// The object that `smale17 regress --json` prints. A count may move by `tolerance` times its value
/// in the baseline. Bounds and certificates are checked whatever the tolerance.
Json compare_baselines(const Json& baseline, const Json& measured, double tolerance = 0);

/// That comparison as JUnit XML.
std::string junit_report(const Json& comparison);

}  // namespace smale17
