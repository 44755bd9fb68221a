// Signs that follow from how a number was made. A sum of squares is not negative, even if nobody
// can tell whether it is zero. Its ball is cut off at zero to say so.
#pragma once

#include "bss/arithmetic/exact/history.hpp"

namespace bss::detail {

/// The sign of all of the ball where its exponents alone show that, which is quick. Otherwise 0.
inline int quick_sign(const Enclosure& x) {
  arf_srcptr middle = arb_midref(x.get());
  mag_srcptr radius = arb_radref(x.get());
  if (arf_is_special(middle) != 0 || COEFF_IS_MPZ(ARF_EXP(middle))) return 0;
  // |middle| ≥ 2^(e − 1) for its exponent e, and the radius is below 2 to its own.
  const bool is_clear =
      mag_is_special(radius) != 0 ? mag_is_zero(radius) != 0 : MAG_EXP(radius) < ARF_EXP(middle);
  if (!is_clear) return 0;
  return ARF_SGNBIT(middle) != 0 ? -1 : 1;
}

/// 1 if the ball holds nothing negative, else −1 if it holds nothing positive, else 0.
inline int side_of(const Enclosure& x) {
  if (const int sign = quick_sign(x); sign != 0) return sign;
  return arb_is_nonnegative(x.get()) != 0 ? 1 : arb_is_nonpositive(x.get()) != 0 ? -1 : 0;
}

/// Keeps only that side of zero, or both for 0.
inline void keep_side(Enclosure& x, int side) {
  if (side == 0 || arb_is_finite(x.get()) == 0) return;
  if (side < 0) arb_neg(x.get(), x.get());
  arb_nonnegative_part(x.get(), x.get());
  if (side < 0) arb_neg(x.get(), x.get());
}

/// 1 if a·b ≥ 0 since both are multiples of one number, −1 if a·b ≤ 0 for that reason, else 0.
inline int side_by_origin(const ExactNumber& a, const ExactNumber& b) {
  if (a.multiple_of != 0 && a.multiple_of == b.multiple_of) return 1;
  if (a.multiple_of != 0 && a.multiple_of == -b.multiple_of) return -1;
  // As in (x − y)·(x − y). Equal fingerprints only suggest what the histories then prove.
  const bool twins = a.fingerprint == b.fingerprint && a.history != nullptr &&
                     b.history != nullptr && same_history(*a.history, *b.history);
  return twins ? 1 : 0;
}

inline int side_of_result(Operation operation, const ExactNumber& a, const ExactNumber& b) {
  const int first = side_of(a.ball);
  const int second = side_of(b.ball);
  switch (operation) {
    case Operation::add:
      return first == second ? first : 0;
    case Operation::sub:
      return first == -second ? first : 0;
    case Operation::mul:
    case Operation::div:
      return first * second != 0 ? first * second : side_by_origin(a, b);
    case Operation::max:
    case Operation::min: {
      const int outwards = operation == Operation::max ? 1 : -1;
      if (first == outwards || second == outwards || side_by_origin(a, b) < 0) return outwards;
      return first == second ? first : 0;
    }
    case Operation::sqrt:
    case Operation::exp:
      return 1;
    default:
      return 0;
  }
}

/// Gives x, the result of the operation on a and b, what is known of its sign.
inline void infer_sign(Operation operation, ExactNumber& x, const ExactNumber& a,
                       const ExactNumber& b) {
  keep_side(x.ball, side_of_result(operation, a, b));
  if (operation != Operation::mul && operation != Operation::div) return;
  // So w·x·x is known as a square, for a weight w.
  const int first = side_of(a.ball);
  const int second = side_of(b.ball);
  if (first != 0) {
    x.multiple_of = first * b.multiple_of;
  } else if (second != 0) {
    x.multiple_of = second * a.multiple_of;
  }
}

}  // namespace bss::detail
