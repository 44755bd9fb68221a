// A rounded format whose every number carries what exact arithmetic gives along the same branches,
// and so knows which lines have cost it its bits.
#pragma once

#include <utility>
#include <vector>

#include "python/core/format.hpp"
#include "python/core/sites.hpp"

namespace smale17::python {

/// `rounded` has `bits` bits, and the exact values are balls of `ball_bits`. The machine must count
/// lines.
std::unique_ptr<Format> shadow_format(std::unique_ptr<Format> rounded, long bits, long ball_bits);

/// A number has lost b bits if its relative error is 2^b times the format's unit. Each operation
/// answers for what its result has lost beyond the operand whose error weighs most.
struct Loss {
  /// log₂ of the absolute error.
  double error;
  /// Their sum is what the number has lost.
  std::vector<std::pair<const Site*, double>> by_site;
};
/// Of a register of a shadow format.
Loss loss_of(const Register& x);

}  // namespace smale17::python
