// Intervals of doubles. Unlike balls they may be wide or unbounded, and their ends stay exact.
#pragma once

#include "bss/core/instruction.hpp"

namespace bss {

struct Interval {
  double low, high;
};

namespace detail {

Interval interval_of(const Given& given);

/// It holds the result for all real operands in the intervals at which there is one. For an oracle
/// that may have none, `may_fault` is set.
Interval on_intervals(Instruction instruction, Interval a, Interval b, bool& may_fault);

}  // namespace detail
}  // namespace bss
