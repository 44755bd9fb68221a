#include "solver/study/audit/verdict.hpp"

#include <algorithm>
#include <cmath>

namespace smale17::detail {
namespace {

// A test that could not notice an error of this size is inconclusive.
constexpr double kCoarsestError = 0.2;
/// A mean with a variance holds by Student's interval at this level.
constexpr double kAlpha = 1e-3;

/// For a quantity within `interval`.
Finding interval_at_most(double measured, Interval interval, double bound) {
  const Verdict verdict = interval.low > bound     ? Verdict::violated
                          : interval.high <= bound ? Verdict::holds
                                                   : Verdict::inconclusive;
  Finding finding{verdict, measured, interval, bound,
                  bound / (measured > 0 ? measured : interval.high)};
  finding.doubt = "its interval holds the bound";
  return finding;
}

}  // namespace

std::string_view name(Verdict verdict) {
  return std::array{"not_applicable", "holds", "inconclusive",
                    "violated"}[static_cast<std::size_t>(verdict)];
}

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
    if (trial == Trial::uniform) {
      uniformity_.add(x);
    } else if (trial == Trial::probability) {
      hits_ += x != 0 ? 1 : 0;
    } else if (trial != Trial::every) {
      mean_.add(index, x);
    }
  }
}

Finding Dossier::judge_mean(Trial trial, double bound) const {
  const double mean = mean_.mean();
  const bool equal = trial == Trial::mean_equal;
  Finding finding{Verdict::inconclusive, mean, std::nullopt, equal ? 1 : bound,
                  equal ? NAN : bound / mean};
  finding.doubt = "a mean needs 115 samples";
  const auto groups = mean_.interval();
  if (!groups) return finding;
  if (trial == Trial::wild_below) return interval_at_most(mean, *groups, bound);

  // Student's interval is not to be trusted at the level of kFalseAlarm, so a violation needs the
  // groups to agree.
  const Interval student = *mean_.student_interval(kAlpha);
  const Interval claimed = equal ? Interval{1 - bound, 1 + bound} : Interval{-HUGE_VAL, bound};
  const auto misses = [&](Interval x) { return x.low > claimed.high || x.high < claimed.low; };
  finding.interval = student;
  if (misses(student) && misses(*groups)) {
    finding.verdict = Verdict::violated;
  } else if (misses(student)) {
    finding.doubt = "its interval misses the claim, but not every group's mean does";
  } else if (equal ? std::max(student.high - 1, 1 - student.low) > kCoarsestError
                   : student.high > bound) {
    finding.doubt = equal ? "its interval allows an error of 20%" : "its interval holds the bound";
  } else {
    finding.verdict = Verdict::holds;
  }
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
    if (finding.verdict == Verdict::holds && margin > kCoarsestError) {
      finding.verdict = Verdict::inconclusive;
      finding.doubt = "the samples are too few to notice a distance of 0.2";
    }
  } else {
    finding = trial == Trial::probability
                  ? interval_at_most(static_cast<double>(hits_) / static_cast<double>(samples_),
                                     proportion_interval(hits_, samples_, kFalseAlarm), bound)
                  : judge_mean(trial, bound);
    // Missing samples could only raise the mean.
    const bool too_high = finding.verdict == Verdict::violated && finding.measured > finding.bound;
    if (samples_ < samples && !too_high) {
      finding.verdict = Verdict::inconclusive;
      finding.doubt = "some samples gave no value";
    }
  }
  finding.samples = samples_;
  finding.worst = worst_;
  return finding;
}

}  // namespace smale17::detail
