// Slopes (see slopes.hpp) on Arb's balls: far slower, but good for any condition number.
//
// Here x̃ is the exact run from the centre. Both runs lie in `v`, and x − x̃ = σ Σ dⱼξⱼ for some dⱼ
// in the balls `d`. Those that are missing are zero.
#pragma once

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
  static Register add(const Register& a, const Register& b);
  static Register sub(const Register& a, const Register& b) { return add(a, neg(b)); }
  static Register neg(Register a);
  static Register mul(const Register& a, const Register& b);
  static Register div(const Register& a, const Register& b);
  static Register sqrt(const Register& a);
  static Register modulus(const Register& re, const Register& im);
  static bool less(const Register& a, const Register& b) { return Ball::less(a.v, b.v); }
  static Register max(const Register& a, const Register& b);

  static void cos_sin(const Register& x, Register& cos, Register& sin);
  using Estimate = Uncounted<Mpfr>;
  static Float estimate(const Register& x) { return Ball::midpoint(x.v); }
  static Register near(const Float& x, long bits);
  static Register point(const Float& x) { return {Ball::around(x, {}), {}}; }
  [[noreturn]] static void give_up() { throw Undecided("a slope may be infinite"); }
  static long bits() { return Mpfr::bits(); }
  static Register fixed(const Register& x) { return {x.v, {}}; }
  static Register with_range(const Register& x, const Register& range) { return {range.v, x.d}; }
};

}  // namespace bss::detail
