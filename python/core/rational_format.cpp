// The registers of Machine(exact=True).
#include <algorithm>
#include <cstdlib>

#include "bss/arithmetic/rational.hpp"
#include "python/core/format.hpp"

namespace smale17::python {
namespace {

using bss::Rational;
using Fraction = Rational::Register;

long bits_of(mpz_srcptr k) { return static_cast<long>(mpz_sizeinbase(k, 2)); }
long bits_of(const Fraction& x) {
  return std::max(bits_of(mpq_numref(x.backend().data())), bits_of(mpq_denref(x.backend().data())));
}

[[noreturn]] void too_long() {
  throw bss::Overflow("overflow: an exact number would have more than " +
                      std::to_string(kLongestRegister) + " bits");
}

class RationalFormat final : public Format {
 public:
  std::string name() const override { return "exact"; }
  bool exact() const override { return true; }

  Register from_integer(long k) override { return held(k); }
  Register from_rational(mpq_srcptr q, long exponent) override {
    if (std::abs(exponent) > kLongestRegister) too_long();
    Fraction x = Rational::from_rational(q);
    (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(x.backend().data(), x.backend().data(),
                                                 std::abs(exponent));
    return held(std::move(x));
  }
  Register pi() override { return held(Rational::pi()); }

  Register add(In a, In b) override { return held(Rational::add(of(a), of(b))); }
  Register sub(In a, In b) override { return held(Rational::sub(of(a), of(b))); }
  Register neg(In a) override { return held(Rational::neg(of(a))); }
  Register mul(In a, In b) override { return held(Rational::mul(of(a), of(b))); }
  Register div(In a, In b) override { return held(Rational::div(of(a), of(b))); }
  Register sqrt(In a) override { return held(Rational::sqrt(of(a))); }
  bool less(In a, In b) override { return Rational::less(of(a), of(b)); }

  // By Lindemann's theorem, each of the four is rational at one rational point only.
  Register oracle(Oracle function, In x) override {
    if (function == Oracle::log && of(x).sign() <= 0) bss::detail::no_logarithm();
    if (of(x) != (function == Oracle::log ? 1 : 0)) {
      throw bss::Fault("this value of exp, log, cos or sin is not rational");
    }
    return held(function == Oracle::exp || function == Oracle::cos ? 1 : 0);
  }
  Register argument(In x, In y) override { return held(Rational::atan2(of(y), of(x))); }

  long read_out(In x, mpq_ptr q) override {
    mpq_set(q, of(x).backend().data());
    return 0;
  }
  std::string digits(In x) override {
    if (length(x) <= 128) return of(x).str();
    bss::Float near(64);
    mpfr_set_q(near.get(), of(x).backend().data(), MPFR_RNDN);
    return "about " + digits_of(near);
  }
  long length(In x) override { return bits_of(of(x)); }
  long magnitude(In x) override {
    const mpq_srcptr q = of(x).backend().data();
    return bits_of(mpq_numref(q)) - bits_of(mpq_denref(q));
  }
  void check_power(In x, unsigned long times) override {
    if (static_cast<unsigned long>(length(x) - 1) > kLongestRegister / times) too_long();
  }

 private:
  static const Fraction& of(In x) { return x.content<Fraction>(); }
  static Register held(Fraction x) {
    if (bits_of(x) > kLongestRegister) too_long();
    return Register::boxed(std::move(x));
  }
};

}  // namespace

std::unique_ptr<Format> rational_format() { return std::make_unique<RationalFormat>(); }

}  // namespace smale17::python
