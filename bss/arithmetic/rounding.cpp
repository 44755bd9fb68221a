#include "bss/arithmetic/rounding.hpp"

#include <cmath>
#include <random>

namespace bss {
namespace detail {

struct Coins : std::mt19937_64 {};

namespace {

Coins& coins_of_thread() {
  // On the heap: with 2.5 kB of static thread-local storage, Python could not load the library.
  thread_local const auto engine = std::make_unique<Coins>();
  return *engine;
}

/// Makes a truncated x odd if it is inexact. Rounding that to fewer bits gives what rounding the
/// exact number would, in every mode (Boldo and Melquiond).
void make_odd(mpfr_ptr x, int inexact) {
  if (inexact == 0 || mpfr_min_prec(x) == mpfr_get_prec(x)) return;
  mpfr_signbit(x) ? mpfr_nextbelow(x) : mpfr_nextabove(x);
}

/// Stochastic rounding goes away from zero with probability (|x| − |x cut to P bits|)/ulp.
void shorten(Float& result, const Float& wide) {
  const MpfrFormat& format = mpfr_format;
  const bool stochastic = format.rounding == Rounding::stochastic;
  const int inexact = mpfr_set(result.get(), wide.get(), stochastic ? MPFR_RNDZ : format.mode);
  if (inexact == 0 || !stochastic) return;
  Float rest(kGuardBits);
  mpfr_sub(rest.get(), wide.get(), result.get(), MPFR_RNDN);
  mpfr_mul_2si(rest.get(), rest.get(), format.bits - mpfr_get_exp(result.get()), MPFR_RNDN);
  Coins& coins = format.coins != nullptr ? *format.coins : coins_of_thread();
  const double uniform = static_cast<double>(coins() >> 11U) * 0x1p-53;
  if (uniform < std::abs(mpfr_get_d(rest.get(), MPFR_RNDN))) {
    mpfr_set(result.get(), wide.get(), MPFR_RNDA);
    if (mpfr_inf_p(result.get())) check_range();
  }
}

/// A rounding toward zero ends at the largest number. Any other would give an infinity.
Float after_overflow(const Float& wide) {
  const bool is_negative = mpfr_sgn(wide.get()) < 0;
  const mpfr_rnd_t inward = is_negative ? MPFR_RNDU : MPFR_RNDD;
  if (mpfr_format.mode != MPFR_RNDZ && mpfr_format.mode != inward) too_large_for(mpfr_format);
  Float largest = largest_of(mpfr_format);
  mpfr_setsign(largest.get(), largest.get(), is_negative, MPFR_RNDN);
  return largest;
}

}  // namespace

Float largest_of(FloatFormat format) {
  Float x(format.bits);
  mpfr_set_ui(x.get(), 1, MPFR_RNDN);
  mpfr_nextbelow(x.get());
  if (format.has_top_binade) mpfr_nextbelow(x.get());
  mpfr_set_exp(x.get(), format.emax != 0 ? format.emax + 1 + (format.has_top_binade ? 1 : 0)
                                         : MPFR_EMAX_DEFAULT);
  return x;
}

void check_range() {
  const mpfr_flags_t raised = mpfr_flags_save();
  mpfr_flags_clear(MPFR_FLAGS_OVERFLOW | MPFR_FLAGS_UNDERFLOW);
  if ((raised & MPFR_FLAGS_OVERFLOW) != 0) overflowed();
  if ((raised & MPFR_FLAGS_UNDERFLOW) != 0) underflowed();
}

// MPFR's exponent is one above IEEE's.
void round_again(Float& result, Float& wide, int inexact) {
  const long emax = mpfr_format.emax;
  if (emax == 0) {
    if (inexact != 0 && is_extreme(wide.get())) check_range();
    return shorten(result, wide);
  }
  if (inexact != 0 && is_extreme(wide.get())) mpfr_clear_flags();
  make_odd(wide.get(), inexact);
  if (mpfr_zero_p(wide.get())) return;
  if (mpfr_get_exp(wide.get()) > 1 - emax) {
    if (mpfr_get_exp(wide.get()) <= emax + 2) shorten(result, wide);
    const bool fits = mpfr_regular_p(result.get()) &&
                      (mpfr_get_exp(result.get()) <= emax + 1 ||
                       mpfr_cmpabs(result.get(), largest_of(mpfr_format).get()) <= 0);
    if (!fits) result = after_overflow(wide);
    return;
  }
  // Subnormal numbers are spaced as those of the least normal binade, so round there.
  Float shift;
  mpfr_set_si_2exp(shift.get(), mpfr_sgn(wide.get()), 1 - emax, MPFR_RNDN);
  make_odd(wide.get(), mpfr_add(wide.get(), wide.get(), shift.get(), MPFR_RNDZ));
  shorten(result, wide);
  mpfr_sub(result.get(), result.get(), shift.get(), MPFR_RNDN);
}

void too_large_for(FloatFormat format) {
  throw Overflow("overflow: the number is too large for " + name(format));
}

MpfrFormat::MpfrFormat(FloatFormat format, Rounding rounding, Coins* coins)
    : FloatFormat(format),
      coins(coins),
      mode(std::array{MPFR_RNDN, MPFR_RNDZ, MPFR_RNDU, MPFR_RNDD,
                      MPFR_RNDN}[static_cast<std::size_t>(rounding)]),
      rounding(rounding),
      two_steps(rounding == Rounding::stochastic || emax != 0),
      quick(!two_steps && bits <= Float::kInlineBits) {
  if (bits < 2) throw std::invalid_argument("a machine needs at least 2 bits");
  if (emax < 0 || emax > MPFR_EMAX_DEFAULT / 2) {
    throw std::invalid_argument("a format's emax must be from 1 to 2^29 - 1");
  }
}

std::shared_ptr<Coins> new_coins(std::uint64_t seed) {
  return std::make_shared<Coins>(Coins{std::mt19937_64(seed)});
}

}  // namespace detail

void Mpfr::seed(std::uint64_t seed) { detail::coins_of_thread().seed(seed); }

std::string name(FloatFormat format) {
  for (const auto& [text, known] : kNamedFormats) {
    if (known == format) return std::string(text);
  }
  return std::to_string(format.bits) + " bits" +
         (format.emax != 0 ? " with emax " + std::to_string(format.emax) : "");
}

}  // namespace bss
