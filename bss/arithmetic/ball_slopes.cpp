// slopes.hpp gives the identity behind each operation.
#include "bss/arithmetic/ball_slopes.hpp"

#include <algorithm>

namespace bss::detail {
namespace {

BallSlope linear(Enclosure value, const Enclosure& alpha, const BallSlope& a,
                 const Enclosure& beta = {}, const BallSlope& b = {}) {
  BallSlope c{std::move(value), std::vector<Enclosure>(std::max(a.d.size(), b.d.size()))};
  const long bits = Mpfr::bits();
  for (std::size_t j = 0; j < a.d.size(); ++j)
    arb_mul(c.d[j].get(), alpha.get(), a.d[j].get(), bits);
  for (std::size_t j = 0; j < b.d.size(); ++j) {
    arb_addmul(c.d[j].get(), beta.get(), b.d[j].get(), bits);
  }
  return c;
}

Enclosure inverse_of(const Enclosure& x) {
  if (arb_contains_zero(x.get()) != 0) BallSlopes::give_up();
  return Ball::div(Ball::from_integer(1), x);
}

}  // namespace

BallSlope BallSlopes::add(const BallSlope& a, const BallSlope& b) {
  if (a.d.size() < b.d.size()) return add(b, a);
  BallSlope c{Ball::add(a.v, b.v), a.d};
  for (std::size_t j = 0; j < b.d.size(); ++j) {
    arb_add(c.d[j].get(), c.d[j].get(), b.d[j].get(), Mpfr::bits());
  }
  return c;
}

BallSlope BallSlopes::neg(BallSlope a) {
  arb_neg(a.v.get(), a.v.get());
  for (Enclosure& part : a.d) arb_neg(part.get(), part.get());
  return a;
}

BallSlope BallSlopes::mul(const BallSlope& a, const BallSlope& b) {
  return linear(Ball::mul(a.v, b.v), b.v, a, a.v, b);
}

BallSlope BallSlopes::div(const BallSlope& a, const BallSlope& b) {
  const Enclosure inverse = inverse_of(b.v);
  const Enclosure quotient = Ball::div(a.v, b.v);
  return linear(quotient, inverse, a, Ball::neg(Ball::mul(quotient, inverse)), b);
}

BallSlope BallSlopes::sqrt(const BallSlope& a) {
  const Enclosure root = Ball::sqrt(a.v);
  return linear(root, inverse_of(Ball::add(root, root)), a);
}

BallSlope BallSlopes::modulus(const BallSlope& re, const BallSlope& im) {
  const Enclosure size =
      Ball::sqrt_nonnegative(Ball::add(Ball::mul(re.v, re.v), Ball::mul(im.v, im.v)));
  const auto part = [&](const Enclosure& x) {
    if (arb_rel_accuracy_bits(size.get()) > 2 && arb_is_positive(size.get()) != 0) {
      return Ball::div(x, size);
    }
    Enclosure unit;
    mag_one(arb_radref(unit.get()));
    return unit;
  };
  return linear(size, part(re.v), re, part(im.v), im);
}

BallSlope BallSlopes::max(const BallSlope& a, const BallSlope& b) {
  if (arb_lt(a.v.get(), b.v.get()) != 0) return b;
  if (arb_lt(b.v.get(), a.v.get()) != 0) return a;
  BallSlope c{Ball::max(a.v, b.v), a.d};
  c.d.resize(std::max(a.d.size(), b.d.size()));
  const Enclosure zero;
  for (std::size_t j = 0; j < c.d.size(); ++j) {
    arb_union(c.d[j].get(), c.d[j].get(), (j < b.d.size() ? b.d[j] : zero).get(), Mpfr::bits());
  }
  return c;
}

void BallSlopes::cos_sin(const BallSlope& x, BallSlope& cos, BallSlope& sin) {
  Enclosure c;
  Enclosure s;
  Ball::cos_sin(x.v, c, s);
  cos = linear(c, Ball::neg(s), x);
  sin = linear(s, c, x);
}

BallSlope BallSlopes::near(const Float& x, long bits) {
  Float radius = x;
  mpfr_mul_2si(radius.get(), radius.get(), -bits, MPFR_RNDA);
  return {Ball::around(x, radius), {}};
}

}  // namespace bss::detail
