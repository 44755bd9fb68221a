#include "solver/study/audit/verdict.hpp"

#include <algorithm>
#include <cmath>

namespace smale17::detail {
namespace {

// A test that could not notice an error of this size is inconclusive.
constexpr double kCoarsestDistance = 0.2;
constexpr double kWidestRatio = 1.5;

/// For a quantity within `interval`.
Finding interval_at_most(double measured, Interval interval, double bound) {
  const Verdict verdict = interval.low > bound     ? Verdict::violated
                          : interval.high <= bound ? Verdict::holds
                                                   : Verdict::inconclusive;
  return {verdict, measured, interval, bound, bound / (measured > 0 ? measured : interval.high)};
}

}  // namespace

Finding at_most(double measured, double bound) {
  return {measured <= bound ? Verdict::holds : Verdict::violated, measured, std::nullopt, bound,
          bound / measured};
}

void Dossier::add(Trial trial, std::uint64_t index, const std::vector<double>& values) {
  ++samples_;
  for (const double x : values) {
    if (x > largest_ || (x == largest_ && index < worst_)) {
      largest_ = x;
      worst_ = index;
    }
    if (trial == Trial::mean_below || trial == Trial::mean_equal) mean_.add(index, x);
    if (trial == Trial::uniform) uniformity_.add(x);
    if (trial == Trial::probability && x != 0) ++hits_;
  }
}

Finding Dossier::judge_mean(Trial trial, double bound) const {
  const auto interval = mean_.interval();
  const double mean = mean_.mean();
  if (trial == Trial::mean_below) {
    if (interval) return interval_at_most(mean, *interval, bound);
    return {Verdict::inconclusive, mean, interval, bound, bound / mean};
  }
  Finding finding{Verdict::inconclusive, mean, interval, 1};
  if (!interval) return finding;
  if (interval->high - interval->low <= kWidestRatio) finding.verdict = Verdict::holds;
  if (interval->low > 1 + bound || interval->high < 1 - bound) finding.verdict = Verdict::violated;
  return finding;
}

Finding Dossier::judge(Trial trial, double bound, std::uint64_t samples) const {
  Finding finding;
  finding.bound = trial == Trial::mean_equal ? 1 : bound;
  if (samples_ == 0) return finding;
  if (trial == Trial::every) {
    finding = at_most(largest_, bound);
  } else if (trial == Trial::uniform) {
    const double distance = uniformity_.distance();
    const double margin = uniformity_.margin();
    finding = at_most(distance, bound + margin);
    finding.interval = {std::max(distance - margin, 0.0), distance + margin};
    if (finding.verdict == Verdict::holds && margin > kCoarsestDistance) {
      finding.verdict = Verdict::inconclusive;
    }
  } else {
    finding = trial == Trial::probability
                  ? interval_at_most(static_cast<double>(hits_) / static_cast<double>(samples_),
                                     proportion_interval(hits_, samples_, kFalseAlarm), bound)
                  : judge_mean(trial, bound);
    // Missing samples could only raise the mean.
    const bool too_high = finding.verdict == Verdict::violated && finding.measured > finding.bound;
    if (samples_ < samples && !too_high) finding.verdict = Verdict::inconclusive;
  }
  finding.samples = samples_;
  finding.worst = worst_;
  return finding;
}

}  // namespace smale17::detail
