// Means, intervals and fits, for the audit of any algorithm. A Mean takes constant memory and does
// not depend on the order of the samples, so threads, shards and resumed runs agree to the last
// digit.
#pragma once

#include <gmpxx.h>

#include <map>
#include <vector>

#include "bss/arithmetic/interval.hpp"

namespace bss {

/// A quantile and its 95% interval from order statistics. A part is absent if it falls among the
/// samples that have no value, which count as infinite, and an end also if the samples are too few.
struct Quantile {
  std::optional<long> value, low, high;
};

namespace detail {

/// The most that any one test of an audit raises a false alarm.
inline constexpr double kFalseAlarm = 1e-5;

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
    mpq_class sum;
  };
  mpq_class sum() const;

  std::array<Group, 23> groups_;
  mpq_class squares_;
};

/// Clopper and Pearson's interval for a probability, which misses with probability `alpha`.
Interval proportion_interval(std::uint64_t hits, std::uint64_t trials, double alpha);

/// How often each integer has occurred.
using Histogram = std::map<long, std::uint64_t>;
Quantile sample_quantile(const Histogram& histogram, std::uint64_t samples, double level);

/// Student's interval for the mean of three values or more, lengthened on the side to which they
/// are skewed.
Interval skewed_interval(const std::vector<double>& values, double alpha);

/// Whether the largest values thin out so slowly that the law may have no variance, or no mean.
bool has_heavy_tail(std::vector<double> values);

/// A least-squares slope, with its 95% interval if the points are enough for one.
struct Fit {
  double slope, intercept;
  std::optional<Interval> interval;
};
std::optional<Fit> fit_line(const std::vector<double>& x, const std::vector<double>& y,
                            bool through_origin = false, double least_variance = 0);

/// The least-squares slopes of y in each of several variables, with 95% intervals. Nothing if the
/// variables are collinear, or the points leave no freedom.
std::vector<Fit> fit_slopes(const std::vector<std::vector<double>>& variables,
                            const std::vector<double>& y);

}  // namespace detail
}  // namespace bss
