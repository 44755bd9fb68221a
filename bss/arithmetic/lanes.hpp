// W doubles a register, one run to a lane, each bit for bit the run on Double.
//
// Lanes<4> wants -mavx2 -mfma and Lanes<8> wants -mavx512f -mavx512dq. Keep each width to
// translation units with the same flags.
#pragma once

#include <cstddef>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include "bss/arithmetic/double.hpp"

namespace bss {
namespace detail {

template <std::size_t W>
struct Vectors {
  using Doubles [[gnu::vector_size(8 * W)]] = double;
  using Integers [[gnu::vector_size(8 * W)]] = std::int64_t;
};

}  // namespace detail

/// A fault cannot stop one lane alone, so it leaves an infinity or a NaN there instead.
/// An operation is charged once, whatever W is.
template <std::size_t W>
struct Lanes {
  using Register = typename detail::Vectors<W>::Doubles;
  using Mask = typename detail::Vectors<W>::Integers;
  static constexpr bool counted = true;
  static constexpr std::size_t width = W;

  static Register broadcast(double x) { return x - Register{}; }
  static Register from_integer(long k) { return broadcast(static_cast<double>(k)); }

  static Register add(Register a, Register b) { return a + b; }
  static Register sub(Register a, Register b) { return a - b; }
  static Register neg(Register a) { return -a; }
  static Register mul(Register a, Register b) { return a * b; }
  static Register div(Register a, Register b) { return a / b; }
  static Register sqrt(Register a) {
#if defined(__AVX512F__)
    if constexpr (W == 8) return _mm512_maskz_sqrt_pd(0xff, a);
#endif
#if defined(__AVX__)
    if constexpr (W == 4) return _mm256_sqrt_pd(a);
#endif
#if defined(__SSE2__)
    if constexpr (W == 2) return _mm_sqrt_pd(a);
#endif
    for (std::size_t k = 0; k < W; ++k) a[k] = __builtin_sqrt(a[k]);
    return a;
  }
  static Mask less(Register a, Register b) { return a < b; }
  static Register max(Register a, Register b) { return a < b ? b : a; }
  static Register select(Mask mask, Register a, Register b) { return mask ? a : b; }
  static bool any(Mask mask) {
#if defined(__AVX512DQ__)
    if constexpr (W == 8) return _mm512_movepi64_mask(reinterpret_cast<__m512i>(mask)) != 0;
#endif
    std::int64_t found = 0;
    for (std::size_t k = 0; k < W; ++k) found |= mask[k];
    return found != 0;
  }

  /// a·b + c, rounded once. Not an operation of the machine: wider arithmetics are built on it.
  static Register fma(Register a, Register b, Register c) {
#if defined(__AVX512F__)
    if constexpr (W == 8) return _mm512_fmadd_pd(a, b, c);
#endif
#if defined(__FMA__)
    if constexpr (W == 4) return _mm256_fmadd_pd(a, b, c);
#endif
    for (std::size_t k = 0; k < W; ++k) a[k] = __builtin_fma(a[k], b[k], c[k]);
    return a;
  }

  static void cos_sin(Register x, Register& cos, Register& sin) {
    Register cosines{};
    Register sines{};
    for (std::size_t k = 0; k < W; ++k) {
      double c = 0;
      double s = 0;
      Double::cos_sin(x[k], c, s);
      cosines[k] = c;
      sines[k] = s;
    }
    cos = cosines;
    sin = sines;
  }
};

}  // namespace bss
