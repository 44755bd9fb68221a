// From observations to the verdict on a claimed bound.
#pragma once

#include <limits>

#include "bss/instruments/statistics.hpp"

namespace bss {

/// A claim takes the last of the first four that any size has. `consistent` ranks just after
/// `holds`: the samples agree with a claim that samples cannot establish.
enum class Verdict { not_applicable, holds, inconclusive, violated, consistent };
std::string_view name(Verdict verdict);

namespace detail {

/// A test that could not notice an error of this size is inconclusive.
inline constexpr double kCoarsestError = 0.2;

struct Finding {
  Verdict verdict = Verdict::inconclusive;
  double measured = std::numeric_limits<double>::quiet_NaN();
  std::optional<Interval> interval;
  double bound = 0;
  /// The factor by which the measured value could grow before it is violated.
  double slack = std::numeric_limits<double>::quiet_NaN();
  std::uint64_t samples = 0;                             ///< That showed anything.
  std::uint64_t worst = 0;                               ///< The sample with the largest value.
  std::string_view doubt = "nothing could be measured";  ///< Why, if it is inconclusive.
};

/// A value that must not exceed a bound.
Finding at_most(double measured, double bound);

/// The same for a quantity within `interval`.
Finding interval_at_most(double measured, Interval interval, double bound);

enum class MeanClaim {
  below,       ///< The expectation is at most the bound.
  wild_below,  ///< The same, where the values have no variance.
  equal,       ///< The expectation is 1, give or take the bound.
};
Finding judge_mean(const Mean& values, MeanClaim claim, double bound);

}  // namespace detail
}  // namespace bss
