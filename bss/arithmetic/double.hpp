// Hardware doubles.
#pragma once

#include <cmath>
#include <limits>

#include "bss/core/fault.hpp"
#include "bss/core/instruction.hpp"

namespace bss {
namespace detail {

/// With IEEE's infinities and gradual underflow, for a hot loop that checks its own results.
struct IeeeDouble : ScalarBase<double> {
  static constexpr Range fixed_range{53, -1021, 1024};

  static double from_integer(long k) { return static_cast<double>(k); }
  static double from_rational(mpq_srcptr q);
  static double from_double(double x) { return x; }
  static double pi();
  static double to_double(double x) { return x; }

  static double add(double a, double b) { return a + b; }
  static double sub(double a, double b) { return a - b; }
  static double neg(double a) { return -a; }
  static double mul(double a, double b) { return a * b; }
  static double div(double a, double b) {
    if (b == 0) detail::divided_by_zero();
    return a / b;
  }
  static double sqrt(double a) {
    if (a < 0) detail::negative_root();
    return std::sqrt(a);
  }
  static bool less(double a, double b) { return a < b; }
  static double max(double a, double b) { return a < b ? b : a; }
  /// Not an operation of the machine: double words are built on it.
  static double fma(double a, double b, double c) {
#if defined(__x86_64__) && !defined(__FMA__)
    // A call of the library's would spill every register. Volatile keeps it behind the test.
    if (__builtin_expect(__builtin_cpu_supports("fma"), 1)) {
      __asm__ volatile("vfmadd231sd %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
      return c;
    }
#endif
    return __builtin_fma(a, b, c);
  }

  // Oracles. The lanes call this same cos_sin, so that they agree with it bit for bit.
  static void cos_sin(double x, double& cos, double& sin);
  static double atan2(double y, double x) { return std::atan2(y + 0.0, x + 0.0); }  // no −0
  static double floor(double x) { return std::floor(x); }
  static std::uint64_t digest(double integer);
};

inline double finite(double x) {
  if (!(std::abs(x) <= std::numeric_limits<double>::max())) [[unlikely]] {
    overflowed();
  }
  return x;
}

/// For a `result` that is no normal number. It may be subnormal only if no bit was lost by that.
[[gnu::cold]] void check_product(double result, double a, double b);
[[gnu::cold]] void check_quotient(double result, double a, double b);

}  // namespace detail

/// An overflow or an underflow is a fault.
struct Double : detail::IeeeDouble {
  static double from_rational(mpq_srcptr q);

  static double add(double a, double b) { return detail::finite(a + b); }
  static double sub(double a, double b) { return detail::finite(a - b); }
  static double mul(double a, double b) {
    const double product = a * b;
    if (!std::isnormal(product) && a != 0 && b != 0) detail::check_product(product, a, b);
    return product;
  }
  static double div(double a, double b) {
    const double quotient = IeeeDouble::div(a, b);
    if (!std::isnormal(quotient) && a != 0) detail::check_quotient(quotient, a, b);
    return quotient;
  }

  static double atan2(double y, double x);
  /// The others, correctly rounded.
  static double oracle(Instruction oracle, double a, double b);
  static double fused(double a, double b, double c);
};

}  // namespace bss
