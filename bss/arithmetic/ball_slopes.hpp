// Slopes (see slopes.hpp) on Arb's balls: far slower, but good for any condition number.
//
// Here x̃ is the exact run from the centre. Both runs lie in `v`, and x − x̃ = σ Σ dⱼξⱼ for some dⱼ
// in the balls `d`. Those that are missing are zero.
#pragma once

#include <algorithm>
#include <vector>

#include "bss/arithmetic/ball.hpp"

namespace bss::detail {

struct BallSlope {
  Enclosure v;
  std::vector<Enclosure> d;
};

struct BallSlopes : ScalarBase<BallSlope> {
  static constexpr bool counted = false;

  static Register from_integer(long k) { return {Ball::from_integer(k), {}}; }

  static Register add(const Register& a, const Register& b) {
    if (a.d.size() < b.d.size()) return add(b, a);
    BallSlope c{Ball::add(a.v, b.v), a.d};
    for (std::size_t j = 0; j < b.d.size(); ++j) {
      arb_add(c.d[j].get(), c.d[j].get(), b.d[j].get(), Mpfr::bits());
    }
    return c;
  }

  static Register sub(const Register& a, const Register& b) { return add(a, neg(b)); }

  static Register neg(Register a) {
    arb_neg(a.v.get(), a.v.get());
    for (Enclosure& part : a.d) arb_neg(part.get(), part.get());
    return a;
  }

  static Register mul(const Register& a, const Register& b) {
    return linear(Ball::mul(a.v, b.v), b.v, a, a.v, b);
  }

  static Register div(const Register& a, const Register& b) {
    const Enclosure inverse = inverse_of(b.v);
    const Enclosure quotient = Ball::div(a.v, b.v);
    return linear(quotient, inverse, a, Ball::neg(Ball::mul(quotient, inverse)), b);
  }

  static Register sqrt(const Register& a) {
    const Enclosure root = Ball::sqrt(a.v);
    return linear(root, inverse_of(Ball::add(root, root)), a);
  }

  static Register modulus(const Register& re, const Register& im) {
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

  static bool less(const Register& a, const Register& b) { return Ball::less(a.v, b.v); }

  static Register max(const Register& a, const Register& b) {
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

  static void cos_sin(const Register& x, Register& cos, Register& sin) {
    Enclosure c;
    Enclosure s;
    Ball::cos_sin(x.v, c, s);
    cos = linear(c, Ball::neg(s), x);
    sin = linear(s, c, x);
  }

  using Estimate = Uncounted<Mpfr>;
  static Float estimate(const Register& x) { return Ball::midpoint(x.v); }

  static Register near(const Float& x, long bits) {
    Float radius = x;
    mpfr_mul_2si(radius.get(), radius.get(), -bits, MPFR_RNDA);
    return {Ball::around(x, radius), {}};
  }

  static Register point(const Float& x) { return {Ball::around(x, {}), {}}; }
  [[noreturn]] static void give_up() { throw Undecided("a slope may be infinite"); }
  static long bits() { return Mpfr::bits(); }
  static Register fixed(const Register& x) { return {x.v, {}}; }
  static Register with_range(const Register& x, const Register& range) { return {range.v, x.d}; }

 private:
  static BallSlope linear(Enclosure value, const Enclosure& alpha, const BallSlope& a,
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

  static Enclosure inverse_of(const Enclosure& x) {
    if (arb_contains_zero(x.get()) != 0) give_up();
    return Ball::div(Ball::from_integer(1), x);
  }
};

}  // namespace bss::detail
