// Signs that follow from how a number was made. A sum of squares is not negative, even if nobody
// can tell whether it is zero. Its ball is cut off at zero to say so.
#pragma once

#include "bss/arithmetic/exact/history.hpp"

namespace bss::detail {

/// By the exponents alone, which is quick. If it is false, the ball shows the sign.
inline bool may_hold_zero(const Enclosure& x) {
  const fmpz middle = ARF_EXP(arb_midref(x.get()));
  const fmpz radius = MAG_EXP(arb_radref(x.get()));
  return arb_is_exact(x.get()) == 0 &&
         (radius >= middle || COEFF_IS_MPZ(middle) || arf_is_special(arb_midref(x.get())) != 0);
}

/// 1 if the ball holds nothing negative, else −1 if it holds nothing positive, else 0.
int side_of(const Enclosure& x);

/// Keeps only that side of zero, or both for 0.
void keep_side(Enclosure& x, int side);

/// Gives x, the result of the operation on a and b, what is known of its sign.
void infer_sign(Operation operation, ExactNumber& x, const ExactNumber& a, const ExactNumber& b);

}  // namespace bss::detail
