// Arb balls: each register encloses what the infinite-precision machine holds.
#pragma once

#include "bss/arithmetic/arb.hpp"
#include "bss/arithmetic/mpfr.hpp"

namespace bss {

/// An arb_t with value semantics.
struct Enclosure : detail::Owned<arb_struct> {};

/// As [midpoint +/- radius], with at most the stream's precision in digits.
std::ostream& operator<<(std::ostream& out, const Enclosure& x);

/// A comparison, a fault or a floor that the balls cannot decide throws Undecided.
/// Midpoints have as many bits as Mpfr::Precision says.
struct Ball : detail::ScalarBase<Enclosure> {
  static constexpr bool unrounded = true;

  static Register from_integer(long k);
  static Register from_rational(mpq_srcptr q);
  static Register pi() { return enclosed(arb_const_pi); }
  static double to_double(const Register& x) {
    return arf_get_d(arb_midref(x.get()), ARF_RND_NEAR);
  }
  /// The ball of radius `radius` around `centre`.
  static Register around(const Float& centre, const Float& radius);
  static Float midpoint(const Register& x);
  static Float radius(const Register& x);
  /// x with a midpoint of this thread's precision.
  static Register round(const Register& x) { return enclosed(arb_set_round, x.get()); }
  /// −log₂ of the radius: the number of correct bits after the binary point.
  static long accuracy(const Register& x);

  static Register add(const Register& a, const Register& b) {
    return enclosed(arb_add, a.get(), b.get());
  }
  static Register sub(const Register& a, const Register& b) {
    return enclosed(arb_sub, a.get(), b.get());
  }
  static Register neg(const Register& a) { return enclosed(arb_neg_round, a.get()); }
  static Register mul(const Register& a, const Register& b) {
    return enclosed(arb_mul, a.get(), b.get());
  }
  static Register div(const Register& a, const Register& b);
  static Register sqrt(const Register& a);
  static Register sqrt_nonnegative(const Register& a) { return enclosed(arb_sqrtpos, a.get()); }
  static bool less(const Register& a, const Register& b);
  /// Continuous, so it needs no decision.
  static Register max(const Register& a, const Register& b) {
    return enclosed(arb_max, a.get(), b.get());
  }
  static Register min(const Register& a, const Register& b) {
    return enclosed(arb_min, a.get(), b.get());
  }

  static void cos_sin(const Register& x, Register& cos, Register& sin);
  static Register atan2(const Register& y, const Register& x) {
    return enclosed(arb_atan2, y.get(), x.get());
  }
  static Register exp(const Register& x) { return enclosed(arb_exp, x.get()); }
  static Register log(const Register& x);
  /// gamma, lgamma, erf or erfc.
  static Register special(Instruction oracle, const Register& x);
  static Register floor(const Register& x);
  static std::uint64_t digest(const Register& integer) { return Mpfr::digest(midpoint(integer)); }

 private:
  template <class Function, class... Arguments>
  static Register enclosed(Function function, Arguments... arguments) {
    Register result;
    function(result.get(), arguments..., Mpfr::bits());
    return result;
  }
};

}  // namespace bss
