// How the result of one of MPFR's functions gets into this thread's format.
#pragma once

#include "bss/arithmetic/mpfr.hpp"

namespace bss::detail {

/// A result that is rounded in two steps has so many bits more after the first.
inline constexpr mpfr_prec_t kGuardBits = 64;

/// Throws if MPFR's flags say that a result has left its range. It clears them.
[[gnu::cold]] void check_range();

/// What leaves the range is inexact, and is zero, infinite or at the last exponent.
[[gnu::always_inline]] inline bool may_be_outside(mpfr_srcptr x, int inexact) {
  const mpfr_exp_t exponent = x->_mpfr_exp;  // below every other for zero, an infinity and NaN
  return (exponent <= MPFR_EMIN_DEFAULT || exponent >= MPFR_EMAX_DEFAULT) && inexact != 0;
}

/// The second step, for stochastic rounding or a range of IEEE's kind. It spoils `wide`.
void round_again(Float& result, Float& wide, int inexact);

template <class Function, class... Arguments>
[[gnu::noinline]] void round_in_two_steps(Float& result, Function function,
                                          Arguments... arguments) {
  Float wide(mpfr_format.bits + kGuardBits);
  const mpfr_rnd_t mode = mpfr_format.emax != 0 ? MPFR_RNDZ : MPFR_RNDN;
  round_again(result, wide, function(wide.get(), arguments..., mode));
}

/// `function(result, arguments…, mode)` in this thread's format. The function returns 0 if it is
/// exact, as MPFR's do.
template <class Function, class... Arguments>
[[gnu::always_inline]] inline Float rounded(Function function, Arguments... arguments) {
  Float result(mpfr_format.bits);
  if (mpfr_format.two_steps) [[unlikely]] {
    round_in_two_steps(result, function, arguments...);
  } else if (may_be_outside(result.get(), function(result.get(), arguments..., mpfr_format.mode)))
      [[unlikely]] {
    check_range();
  }
  return result;
}

}  // namespace bss::detail
