#include "solver/verify/ball_terms.hpp"

#include "solver/verify/ball_system.hpp"

namespace smale17::detail::verify {

acb_srcptr TermsAt::power(std::size_t k, int a) {
  if (a == 1) return x_(k);
  const auto [place, fresh] = powers_.try_emplace({k, a});
  // By halves: a product of rectangles widens them by up to √2, so a chain would lose a/2 bits.
  if (fresh) acb_mul(place->second, power(k, a / 2), power(k, a - a / 2), bits_);
  return place->second;
}

void TermsAt::add_value(acb_ptr sum, acb_srcptr c, const Factors& monomial) {
  ComplexBall term;
  acb_set(term, c);
  for (const Factor x : monomial) acb_mul(term, term, power(x.variable, x.exponent), bits_);
  acb_add(sum, sum, term, bits_);
}

void TermsAt::add_gradient(acb_ptr gradient, acb_srcptr c, const Factors& monomial) {
  const std::size_t count = monomial.size();
  std::vector<ComplexBall> before(count);  // c times the factors before each
  acb_set(before[0], c);
  for (std::size_t j = 1; j < count; ++j) {
    const Factor x = monomial[j - 1];
    acb_mul(before[j], before[j - 1], power(x.variable, x.exponent), bits_);
  }
  ComplexBall after;  // the factors after the present one
  acb_one(after);
  for (std::size_t j = count; j-- > 0;) {
    const Factor x = monomial[j];
    acb_ptr partial = before[j];
    if (x.exponent > 1) {
      acb_mul(partial, partial, power(x.variable, x.exponent - 1), bits_);
      acb_mul_ui(partial, partial, x.exponent, bits_);
    }
    acb_addmul(gradient + x.variable, partial, after, bits_);
    if (j > 0) acb_mul(after, after, power(x.variable, x.exponent), bits_);
  }
}

ComplexBall value_at(const Form& form, const Balls& x, long bits) {
  TermsAt at(x, bits);
  ComplexBall value;
  for (const Term& term : form) {
    at.add_value(value, to_balls({term.coefficient}, bits)(0), term.factors);
  }
  return value;
}

Mag weyl_weight(const Factors& monomial) {
  // In the order of a dense system's table, so that both round alike.
  unsigned left = 0;
  for (const Factor x : monomial) left += x.exponent;
  Mag weight = power_of_two(0);
  for (const Factor x : monomial) {
    for (unsigned a = 1; x.variable > 0 && a <= x.exponent; ++a) {
      mag_mul_ui(weight, weight, a);
      mag_div_ui(weight, weight, left--);
    }
  }
  return weight;
}

}  // namespace smale17::detail::verify
