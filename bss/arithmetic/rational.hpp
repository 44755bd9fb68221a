// Exact rationals. This header needs Boost's, and the rest of the machine does not.
#pragma once

#include <boost/multiprecision/gmp.hpp>

#include "bss/arithmetic/double.hpp"
#include "bss/arithmetic/format.hpp"

namespace bss {

/// Nothing is rounded, so every comparison is decided, also a tie. What is not rational is a fault.
struct Rational : detail::ScalarBase<boost::multiprecision::mpq_rational> {
  static constexpr bool unrounded = true;

  static Register from_integer(long k) { return k; }
  static Register from_rational(mpq_srcptr q) {
    if (mpz_sgn(mpq_denref(q)) == 0) detail::divided_by_zero();
    Register x;
    mpz_set(mpq_numref(data(x)), mpq_numref(q));  // mpq_set would want a positive denominator
    mpz_set(mpq_denref(data(x)), mpq_denref(q));
    mpq_canonicalize(data(x));
    return x;
  }
  static Register pi() { throw Fault("pi is not rational"); }
  static double to_double(const Register& x) { return detail::IeeeDouble::from_rational(data(x)); }

  static Register add(const Register& a, const Register& b) { return a + b; }
  static Register sub(const Register& a, const Register& b) { return a - b; }
  static Register neg(const Register& a) { return -a; }
  static Register mul(const Register& a, const Register& b) { return a * b; }
  static Register div(const Register& a, const Register& b) {
    if (b.is_zero()) detail::divided_by_zero();
    return a / b;
  }
  /// In lowest terms, a square is a quotient of squares.
  static Register sqrt(const Register& a) {
    if (a.sign() < 0) detail::negative_root();
    Register root;
    if (mpz_root(mpq_numref(data(root)), mpq_numref(data(a)), 2) == 0 ||
        mpz_root(mpq_denref(data(root)), mpq_denref(data(a)), 2) == 0) {
      throw Fault("the square root is not rational");
    }
    return root;
  }
  static bool less(const Register& a, const Register& b) { return a < b; }
  static Register max(const Register& a, const Register& b) { return a < b ? b : a; }

  // By Lindemann's theorem, exp(ix) is transcendental at every rational x but 0.
  static void cos_sin(const Register& x, Register& cos, Register& sin) {
    if (!x.is_zero()) throw Fault("the cosine is not rational");
    cos = 1;
    sin = 0;
  }
  static Register atan2(const Register& y, const Register& x) {
    if (!y.is_zero() || x.sign() < 0) throw Fault("the argument is not rational");
    return 0;
  }
  static Register exp(const Register& x) {
    if (!x.is_zero()) throw Fault("the exponential is not rational");
    return 1;
  }
  static Register log(const Register& x) {
    if (x.sign() <= 0) detail::no_logarithm();
    if (x != 1) throw Fault("the logarithm is not rational");
    return 0;
  }
  static Register positive_power(const Register& x, const Register& y) {
    if (x == 1) return x;
    Register power = y.sign() < 0 ? Register(1 / x) : x;
    mpz_srcptr times = mpq_numref(data(y)), root = mpq_denref(data(y));
    for (mpz_ptr part : {mpq_numref(data(power)), mpq_denref(data(power))}) {
      if (mpz_fits_uint_p(root) == 0 || mpz_root(part, part, mpz_get_ui(root)) == 0) {
        throw Fault("the power is not rational");
      }
      if (mpz_cmpabs_ui(times, kLongestRegister / mpz_sizeinbase(part, 2)) > 0) {
        throw Overflow("overflow: the power is too long for a rational");
      }
      mpz_pow_ui(part, part, mpz_get_ui(times));
    }
    return power;
  }
  static Register floor(const Register& x) {
    Register integer;
    mpz_fdiv_q(mpq_numref(data(integer)), mpq_numref(data(x)), mpq_denref(data(x)));
    return integer;
  }
  /// The same residue as Mpfr's.
  static std::uint64_t digest(const Register& integer) {
    return mpz_fdiv_ui(mpq_numref(data(integer)), 4294967291UL);
  }

 private:
  static mpq_ptr data(Register& x) { return x.backend().data(); }
  static mpq_srcptr data(const Register& x) { return x.backend().data(); }
};

}  // namespace bss
