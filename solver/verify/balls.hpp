// What the certificates ask of Arb's magnitudes and matrices.
#pragma once

#include "bss/arithmetic/balls.hpp"

namespace smale17::detail::verify {

using namespace bss::balls;

/// An upper bound on the Frobenius distance from the midpoint of `a` to every matrix in it.
inline Mag radius(const Balls& a) {
  Mag sum;
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t k = 0; k < a.columns(); ++k) {
      for (arb_srcptr part : {acb_realref(a(i, k)), acb_imagref(a(i, k))}) {
        mag_addmul(sum, arb_radref(part), arb_radref(part));
      }
    }
  }
  mag_sqrt(sum, sum);
  return sum;
}

inline Mag power_of_two(long exponent) {
  Mag result;
  mag_set_ui_2exp_si(result, 1, exponent);
  return result;
}

/// x·2^exponent.
inline Mag shifted(Mag x, long exponent) {
  mag_mul_2exp_si(x, x, exponent);
  return x;
}

inline bool at_most(mag_srcptr x, mag_srcptr y) { return mag_cmp(x, y) <= 0; }

/// The least e with x < 2^e, clamped to ±2^30. Zero and infinity give the two ends.
inline long exponent_above(mag_srcptr x) {
  constexpr long kEnd = 1L << 30;
  if (mag_cmp_2exp_si(x, -kEnd) < 0) return -kEnd;
  if (mag_cmp_2exp_si(x, kEnd) >= 0) return kEnd;
  return fmpz_get_si(MAG_EXPREF(x));
}

/// Shallow copies of balls, which are only read.
using Gathered = std::vector<acb_struct>;

/// Hundreds of sparse equations must not take n³ operations on balls. Up to this order, Arb's own
/// routines are about as fast.
inline constexpr std::size_t kLargeMatrix = 16;

inline bool is_large_and_sparse(const Balls& M) {
  if (M.rows() <= kLargeMatrix) return false;
  std::size_t entries = 0;
  for (std::size_t i = 0; i < M.rows(); ++i) {
    for (std::size_t k = 0; k < M.columns(); ++k) entries += acb_is_zero(M(i, k)) != 0 ? 0 : 1;
  }
  return 3 * entries < M.rows() * M.columns();
}

}  // namespace smale17::detail::verify
