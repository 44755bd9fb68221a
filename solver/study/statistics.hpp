// Running statistics. Each takes constant memory, and its result does not depend on the order of
// the samples, so threads, shards and resumed runs agree to the last digit.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "solver/algebra/system.hpp"

namespace smale17::detail {

/// The most that any one test of the audit raises a false alarm.
inline constexpr double kFalseAlarm = 1e-5;

struct Interval {
  double low, high;
};

class Mean {
 public:
  /// `x` is finite. `index` is the sample's, and decides its group.
  void add(std::uint64_t index, double x);
  std::uint64_t count() const;
  double mean() const;
  double variance() const;
  double standard_error() const;

  /// From the least to the largest of 23 group means (the HulC of Kuchibhotla, Balakrishnan and
  /// Wasserman). It needs no variance: if a group's mean falls on each side of the truth at least
  /// 40% of the time, it misses with probability below kFalseAlarm. Nothing under 5 samples a
  /// group.
  std::optional<Interval> interval() const;

  /// Student's interval, which misses with a probability near `alpha` if the variance is finite.
  /// Nothing under two samples.
  std::optional<Interval> student_interval(double alpha) const;

 private:
  struct Group {
    std::uint64_t count = 0;
    Rational sum;
  };
  Rational sum() const;

  std::array<Group, 23> groups_;
  Rational squares_;
};

/// Values that should be independent and uniform in [0,1].
class Uniformity {
 public:
  void add(double u);
  std::uint64_t count() const { return count_; }
  /// Kolmogorov's distance from the uniform law, on a grid.
  double distance() const;
  /// What that distance exceeds with probability at most kFalseAlarm (Dvoretzky–Kiefer–Wolfowitz).
  double margin() const;

 private:
  std::array<std::uint64_t, 256> bins_{};
  std::uint64_t count_ = 0;
};

/// Clopper and Pearson's interval for a probability, which misses with probability `alpha`.
Interval proportion_interval(std::uint64_t hits, std::uint64_t trials, double alpha);

/// How often each integer has occurred.
using Histogram = std::map<long, std::uint64_t>;

/// A quantile and its 95% interval from order statistics. A part is absent if the samples are too
/// few, or if it falls among those that are missing from the histogram, which count as infinite.
struct Quantile {
  std::optional<long> value, low, high;
};
Quantile quantile(const Histogram& histogram, std::uint64_t samples, double level);

/// A least-squares slope, with its 95% interval if the points are enough for one.
struct Fit {
  double slope, intercept;
  std::optional<Interval> interval;
};
std::optional<Fit> fit_line(const std::vector<double>& x, const std::vector<double>& y,
                            bool through_origin = false);

/// y = intercept + slopes[0] x + slopes[1] z by least squares, with 95% intervals. Nothing if x and
/// z are collinear, or the points are under four.
struct PlaneFit {
  double intercept;
  std::array<double, 2> slopes;
  std::array<Interval, 2> intervals;
};
std::optional<PlaneFit> fit_plane(const std::vector<double>& x, const std::vector<double>& z,
                                  const std::vector<double>& y);

}  // namespace smale17::detail
