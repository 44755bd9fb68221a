// From observations to a row of the audit's table.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

#include "solver/study/audit/claims.hpp"
#include "solver/study/statistics.hpp"

namespace smale17::detail {

/// A row takes the last of these that any shape has.
enum class Verdict { not_applicable, holds, inconclusive, violated };
std::string_view name(Verdict verdict);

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

/// The observations for one claim on one shape.
class Dossier {
 public:
  void add(Trial trial, std::uint64_t index, const std::vector<double>& values);
  /// `samples` were drawn. A mean with some of them missing cannot hold, since those are the large
  /// ones.
  Finding judge(Trial trial, double bound, std::uint64_t samples) const;
  double mean() const { return mean_.mean(); }

 private:
  Finding judge_mean(Trial trial, double bound) const;

  std::uint64_t samples_ = 0, hits_ = 0, worst_ = 0;
  double largest_ = -std::numeric_limits<double>::infinity();
  Mean mean_;
  Uniformity uniformity_;
};

}  // namespace smale17::detail
