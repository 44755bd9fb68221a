#include "python/core/rounded_format.hpp"

#include <mpc.h>

#include <cstdlib>
#include <utility>

namespace smale17::python {
namespace {

using bss::Float;
using bss::Rounding;

/// A result that is rounded in two steps has so many bits more after the first.
constexpr long kGuard = 64;

std::uint64_t formats_made = 0;

/// Zero, or so near an end of MPFR's range that it may be what is left of a number outside it.
bool suspect(mpfr_srcptr x) {
  return !mpfr_regular_p(x) || std::abs(mpfr_get_exp(x)) >= MPFR_EMAX_DEFAULT - 1;
}

void check_flags() {
  if (mpfr_overflow_p() != 0) {
    throw bss::Overflow("overflow: the number is outside MPFR's range of exponents");
  }
  if (mpfr_underflow_p() != 0) {
    throw bss::Underflow("underflow: the number is outside MPFR's range of exponents");
  }
}

/// Makes a truncated x odd if it is inexact. Rounding that to fewer bits gives what rounding the
/// exact number would, in every mode (Boldo and Melquiond).
void make_odd(mpfr_ptr x, int inexact) {
  if (inexact == 0 || mpfr_min_prec(x) == mpfr_get_prec(x)) return;
  mpfr_signbit(x) ? mpfr_nextbelow(x) : mpfr_nextabove(x);
}

class RoundedFormat final : public Format {
 public:
  explicit RoundedFormat(Rounded description)
      : as_(std::move(description)),
        direct_(as_.emax == 0 && as_.rounding != Rounding::stochastic),
        mode_(std::array{MPFR_RNDN, MPFR_RNDZ, MPFR_RNDU, MPFR_RNDD,
                         MPFR_RNDN}[static_cast<std::size_t>(as_.rounding)]) {}

  std::string name() const override { return as_.name; }

  // A thread has one generator. A machine that gets it back seeds it anew, so as not to repeat
  // itself.
  void begin_turn() override {
    if (as_.rounding != Rounding::stochastic || !as_.seed) return;
    constexpr std::uint64_t kStride = 0x9e3779b97f4a7c15;  // far from the seeds that people choose
    thread_local std::uint64_t holder = 0;
    if (std::exchange(holder, serial_) == serial_) return;
    bss::Mpfr::seed(std::exchange(*as_.seed, *as_.seed + kStride));
  }

  Register from_integer(long k) override { return rounded(mpfr_set_si, k); }
  Register from_double(double x) override { return rounded(mpfr_set_d, x); }
  Register from_rational(mpq_srcptr q, long exponent) override {
    return rounded([&](mpfr_ptr x, mpfr_rnd_t mode) {
      const int inexact = mpfr_set_q(x, q, mode);
      return mpfr_mul_2si(x, x, exponent, mode) | inexact;
    });
  }
  Register pi() override { return rounded(mpfr_const_pi); }

  Register add(In a, In b) override { return rounded(mpfr_add, of(a), of(b)); }
  Register sub(In a, In b) override { return rounded(mpfr_sub, of(a), of(b)); }
  Register neg(In a) override { return rounded(mpfr_neg, of(a)); }
  Register mul(In a, In b) override { return rounded(mpfr_mul, of(a), of(b)); }
  Register div(In a, In b) override {
    if (mpfr_zero_p(of(b))) bss::detail::divided_by_zero();
    return rounded(mpfr_div, of(a), of(b));
  }
  Register sqrt(In a) override {
    if (mpfr_sgn(of(a)) < 0) bss::detail::negative_root();
    return rounded(mpfr_sqrt, of(a));
  }
  bool less(In a, In b) override { return bss::Mpfr::less(a.value, b.value); }

  Register oracle(Oracle function, In x) override {
    if (function == Oracle::log && mpfr_sgn(of(x)) <= 0) bss::detail::no_logarithm();
    if (function == Oracle::cos || function == Oracle::sin) need_angle(x);
    constexpr std::array kFunctions{mpfr_exp, mpfr_log, mpfr_cos, mpfr_sin};
    return rounded(kFunctions[static_cast<std::size_t>(function)], of(x));
  }
  Register argument(In x, In y) override { return rounded(mpfr_atan2, of(y), of(x)); }
  Parts complex_oracle(Oracle function, In x, In y) override {
    if (function != Oracle::log) {
      need_angle(function == Oracle::exp ? y : x);
    } else if (mpfr_zero_p(of(x)) && mpfr_zero_p(of(y))) {
      bss::detail::no_logarithm();
    }
    // The machine has one zero, so the negative axis has the argument π.
    const Float zero;
    const __mpc_struct z{{*of(x)}, {mpfr_zero_p(of(y)) ? *zero.get() : *of(y)}};
    constexpr std::array kFunctions{mpc_exp, mpc_log, mpc_cos, mpc_sin};
    return by_mpc(kFunctions[static_cast<std::size_t>(function)], &z);
  }
  Parts root_of_unity(long k, long n) override { return by_mpc(mpc_rootofunity, n, k); }

  long read_out(In x, mpq_ptr q) override {
    mpq_set_ui(q, 0, 1);
    return mpfr_zero_p(of(x)) ? 0 : mpfr_get_z_2exp(mpq_numref(q), of(x));
  }
  std::string digits(In x) override { return digits_of(x.value); }
  long length(In x) override { return mpfr_get_prec(of(x)); }
  long magnitude(In x) override { return mpfr_regular_p(of(x)) ? mpfr_get_exp(of(x)) : 0; }

 private:
  static mpfr_srcptr of(In x) { return x.value.get(); }

  /// Reducing x modulo π takes as many bits of π as x has before its point.
  void need_angle(In x) {
    if (magnitude(x) > kLongestRegister) throw bss::Overflow("overflow: the angle is too large");
  }

  /// `function(result, arguments…, mode)` in this format.
  template <class Function, class... Arguments>
  Register rounded(Function function, Arguments... arguments) {
    Register result{Float(direct_ ? as_.bits : as_.bits + kGuard), {}};
    mpfr_ptr x = result.value.get();
    const mpfr_rnd_t mode = as_.emax == 0 ? mode_ : MPFR_RNDZ;
    const int inexact = function(x, arguments..., mode);
    if (inexact != 0 && suspect(x)) [[unlikely]] {
      mpfr_clear_flags();
      function(x, arguments..., mode);
      if (as_.emax == 0) check_flags();
    }
    if (!direct_) {
      if (as_.emax != 0) make_odd(x, inexact);
      result.value = narrowed(std::move(result.value));
    }
    return result;
  }

  template <class Function, class... Arguments>
  Parts by_mpc(Function function, Arguments... arguments) {
    mpc_t w;
    mpc_init2(w, as_.bits + kGuard);
    mpfr_clear_flags();
    const int inexact = function(w, arguments..., MPC_RNDZZ);
    const bool outside = (MPC_INEX_RE(inexact) != 0 && suspect(mpc_realref(w))) ||
                         (MPC_INEX_IM(inexact) != 0 && suspect(mpc_imagref(w)));
    Float re(as_.bits + kGuard);
    Float im(as_.bits + kGuard);
    mpfr_set(re.get(), mpc_realref(w), MPFR_RNDN);
    mpfr_set(im.get(), mpc_imagref(w), MPFR_RNDN);
    mpc_clear(w);
    if (outside && as_.emax == 0) check_flags();
    make_odd(re.get(), MPC_INEX_RE(inexact));
    make_odd(im.get(), MPC_INEX_IM(inexact));
    return {Register{narrowed(std::move(re)), {}}, Register{narrowed(std::move(im)), {}}};
  }

  /// A number of kGuard bits more, in this format. MPFR's exponent is one above IEEE's.
  Float narrowed(Float wide) const {
    const bss::Mpfr::Precision precision(as_.bits, as_.rounding);
    if (as_.emax == 0 || mpfr_zero_p(wide.get())) return bss::Mpfr::round(wide);
    if (mpfr_get_exp(wide.get()) > as_.emax + 1) overflow();
    if (mpfr_get_exp(wide.get()) > 1 - as_.emax) {
      Float x = bss::Mpfr::round(wide);
      if (mpfr_get_exp(x.get()) > as_.emax + 1) overflow();
      return x;
    }
    // Subnormal numbers are spaced as those of the least normal binade, so round there.
    Float shift;
    mpfr_set_si_2exp(shift.get(), mpfr_sgn(wide.get()), 1 - as_.emax, MPFR_RNDN);
    make_odd(wide.get(), mpfr_add(wide.get(), wide.get(), shift.get(), MPFR_RNDZ));
    Float x = bss::Mpfr::round(wide);
    mpfr_sub(x.get(), x.get(), shift.get(), MPFR_RNDN);
    return x;
  }

  [[noreturn]] void overflow() const {
    throw bss::Overflow("overflow: the number is too large for " + as_.name);
  }

  Rounded as_;
  /// MPFR rounds by itself.
  const bool direct_;
  const mpfr_rnd_t mode_;
  const std::uint64_t serial_ = ++formats_made;
};

}  // namespace

std::unique_ptr<Format> rounded_format(const Rounded& description) {
  return std::make_unique<RoundedFormat>(description);
}

}  // namespace smale17::python
