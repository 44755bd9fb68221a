#include "bss/instruments/verdict.hpp"

namespace bss {

std::string_view name(Verdict verdict) {
  return std::array{"not_applicable", "holds", "inconclusive", "violated",
                    "consistent"}[static_cast<std::size_t>(verdict)];
}

namespace detail {
namespace {

/// A mean with a variance holds by Student's interval at this level.
constexpr double kAlpha = 1e-3;

}  // namespace

Finding at_most(double measured, double bound) {
  return {measured <= bound ? Verdict::holds : Verdict::violated, measured, std::nullopt, bound,
          bound / measured};
}

Finding interval_at_most(double measured, Interval interval, double bound) {
  const Verdict verdict = interval.low > bound     ? Verdict::violated
                          : interval.high <= bound ? Verdict::holds
                                                   : Verdict::inconclusive;
  Finding finding{verdict, measured, interval, bound,
                  bound / (measured > 0 ? measured : interval.high)};
  finding.doubt = "its interval holds the bound";
  return finding;
}

Finding judge_mean(const Mean& values, MeanClaim claim, double bound) {
  const double mean = values.mean();
  const bool equal = claim == MeanClaim::equal;
  Finding finding{Verdict::inconclusive, mean, std::nullopt, equal ? 1 : bound,
                  equal ? NAN : bound / mean};
  finding.doubt = "a mean needs 115 samples";
  const auto groups = values.interval();
  if (!groups) return finding;
  if (claim == MeanClaim::wild_below) return interval_at_most(mean, *groups, bound);

  // Student's interval is not to be trusted at the level of kFalseAlarm, so a violation needs the
  // groups to agree.
  const Interval student = *values.student_interval(kAlpha);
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

}  // namespace detail
}  // namespace bss
