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

#include <utility>

namespace bss::detail {

inline void init(fmpz* x) { fmpz_init(x); }
inline void init(fmpq* x) { fmpq_init(x); }
inline void init(mag_ptr x) { mag_init(x); }
inline void init(arb_ptr x) { arb_init(x); }
inline void init(acb_ptr x) { acb_init(x); }
inline void clear(fmpz* x) { fmpz_clear(x); }
inline void clear(fmpq* x) { fmpq_clear(x); }
inline void clear(mag_ptr x) { mag_clear(x); }
inline void clear(arb_ptr x) { arb_clear(x); }
inline void clear(acb_ptr x) { acb_clear(x); }
inline void assign(fmpz* x, const fmpz* y) { fmpz_set(x, y); }
inline void assign(fmpq* x, const fmpq* y) { fmpq_set(x, y); }
inline void assign(mag_ptr x, mag_srcptr y) { mag_set(x, y); }
inline void assign(arb_ptr x, arb_srcptr y) { arb_set(x, y); }
inline void assign(acb_ptr x, acb_srcptr y) { acb_set(x, y); }

/// One of FLINT's numbers with value semantics, zero at first.
template <class Struct>
class Owned {
 public:
  Owned() { init(value_); }
  Owned(const Owned& other) : Owned() { assign(value_, other.value_); }
  Owned(Owned&& other) noexcept : Owned() { std::swap(value_, other.value_); }
  Owned& operator=(Owned other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Owned() { clear(value_); }

  Struct* get() { return value_; }
  const Struct* get() const { return value_; }
  operator Struct*() { return value_; }
  operator const Struct*() const { return value_; }
  Struct* operator->() { return value_; }
  const Struct* operator->() const { return value_; }

 private:
  Struct value_[1];
};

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
  Owned<acb_struct> quotient;
  acb_div(quotient, x, y, bits);
  if (acb_is_finite(quotient) == 0) {  // an inverse divides no ball with a midpoint of zero
    acb_inv(quotient, y, bits);
    acb_mul(quotient, quotient, x, bits);
  }
  acb_swap(z, quotient);
}

}  // namespace bss::detail
