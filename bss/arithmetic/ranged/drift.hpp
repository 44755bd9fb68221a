// How far a rounded number can drift from the exact one, over ranges of the inputs.
#pragma once

#include <gmpxx.h>

#include "bss/arithmetic/format.hpp"
#include "bss/arithmetic/interval.hpp"

namespace bss::detail {

/// A number is a whole multiple of 2^quantum, and has at most `length` significant bits. A power of
/// two counts as having none, since it lengthens no product.
struct Bits {
  static Bits of(const mpq_class& q);

  double quantum = -HUGE_VAL, length = HUGE_VAL;
};

/// The numbers of a format, and the way to round to them.
struct Grid {
  bool operator==(const Grid&) const = default;
  /// Where the numbers of x go, if nothing overflows.
  Interval rounded(Interval x) const;
  bool may_overflow(Interval x) const;
  /// Whether every number of x that has such bits stays as it is.
  bool holds(Interval x, Bits bits) const;
  /// The exponent of the unit in the last place, for a number of that size.
  double quantum_at(double size) const;

  FloatFormat format;
  Rounding rounding;
};

/// One number of the exact run, and the same of a rounded run with the same steps.
struct Drift {
  /// Both runs have the same number.
  static Drift none(Interval x, Bits bits = {}) { return {x, x, {0, 0}, {0, 0}, bits}; }
  /// An operation that is not rounded. If some operands have no result, `may_fault` is set.
  static Drift after(Instruction instruction, const Drift& a, const Drift& b, bool& may_fault);
  Drift on(const Grid& grid, bool& may_overflow) const;
  /// Narrows each interval by the others, and by a range that holds both numbers.
  void narrow(Interval range);
  bool is_exact() const { return error.low == 0 && error.high == 0; }

  Interval exact{0, 0}, rounded{0, 0};
  Interval error = kWholeLine;  ///< The rounded number less the exact one.
  /// The error is such a multiple of the exact number. The whole line says nothing.
  Interval share = kWholeLine;
  Bits bits{};  ///< Of the rounded number.
};

}  // namespace bss::detail
