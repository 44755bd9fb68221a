// Intervals of doubles. Unlike balls they may be wide or unbounded, and their ends stay exact.
#pragma once

#include <algorithm>
#include <cmath>

#include "bss/core/instruction.hpp"

namespace bss {

struct Interval {
  double low, high;
};

namespace detail {

inline constexpr Interval kWholeLine{-HUGE_VAL, HUGE_VAL};

// The ends of each result are rounded outward.
Interval operator+(Interval a, Interval b);
Interval operator*(Interval a, Interval b);
Interval operator/(Interval a, Interval b);
inline Interval operator-(Interval a) { return {-a.high, -a.low}; }
inline Interval operator-(Interval a, Interval b) { return a + -b; }
/// Of the part that is not negative.
Interval root_of(Interval a);

inline Interval hull(Interval a, Interval b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}
/// Its low end is above its high one if they share nothing.
inline Interval overlap(Interval a, Interval b) {
  return {std::max(a.low, b.low), std::min(a.high, b.high)};
}
/// The largest absolute value, and the least.
inline double most_of(Interval a) { return std::max(-a.low, a.high); }
inline double least_of(Interval a) { return std::max({a.low, -a.high, 0.0}); }
/// A point that splits it, also if it is unbounded.
double middle_of(Interval x);

Interval interval_of(const Given& given);

/// It holds the result for all real operands in the intervals at which there is one. For an oracle
/// that may have none, `may_fault` is set.
Interval on_intervals(Instruction instruction, Interval a, Interval b, bool& may_fault);

}  // namespace detail
}  // namespace bss
