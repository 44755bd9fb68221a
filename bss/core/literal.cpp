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

mpq_class Dyadic::rational() const {
  mpq_class q;
  mpz_import(q.get_num_mpz_t(), 1, 1, sizeof mantissa, 0, 0, &mantissa);
  exponent < 0 ? q >>= -exponent : q <<= exponent;
  return negative ? -q : q;
}

}  // namespace bss::detail
