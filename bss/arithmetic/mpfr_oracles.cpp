// The elementary functions of Mpfr. Each is the true value, rounded once.
#include <mpc.h>

#include <algorithm>

#include "bss/arithmetic/ball.hpp"
#include "bss/arithmetic/rounding.hpp"
#include "bss/core/execute.hpp"

namespace bss {
namespace {

using detail::rounded;

/// x·2^exponent, for an exponent that may be far outside MPFR's range.
int scale(mpfr_ptr x, long exponent, mpfr_rnd_t mode) {
  constexpr long kFar = 4L * MPFR_EMAX_DEFAULT;
  return mpfr_mul_2si(x, x, std::clamp(exponent, -kFar, kFar), mode);
}

/// Rounds what `formula()` encloses, with more bits until its ball is narrow enough to tell how
/// (Ziv's method). The number must be exact as a ball, or else be no binary fraction.
template <class Formula>
int round_enclosed(mpfr_ptr x, const Formula* formula, mpfr_rnd_t mode) {
  for (long bits = mpfr_get_prec(x) + 32; bits <= 4 * kLongestRegister; bits *= 2) {
    const Mpfr::Precision precision(bits);
    Enclosure ball = (*formula)();
    if (arb_is_zero(ball.get()) != 0) return mpfr_set_ui(x, 0, mode);
    if (arb_is_finite(ball.get()) == 0 || arb_contains_zero(ball.get()) != 0) continue;
    const long exponent = arf_abs_bound_lt_2exp_si(arb_midref(ball.get()));
    fmpz shift = 0;
    fmpz_neg(&shift, ARF_EXPREF(arb_midref(ball.get())));
    arb_mul_2exp_fmpz(ball.get(), ball.get(), &shift);
    fmpz_clear(&shift);
    const bool exact = arb_is_exact(ball.get()) != 0;
    if (!exact && arb_can_round_mpfr(ball.get(), mpfr_get_prec(x), mode) == 0) continue;
    const int inexact = arf_get_mpfr(x, arb_midref(ball.get()), mode) | (exact ? 0 : 1);
    return scale(x, exponent, mode) | inexact;
  }
  throw Overflow("overflow: the oracle would need too many bits");
}

template <class Formula>
Float rounded_formula(const Formula& formula) {
  return rounded(round_enclosed<Formula>, &formula);
}

/// Reducing x modulo π takes as many bits of π as x has before its point.
void need_angle(const Float& x) {
  if (mpfr_regular_p(x.get()) && mpfr_get_exp(x.get()) > kLongestRegister) {
    throw Overflow("overflow: the angle is too large");
  }
}

/// The machine has one zero, so the negative axis has the argument π.
mpfr_srcptr unsigned_zero(const Float& x) {
  static const Float zero;
  return mpfr_zero_p(x.get()) ? zero.get() : x.get();
}

int log_of_gamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t mode) {
  int sign = 0;
  return mpfr_lgamma(result, &sign, x, mode);
}

Float power(const Float& x, const Float& y) {
  if (mpfr_zero_p(x.get()) && mpfr_sgn(y.get()) < 0) detail::divided_by_zero();
  if (mpfr_sgn(x.get()) < 0 && mpfr_integer_p(y.get()) == 0) detail::outside_domain("pow");
  return rounded(mpfr_pow, x.get(), y.get());
}

}  // namespace

Float Mpfr::load(const Given& given) {
  switch (given.form) {
    case Given::Form::integer:
      return from_integer(given.k);
    case Given::Form::floating:
      return from_double(given.x);
    case Given::Form::pi:
      return pi();
    case Given::Form::rational:
      return rounded([&](mpfr_ptr x, mpfr_rnd_t mode) {
        const int inexact = mpfr_set_q(x, given.q, mode);
        return scale(x, given.k, mode) | inexact;
      });
    default:
      return rounded_formula([&] { return detail::Composed<Ball>::of_turn(given); });
  }
}

Float Mpfr::oracle(Instruction oracle, const Float& a, const Float& b) {
  using I = Instruction;
  if (oracle == I::pow) return power(a, b);
  if (oracle == I::atan2) return atan2(a, b);
  if (oracle >= I::exp_re) {
    if (oracle != I::log_re) need_angle(oracle <= I::exp_im ? b : a);
    return rounded_formula([&] {
      return detail::Composed<Ball>::oracle(oracle, Ball::around(a, {}), Ball::around(b, {}));
    });
  }
  if (oracle >= I::cos && oracle <= I::tan) need_angle(a);
  if ((oracle == I::log || oracle == I::log2 || oracle == I::log10) && mpfr_sgn(a.get()) <= 0) {
    detail::no_logarithm();
  }
  detail::need_domain<Mpfr>(oracle, a);
  constexpr std::array kFunctions{mpfr_exp,   mpfr_log,     mpfr_cos,   mpfr_sin,   mpfr_tan,
                                  mpfr_asin,  mpfr_acos,    mpfr_atan,  mpfr_sinh,  mpfr_cosh,
                                  mpfr_tanh,  mpfr_asinh,   mpfr_acosh, mpfr_atanh, mpfr_exp2,
                                  mpfr_expm1, mpfr_log2,    mpfr_log10, mpfr_log1p, mpfr_cbrt,
                                  mpfr_gamma, log_of_gamma, mpfr_erf,   mpfr_erfc};
  return rounded(kFunctions[oracle_index(oracle)], a.get());
}

Float Mpfr::atan2(const Float& y, const Float& x) {
  return rounded(mpfr_atan2, unsigned_zero(y), unsigned_zero(x));
}

// MPC gives both parts of exp(ix) for little more than the time of one.
void Mpfr::cos_sin(const Float& x, Float& cos, Float& sin) {
  const detail::MpfrFormat& format = detail::mpfr_format;
  Float c(format.bits);
  Float s(format.bits);
  if (format.two_steps) {
    c = oracle(Instruction::cos, x, x);
    s = oracle(Instruction::sin, x, x);
  } else {
    const Float zero;
    const __mpc_struct ix{{*zero.get()}, {*x.get()}};  // it shares their limbs
    mpc_t w;
    mpc_init2(w, format.bits);
    mpc_exp(w, &ix, MPC_RND(format.mode, format.mode));
    mpfr_set(c.get(), mpc_realref(w), MPFR_RNDN);
    mpfr_set(s.get(), mpc_imagref(w), MPFR_RNDN);
    mpc_clear(w);
  }
  cos = std::move(c);
  sin = std::move(s);
}

}  // namespace bss
