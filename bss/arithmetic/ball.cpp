#include "bss/arithmetic/ball.hpp"

#include <algorithm>
#include <limits>
#include <ostream>

namespace bss {

std::ostream& operator<<(std::ostream& out, const Enclosure& x) {
  const long most = std::max(arb_bits(x.get()), Mpfr::bits());  // no midpoint has more digits
  const long digits = std::clamp<long>(out.precision(), 1, most);
  const std::unique_ptr<char, void (*)(void*)> text(arb_get_str(x.get(), digits, 0), flint_free);
  return out << text.get();
}

Enclosure Ball::from_integer(long k) {
  Enclosure result;
  arb_set_si(result.get(), k);
  return result;
}

Enclosure Ball::from_rational(mpq_srcptr q) {
  detail::Owned<fmpq> value;
  fmpq_set_mpq(value, q);
  return enclosed(arb_set_fmpq, value.get());
}

Enclosure Ball::around(const Float& centre, const Float& radius) {
  Enclosure result;
  Enclosure error;
  arf_set_mpfr(arb_midref(result.get()), centre.get());
  arf_set_mpfr(arb_midref(error.get()), radius.get());
  arb_add_error(result.get(), error.get());
  return result;
}

Float Ball::midpoint(const Enclosure& x) {
  Float result(std::max<long>(arb_bits(x.get()), 2));
  arf_get_mpfr(result.get(), arb_midref(x.get()), MPFR_RNDN);
  return result;
}

Float Ball::radius(const Enclosure& x) {
  Enclosure point;
  arf_set_mag(arb_midref(point.get()), arb_radref(x.get()));
  Float result = midpoint(point);
  // Below MPFR's range it is rounded up, since a radius of zero would claim every digit.
  if (mpfr_zero_p(result.get()) != 0 && arb_is_exact(x.get()) == 0) mpfr_nextabove(result.get());
  return result;
}

long Ball::accuracy(const Enclosure& x) {
  constexpr long kExact = std::numeric_limits<long>::max() / 2;
  if (arb_is_exact(x.get()) != 0) return kExact;
  if (arb_is_finite(x.get()) == 0) return -kExact;
  const fmpz* exponent = MAG_EXPREF(arb_radref(x.get()));
  return COEFF_IS_MPZ(*exponent) ? -fmpz_sgn(exponent) * kExact : -fmpz_get_si(exponent);
}

Enclosure Ball::div(const Enclosure& a, const Enclosure& b) {
  if (arb_is_zero(b.get()) != 0) detail::divided_by_zero();
  if (arb_contains_zero(b.get()) != 0) throw Undecided("a divisor may be zero");
  return enclosed([](auto... arguments) { detail::divide(arguments...); }, a.get(), b.get());
}

Enclosure Ball::sqrt(const Enclosure& a) {
  if (arb_is_negative(a.get()) != 0) detail::negative_root();
  if (arb_is_nonnegative(a.get()) == 0) throw Undecided("a radicand may be negative");
  return enclosed(arb_sqrt, a.get());
}

bool Ball::less(const Enclosure& a, const Enclosure& b) {
  if (arb_lt(a.get(), b.get()) != 0) return true;
  if (arb_ge(a.get(), b.get()) != 0) return false;
  throw Undecided("a comparison is undecided");
}

Enclosure Ball::log(const Enclosure& x) {
  if (arb_is_nonpositive(x.get()) != 0) detail::no_logarithm();
  if (arb_is_positive(x.get()) == 0) throw Undecided("a logarithm's argument may be zero");
  return enclosed(arb_log, x.get());
}

Enclosure Ball::special(Instruction oracle, const Enclosure& x) {
  if (oracle == Instruction::erf) return enclosed(arb_hypgeom_erf, x.get());
  if (oracle == Instruction::erfc) return enclosed(arb_hypgeom_erfc, x.get());
  if (oracle == Instruction::gamma) return enclosed(arb_gamma, x.get());
  if (arb_is_positive(x.get()) != 0) return enclosed(arb_lgamma, x.get());
  Enclosure size = enclosed(arb_gamma, x.get());
  arb_abs(size.get(), size.get());
  return enclosed(arb_log, size.get());
}

void Ball::cos_sin(const Enclosure& x, Enclosure& cos, Enclosure& sin) {
  arb_sin_cos(sin.get(), cos.get(), x.get(), Mpfr::bits());
}

Enclosure Ball::floor(const Enclosure& x) {
  Enclosure result = enclosed(arb_floor, x.get());
  if (arb_is_exact(result.get()) == 0) throw Undecided("a floor is undecided");
  return result;
}

}  // namespace bss
