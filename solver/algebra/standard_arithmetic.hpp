#pragma once

#include <gmp.h>
#include <mpfr.h>

#include <cfenv>

namespace smale17::detail {

/// While it lives, this thread's doubles round to nearest and underflow gradually, and MPFR has its
/// usual range of exponents. Seeds, double words and Arb's bounds assume that, and a host program
/// may have changed it. A new thread inherits the first and starts with the second.
class StandardArithmetic {
 public:
  StandardArithmetic() {
    std::fegetenv(&host_);
    std::fesetenv(FE_DFL_ENV);
    mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mpfr_set_emax(MPFR_EMAX_DEFAULT);
  }
  ~StandardArithmetic() {
    std::fesetenv(&host_);
    mpfr_set_emin(emin_);
    mpfr_set_emax(emax_);
  }
  StandardArithmetic(const StandardArithmetic&) = delete;
  StandardArithmetic& operator=(const StandardArithmetic&) = delete;

  /// Tries it, since C does not say that its default switches flushing to zero off.
  static bool holds() {
    const volatile double one = 1, tiny = 0x1p-60, least_normal = 0x1p-1022;
    const volatile double subnormal = least_normal / 4;
    return one + tiny == 1 && one - tiny == 1 && subnormal * 4 == least_normal;
  }

 private:
  std::fenv_t host_{};
  mpfr_exp_t emin_ = mpfr_get_emin(), emax_ = mpfr_get_emax();
};

}  // namespace smale17::detail
