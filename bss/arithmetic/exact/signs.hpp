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
int side_of(const Enclosure& x);

/// Keeps only that side of zero, or both for 0.
void keep_side(Enclosure& x, int side);

/// Gives x, the result of the operation on a and b, what is known of its sign.
void infer_sign(Operation operation, ExactNumber& x, const ExactNumber& a, const ExactNumber& b);

}  // namespace bss::detail
