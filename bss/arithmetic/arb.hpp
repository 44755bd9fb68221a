// The one place that includes Arb, which FLINT 3 moved under <flint/>.
#pragma once

// FLINT declares its GMP and MPFR conversions only if these come first.
#include <gmp.h>
#include <mpfr.h>

#if __has_include(<flint/arb.h>)
#include <flint/acb.h>
#include <flint/acb_mat.h>
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_mat.h>
#else
#include <acb.h>
#include <acb_mat.h>
#include <arb.h>
#include <arb_hypgeom.h>
#include <arb_mat.h>
#endif
#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>

namespace bss::detail {

// Divisions to use in place of Arb's. From 24,000 bits, FLINT 3.0 to 3.2 built with AVX2 or NEON
// divide by Newton's method, which gives NaN for a dividend whose midpoint is zero.

inline void divide(arb_ptr z, arb_srcptr x, arb_srcptr y, slong bits) {
  // The quotient's midpoint is then zero too, and few bits give its radius.
  arb_div(z, x, y, arf_is_zero(arb_midref(x)) != 0 ? FLINT_MIN(bits, 64) : bits);
}

/// `y` is no part of `z`.
inline void divide(acb_ptr z, acb_srcptr x, arb_srcptr y, slong bits) {
  divide(acb_realref(z), acb_realref(x), y, bits);
  divide(acb_imagref(z), acb_imagref(x), y, bits);
}

inline void divide(acb_mat_struct* z, const acb_mat_struct* x, arb_srcptr y, slong bits) {
  for (slong i = 0; i < acb_mat_nrows(x); ++i) {
    for (slong j = 0; j < acb_mat_ncols(x); ++j) {
      divide(acb_mat_entry(z, i, j), acb_mat_entry(x, i, j), y, bits);
    }
  }
}

inline void divide(acb_ptr z, acb_srcptr x, acb_srcptr y, slong bits) {
  acb_t quotient;
  acb_init(quotient);
  acb_div(quotient, x, y, bits);
  if (acb_is_finite(quotient) == 0) {  // an inverse divides no ball with a midpoint of zero
    acb_inv(quotient, y, bits);
    acb_mul(quotient, quotient, x, bits);
  }
  acb_swap(z, quotient);
  acb_clear(quotient);
}

}  // namespace bss::detail
