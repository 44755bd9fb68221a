#include "bss/arithmetic/mpfr.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <ostream>
#include <random>
#include <stdexcept>
#include <string>

#include "bss/arithmetic/mpc_oracles.hpp"

namespace bss {
namespace {

using detail::mpfr_format;

std::mt19937_64& coins() {
  // On the heap: with 2.5 kB of static thread-local storage, Python could not load the library.
  thread_local const auto engine = std::make_unique<std::mt19937_64>();
  return *engine;
}

std::size_t limbs_for(mpfr_prec_t bits) { return mpfr_custom_get_size(bits) / sizeof(mp_limb_t); }

/// The operation is run again for its flags, since they are sticky and slow to clear.
template <class Operation>
[[gnu::noinline, gnu::cold]] void check_range(mpfr_ptr x, mpfr_rnd_t mode, Operation operation) {
  const mpfr_flags_t before = mpfr_flags_save();
  mpfr_clear_flags();
  operation(x, mode);
  const mpfr_flags_t raised = mpfr_flags_save();
  mpfr_flags_set(before);
  if ((raised & MPFR_FLAGS_OVERFLOW) != 0) detail::overflowed();
  if ((raised & MPFR_FLAGS_UNDERFLOW) != 0) detail::underflowed();
}

/// What leaves the range is inexact, and is zero, infinite or at the last exponent.
[[gnu::always_inline]] inline bool may_be_outside(mpfr_srcptr x, int inexact) {
  const mpfr_exp_t exponent = x->_mpfr_exp;  // below every other for zero, an infinity and NaN
  return (exponent <= MPFR_EMIN_DEFAULT || exponent >= MPFR_EMAX_DEFAULT) && inexact != 0;
}

/// Rounds away from zero with probability (|x| − |x cut to P bits|)/ulp, known to 64 bits.
template <class Operation>
[[gnu::noinline]] void round_stochastically(Float& result, Operation operation) {
  constexpr mpfr_prec_t kGuard = 64;
  Float wide(mpfr_format.bits + kGuard);
  if (may_be_outside(wide.get(), operation(wide.get(), MPFR_RNDN))) {
    check_range(wide.get(), MPFR_RNDN, operation);
  }
  if (mpfr_set(result.get(), wide.get(), MPFR_RNDZ) == 0) return;
  Float rest(kGuard);
  mpfr_sub(rest.get(), wide.get(), result.get(), MPFR_RNDN);
  mpfr_mul_2si(rest.get(), rest.get(), mpfr_format.bits - mpfr_get_exp(result.get()), MPFR_RNDN);
  const double uniform = static_cast<double>(coins()() >> 11U) * 0x1p-53;
  if (uniform < std::abs(mpfr_get_d(rest.get(), MPFR_RNDN))) {
    mpfr_set(result.get(), wide.get(), MPFR_RNDA);
    if (mpfr_inf_p(result.get())) detail::overflowed();
  }
}

/// `function(result, arguments…, mode)` in this thread's format.
template <class Function, class... Arguments>
[[gnu::always_inline]] inline Float rounded(Function function, Arguments... arguments) {
  Float result(mpfr_format.bits);
  // Made only on the rare paths, so that the usual one keeps its arguments in registers.
  const auto again = [&] {
    return [=](mpfr_ptr x, mpfr_rnd_t m) { return function(x, arguments..., m); };
  };
  if (mpfr_format.stochastic) [[unlikely]] {
    round_stochastically(result, again());
  } else if (may_be_outside(result.get(), function(result.get(), arguments..., mpfr_format.mode)))
      [[unlikely]] {
    check_range(result.get(), mpfr_format.mode, again());
  }
  return result;
}

}  // namespace

mp_limb_t* Float::allocate(mpfr_prec_t bits) { return new mp_limb_t[limbs_for(bits)](); }

void Float::copy_long(const Float& other) {
  set_zero(MPFR_PREC_MIN, limbs_.data());  // so that nothing is freed if the allocation throws
  mp_limb_t* limbs = allocate(other.bits());
  std::copy_n(other.significand(), limbs_for(other.bits()), limbs);
  value_ = other.value_;
  mpfr_custom_move(&value_, limbs);
}

std::ostream& operator<<(std::ostream& out, const Float& x) {
  const auto has = [&](std::ios::fmtflags flag) { return (out.flags() & flag) != 0; };
  const int notation = (has(std::ios::fixed) ? 1 : 0) + (has(std::ios::scientific) ? 2 : 0);
  const std::string format = std::string("%") + (has(std::ios::showpos) ? "+" : "") +
                             (has(std::ios::showpoint) ? "#" : "") + ".*R" +
                             (has(std::ios::uppercase) ? "GFEA" : "gfea")[notation];
  auto digits = static_cast<int>(notation == 3 ? -1 : out.precision());
  if (digits == std::numeric_limits<int>::max()) {  // numeric_limits' max_digits10
    digits = static_cast<int>(mpfr_get_str_ndigits(10, mpfr_get_prec(x.get())));
  }
  char* text = nullptr;
  if (mpfr_asprintf(&text, format.c_str(), digits, x.get()) < 0)
    throw std::length_error("too many digits");
  const std::unique_ptr<char, void (*)(char*)> owner(text, mpfr_free_str);
  return out << text;
}

Range Mpfr::range() { return {static_cast<int>(bits()), MPFR_EMIN_DEFAULT, MPFR_EMAX_DEFAULT}; }

Mpfr::Precision::Precision(long bits, Rounding rounding) : outer_(mpfr_format) {
  set_format(bits, rounding);
}

void Mpfr::set_format(long bits, Rounding rounding) {
  if (bits < 2) throw std::invalid_argument("a machine needs at least 2 bits");
  constexpr std::array kModes{MPFR_RNDN, MPFR_RNDZ, MPFR_RNDU, MPFR_RNDD, MPFR_RNDN};
  mpfr_format = {bits, kModes[static_cast<std::size_t>(rounding)],
                 rounding == Rounding::stochastic};
}

void Mpfr::seed(std::uint64_t seed) { coins().seed(seed); }

Float Mpfr::from_integer(long k) { return rounded(mpfr_set_si, k); }
Float Mpfr::from_rational(mpq_srcptr q) { return rounded(mpfr_set_q, q); }
Float Mpfr::from_double(double x) { return rounded(mpfr_set_d, x); }
Float Mpfr::round(const Float& x) { return rounded(mpfr_set, x.get()); }
Float Mpfr::pi() { return rounded(mpfr_const_pi); }

Float Mpfr::add(const Float& a, const Float& b) { return rounded(mpfr_add, a.get(), b.get()); }
Float Mpfr::sub(const Float& a, const Float& b) { return rounded(mpfr_sub, a.get(), b.get()); }
Float Mpfr::neg(const Float& a) { return rounded(mpfr_neg, a.get()); }
Float Mpfr::mul(const Float& a, const Float& b) { return rounded(mpfr_mul, a.get(), b.get()); }

Float Mpfr::div(const Float& a, const Float& b) {
  if (mpfr_zero_p(b.get())) detail::divided_by_zero();
  return rounded(mpfr_div, a.get(), b.get());
}

Float Mpfr::sqrt(const Float& a) {
  if (mpfr_sgn(a.get()) < 0) detail::negative_root();
  return rounded(mpfr_sqrt, a.get());
}

void Mpfr::cos_sin(const Float& x, Float& cos, Float& sin) { detail::mpc_cis(x, cos, sin); }

Float Mpfr::atan2(const Float& y, const Float& x) {
  Float angle = detail::mpc_argument(y, x);
  if (mpfr_zero_p(angle.get()) && !mpfr_zero_p(y.get())) detail::underflowed();
  return angle;
}

Float Mpfr::exp(const Float& x) { return rounded(mpfr_exp, x.get()); }

Float Mpfr::log(const Float& x) {
  if (mpfr_sgn(x.get()) <= 0) detail::no_logarithm();
  return rounded(mpfr_log, x.get());
}

Float Mpfr::floor(const Float& x) { return rounded(mpfr_rint_floor, x.get()); }

std::uint64_t Mpfr::digest(const Float& integer) {
  mpz_t z;
  mpz_init(z);
  mpfr_get_z(z, integer.get(), MPFR_RNDD);
  const std::uint64_t residue = mpz_fdiv_ui(z, 4294967291UL);
  mpz_clear(z);
  return residue;
}

}  // namespace bss
