#include "bss/core/literal.hpp"

#include <cmath>

namespace bss::detail {

Dyadic Dyadic::of(long double x) {
  if (!std::isfinite(x)) throw Fault("an infinity or a NaN is no real number");
  int exponent = 0;
  long double rest = std::frexp(std::abs(x), &exponent);
  for (; rest != std::floor(rest); --exponent) rest *= 2;
  return {x < 0, static_cast<Longest>(rest), exponent};
}

DyadicRational::DyadicRational(const Dyadic& x) : value_() {
  mpq_init(&value_);
  mpz_import(mpq_numref(&value_), 1, 1, sizeof x.mantissa, 0, 0, &x.mantissa);
  (x.exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(&value_, &value_, std::abs(x.exponent));
  if (x.negative) mpq_neg(&value_, &value_);
}

}  // namespace bss::detail
