// What a rounded number carries so that it knows which lines have cost it its bits: the value that
// exact arithmetic gives along the same branches.
#pragma once

#include <cmath>
#include <vector>

#include "bss/arithmetic/ball.hpp"

namespace bss::detail {

/// A number has lost b bits if its relative error is 2^b times the format's unit. Each operation
/// answers for what its result has lost beyond the operand whose error weighs most.
struct Shadow {
  struct Setting {
    long bits, ball_bits;  ///< Of the format, and of the exact values.
  };
  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local Setting setting{};

  Enclosure exact;
  double error = -HUGE_VAL;  ///< log₂ of the absolute error.
  double lost = 0;
  std::vector<std::pair<Place, double>> by_line{};  ///< Their sum is `lost`.

  static Shadow loaded(const Given& given, const Float& value);
  template <Arithmetic A>
  static Shadow after(Instruction instruction, const Float& value, const Shadow& a, const Shadow& b,
                      const Shadow& c) {
    return computed(instruction, value, a, b, c);
  }
  template <Arithmetic A>
  static void compared(const Shadow& /*a*/, const Shadow& /*b*/) {}
  static Shadow either(const Shadow& chosen, const Shadow& /*other*/) { return chosen; }
  /// Fills in what the value has lost against `exact`, beyond the operand `source`.
  void weigh(const Float& value, const Shadow& source);

 private:
  static Shadow computed(Instruction instruction, const Float& value, const Shadow& a,
                         const Shadow& b, const Shadow& c);
};

}  // namespace bss::detail
