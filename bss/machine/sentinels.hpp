// An infinity or a NaN that was loaded. On every machine its cell holds a double.
#pragma once

#include <cmath>

#include "bss/machine/cell.hpp"

namespace bss::detail {

/// 0 if the cell holds a real number.
inline double sentinel_in(const Cell& x) {
  const auto* value = std::get_if<double>(&x);
  return value != nullptr && !std::isfinite(*value) ? *value : 0;
}

// For operands of which some are sentinels. The answers are those of floats, but no NaN is made.
bool less_with_sentinel(const Cell& a, const Cell& b);
Cell execute_with_sentinel(Registers registers, Instruction instruction, const Cell& a,
                           const Cell& b, const Cell& c);

}  // namespace bss::detail
