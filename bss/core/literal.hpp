// C++'s own numbers as registers. Each keeps its value, and is rounded once.
#pragma once

#include <gmpxx.h>

#include <limits>

#include "bss/core/concept.hpp"
#include "bss/core/fault.hpp"

namespace bss::detail {

#if defined(__SIZEOF_INT128__)
__extension__ using LongestSigned = __int128;
__extension__ using Longest = unsigned __int128;
#else
using LongestSigned = long long;
using Longest = unsigned long long;
#endif

template <class T>
concept Literal =
    std::is_arithmetic_v<T> || std::same_as<T, Longest> || std::same_as<T, LongestSigned>;

/// ±mantissa·2^exponent.
struct Dyadic {
  bool negative;
  Longest mantissa;
  long exponent;

  /// Throws Fault for an infinity or a NaN.
  static Dyadic of(long double x);
  mpq_class rational() const;
};

/// 2^exponent, by products that are all exact. Nothing is charged.
template <Arithmetic A>
typename A::Register power_of_two(long exponent) {
  auto power = A::from_integer(1);
  auto square = exponent < 0 ? A::div(power, A::from_integer(2)) : A::from_integer(2);
  for (long rest = exponent < 0 ? -exponent : exponent; rest > 0; rest /= 2) {
    if (rest % 2 != 0) power = A::mul(power, square);
    if (rest > 1) square = A::mul(square, square);
  }
  return power;
}

template <Arithmetic A>
typename A::Register from_dyadic(const Dyadic& x) {
  if constexpr (Scalar<A>) {
    return A::from_rational(x.rational().get_mpq_t());
  } else {  // lanes load no rational, so the number is joined from pieces that a double holds
    constexpr int kPiece = 52;
    auto sum = A::from_integer(0);
    long exponent = x.exponent;
    for (Longest rest = x.mantissa; rest != 0; rest >>= kPiece, exponent += kPiece) {
      const auto piece = static_cast<long>(rest & ((Longest{1} << kPiece) - 1));
      sum = A::add(sum, A::mul(A::from_integer(piece), power_of_two<A>(exponent)));
    }
    return x.negative ? A::neg(sum) : sum;
  }
}

/// Just the binary number that x holds.
template <Arithmetic A, std::floating_point T>
typename A::Register from_bits(T x) {
  if constexpr (!std::same_as<T, long double> && requires { A::from_double(1.0); }) {
    if (__builtin_isfinite(x)) return A::from_double(x);
  }
  return from_dyadic<A>(Dyadic::of(x));
}

struct Strays;
/// If set, the floats of code on Real<Exact> and Real<Mpfr> are strays of that machine.
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Strays* template_strays = nullptr;
mpq_srcptr meaning_in_templates(long double x);

template <Arithmetic A, Literal T>
typename A::Register from_literal(T x) {
  using Long = std::numeric_limits<long>;
  if constexpr (std::floating_point<T> && requires { A::from_stray(1.0L); }) {
    return A::from_stray(x);
  } else if constexpr (std::floating_point<T>) {
    if constexpr (requires { A::has_strays; }) {
      if (template_strays != nullptr) [[unlikely]] {
        if (mpq_srcptr decimal = meaning_in_templates(x)) return A::from_rational(decimal);
      }
    }
    return from_bits<A>(x);
  } else if constexpr (sizeof(T) < sizeof(long) || (sizeof(T) == sizeof(long) && T(-1) < T(1))) {
    return A::from_integer(static_cast<long>(x));
  } else {
    const bool negative = x < T(1) && x != T(0);
    const Longest size = negative ? -static_cast<Longest>(x) : static_cast<Longest>(x);
    if (size <= static_cast<Longest>(Long::max())) [[likely]] {
      return A::from_integer(static_cast<long>(x));
    }
    return from_dyadic<A>({negative, size, 0});
  }
}

}  // namespace bss::detail
