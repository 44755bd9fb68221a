// How the result of one of MPFR's functions gets into this thread's format.
#pragma once

#include "bss/arithmetic/mpfr.hpp"

namespace bss::detail {

/// A result that is rounded in two steps has so many bits more after the first.
inline constexpr mpfr_prec_t kGuardBits = 64;

/// Throws if MPFR's flags say that a result has left its range. It clears them.
[[gnu::cold]] void check_range();

/// Zero, an infinity, or at the last exponent. What leaves the range is that, and inexact.
[[gnu::always_inline]] inline bool is_extreme(mpfr_srcptr x) {
  constexpr unsigned long kLeast = MPFR_EMIN_DEFAULT + 1, kSpan = MPFR_EMAX_DEFAULT - kLeast;
  return static_cast<unsigned long>(x->_mpfr_exp) - kLeast >=
         kSpan;  // the first two have the least
}

/// The second step, for stochastic rounding or a range of IEEE's kind. It spoils `wide`.
void round_again(Float& result, Float& wide, int inexact);

template <class Function, class... Arguments>
[[gnu::noinline]] Float rounded_slowly(Function function, Arguments... arguments) {
  Float result(mpfr_format.bits);
  if (!mpfr_format.two_steps) {
    if (function(result.get(), arguments..., mpfr_format.mode) != 0 && is_extreme(result.get()))
      check_range();
    return result;
  }
  Float wide(mpfr_format.bits + kGuardBits);
  const mpfr_rnd_t mode = mpfr_format.emax != 0 ? MPFR_RNDZ : MPFR_RNDN;
  round_again(result, wide, function(wide.get(), arguments..., mode));
  return result;
}

/// For a format that is `quick`.
template <class Function, class... Arguments>
[[gnu::always_inline]] inline Float rounded_quickly(const MpfrFormat& format, Function function,
                                                    Arguments... arguments) {
  return Float(
      format.bits, [&](mpfr_ptr x) __attribute__((always_inline)) {
        const int inexact = function(x, arguments..., format.mode);
        if (__builtin_expect(is_extreme(x), 0) && inexact != 0) check_range();
      });
}

/// `function(result, arguments…, mode)` in this thread's format. The function returns 0 if it is
/// exact, as MPFR's do.
template <class Function, class... Arguments>
[[gnu::always_inline]] inline Float rounded(Function function, Arguments... arguments) {
  if (!mpfr_format.quick) [[unlikely]] {
    return rounded_slowly(function, arguments...);
  }
  return rounded_quickly(mpfr_format, function, arguments...);
}

}  // namespace bss::detail
