// Exact operation counts of a fixed set of runs, against a stored baseline.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "solver/study/json.hpp"

namespace smale17 {

/// Runs the cases and gives them as a baseline. Null if it is interrupted.
Json measure_baseline(const std::function<bool()>& interrupted = {});

/// Throws InputError if the file is no baseline.
Json read_baseline(const std::filesystem::path& file);

/// The object that `smale17 regress --json` prints. A count may move by `tolerance` times its value
/// in the baseline. The bounds are checked whatever the tolerance.
Json compare_baselines(const Json& baseline, const Json& measured, double tolerance = 0);

/// That comparison as JUnit XML.
std::string junit_report(const Json& comparison);

}  // namespace smale17
