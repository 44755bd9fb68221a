// Hardware doubles.
#pragma once

#include <cmath>
#include <cstdint>

#include "bss/arithmetic/concept.hpp"
#include "bss/fault.hpp"

namespace bss {

struct Double : detail::ScalarBase<double> {
  static double from_integer(long k) { return static_cast<double>(k); }
  static double from_rational(mpq_srcptr q);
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
  static double atan2(double y, double x) { return std::atan2(y, x); }
  static double floor(double x) { return std::floor(x); }
  static std::uint64_t digest(double integer);
};

}  // namespace bss
