// Complex numbers against MPC, and the numbers of other libraries in and out of the machine.
#include <doctest/doctest.h>

#include <boost/multiprecision/mpc.hpp>
#include <random>

#include "bss/arithmetic/ball.hpp"
#include "bss/arithmetic/rational.hpp"
#include "bss/core/oracle.hpp"
#include "bss/interop.hpp"

namespace {

namespace mp = boost::multiprecision;
using bss::Complex;
using bss::Double;
using bss::Mpfr;
using bss::Rational;
using bss::Real;
using bss::Rounding;
using Q = mp::mpq_rational;

struct Mpc {
  explicit Mpc(long bits) { mpc_init2(z, bits); }
  ~Mpc() { mpc_clear(z); }
  Mpc(const Mpc&) = delete;
  Mpc& operator=(const Mpc&) = delete;
  mpc_t z;
};

Q exact(mpfr_srcptr x) {
  Q q;
  mpfr_get_q(q.backend().data(), x);
  return q;
}

Q power_of_two(long e) {
  const Q power(mp::mpz_int(1) << std::abs(e));
  return e < 0 ? Q(1 / power) : power;
}

/// Every bit of x is random, and its size is within 2^±3.
void draw(mpfr_ptr x, std::mt19937_64& random) {
  mp::mpz_int mantissa = 1;
  for (long k = 1; k < mpfr_get_prec(x); ++k) mantissa = 2 * mantissa + random() % 2;
  if (random() % 2 == 0) mantissa = -mantissa;
  const long exponent = static_cast<long>(random() % 6) - 2 - mpfr_get_prec(x);
  mpfr_set_z_2exp(x, mantissa.backend().data(), exponent, MPFR_RNDN);
}

void draw(mpc_ptr z, std::mt19937_64& random) {
  draw(mpc_realref(z), random);
  draw(mpc_imagref(z), random);
}

/// |z − reference|²/|reference|².
template <bss::Scalar A>
Q squared_error(const Complex<A>& z, mpc_srcptr reference) {
  Q re;
  Q im;
  read_out(z.re, re);
  read_out(z.im, im);
  const Q x = exact(mpc_realref(reference));
  const Q y = exact(mpc_imagref(reference));
  return ((re - x) * (re - x) + (im - y) * (im - y)) / (x * x + y * y);
}

/// With u = 2^−bits a product errs by less than √5·u (Brent, Percival and Zimmermann), and a
/// quotient by at most √2·4u/(1 − 4u) (Higham's lemma on complex arithmetic).
template <bss::Scalar A>
void hold_against_mpc(long bits) {
  CAPTURE(bits);
  const Mpfr::Precision precision(bits);
  const Q u = power_of_two(-bits);
  const Q gamma = 4 * u / (1 - 4 * u);
  std::mt19937_64 random(bits);
  Mpc a(bits);
  Mpc b(bits);
  Mpc reference(4 * bits + 64);
  Q worst_product;
  Q worst_quotient;
  for (int trial = 0; trial < 300; ++trial) {
    draw(a.z, random);
    draw(b.z, random);
    const Complex<A> x = bss::load<A>(a.z);
    const Complex<A> y = bss::load<A>(b.z);
    mpc_mul(reference.z, a.z, b.z, MPC_RNDNN);
    worst_product = std::max(worst_product, squared_error(x * y, reference.z));
    mpc_div(reference.z, a.z, b.z, MPC_RNDNN);
    worst_quotient = std::max(worst_quotient, squared_error(x / y, reference.z));
  }
  if constexpr (std::same_as<A, Rational>) {
    CHECK(worst_product == 0);
    CHECK(worst_quotient <= power_of_two(-2 * (4 * bits + 64)));  // the reference's own rounding
  } else {
    CHECK(worst_product < 5 * u * u);
    CHECK(worst_quotient <= 2 * gamma * gamma);
    CHECK(worst_product > u * u / 4);  // so the machine had no more bits than these
  }
}

/// The ball's value, which must be narrow enough to tell, in this thread's format.
Q rounded(const bss::Enclosure& ball) {
  REQUIRE(bss::Ball::accuracy(ball) > Mpfr::bits() + 200);
  return exact(Mpfr::round(bss::Ball::midpoint(ball)).get());
}

}  // namespace

TEST_CASE("complex products and quotients are within their bounds of MPC's") {
  for (const long bits : {8, 24, 53, 113, 400}) hold_against_mpc<Mpfr>(bits);
  hold_against_mpc<Double>(53);
  hold_against_mpc<Rational>(70);
}

TEST_CASE("the complex oracles are Arb's values, correctly rounded") {
  using bss::Ball;
  std::mt19937_64 random(1);
  for (const long bits : {2, 11, 53, 127, 500}) {
    for (int trial = 0; trial < 20; ++trial) {
      Mpc point(bits + 7);
      draw(point.z, random);
      const Mpfr::Precision wide(bits + 300);
      const Complex<Ball> cis = bss::oracle::cis(bss::load<Ball>(point.z).re);
      const Real<Ball> arg = bss::oracle::arg(bss::load<Ball>(point.z));
      const Complex<Mpfr> z = bss::load<Mpfr>(point.z);
      for (const Rounding mode :
           {Rounding::nearest, Rounding::toward_zero, Rounding::up, Rounding::down}) {
        const Mpfr::Precision precision(bits, mode);
        const Complex<Mpfr> w = bss::oracle::cis(z.re);
        CHECK(exact(read_out(w.re).get()) == rounded(read_out(cis.re)));
        CHECK(exact(read_out(w.im).get()) == rounded(read_out(cis.im)));
        CHECK(exact(read_out(bss::oracle::arg(z)).get()) == rounded(read_out(arg)));
      }
    }
  }
}

TEST_CASE("under stochastic rounding the oracles give both neighbours") {
  const Mpfr::Precision precision(4, Rounding::stochastic);
  Mpfr::seed(1);
  int above = 0;
  for (int draw = 0; draw < 1000; ++draw) {
    const double cos = Mpfr::to_double(read_out(bss::oracle::cis(Real<Mpfr>(1)).re));
    REQUIRE((cos == 8.0 / 16 || cos == 9.0 / 16));
    above += cos > 0.5 ? 1 : 0;
  }
  CHECK(std::abs(above - 645) < 61);  // 16 cos 1 = 8.645; four standard errors
}

TEST_CASE_TEMPLATE("foreign numbers go in and out with every bit", A, Mpfr, Rational) {
  const Mpfr::Precision precision(24);
  std::mt19937_64 random(2);
  for (const long bits : {2, 53, 64, 385, 3001}) {
    Mpc source(bits);
    mpfr_set_prec(mpc_imagref(source.z), bits + 100);
    draw(source.z, random);
    const bss::Ledger cost = bss::measure([&] {
      mp::mpc_complex boosted;
      read_out(bss::load<A>(source.z), boosted);
      Mpc target(2);
      read_out(bss::load<A>(mp::mpc_complex(boosted)), target.z);
      CHECK(mpc_cmp(target.z, source.z) == 0);

      mp::mpfr_float x;
      read_out(bss::load<A>(mpc_realref(source.z)), x);
      Q q;
      read_out(bss::load<A>(mp::mpfr_float(x)), q);
      CHECK(q == exact(mpc_realref(source.z)));
      read_out(bss::load<A>(q), mpc_imagref(target.z));
      CHECK(mpfr_equal_p(mpc_imagref(target.z), mpc_realref(source.z)) != 0);
    });
    CHECK(cost.total() == 0);
  }
}

TEST_CASE("what would lose a bit is refused") {
  const Q third = Q(1) / 3;
  CHECK(read_out(bss::load<Rational>(third)) == third);
  CHECK(read_out(bss::load<Double>(Q("6/16"))) == 0.375);
  CHECK(read_out(bss::load<Double>(0)) == 0);
  CHECK_THROWS_AS(bss::load<Mpfr>(third), std::domain_error);
  CHECK_THROWS_AS(bss::load<Double>(Q(1 + power_of_two(-53))), std::domain_error);
  CHECK_THROWS_AS(bss::load<Double>(power_of_two(-1100)), std::domain_error);

  mp::mpfr_float x;
  CHECK_THROWS_AS(read_out(bss::load<Rational>(third), x), std::domain_error);
  mpfr_set_inf(x.backend().data(), 1);
  CHECK_THROWS_AS(bss::load<Mpfr>(x), std::domain_error);
  CHECK_THROWS_AS(bss::load<Rational>(x), std::domain_error);

  const Mpfr::Precision precision(400);
  mp::mpfr_float_50 narrow;
  mp::mpc_complex_50 narrow_pair;
  CHECK_THROWS_AS(read_out(Real<Mpfr>(1) / 3, narrow), std::domain_error);
  CHECK_THROWS_AS(read_out(Complex<Mpfr>{0, Real<Mpfr>(1) / 3}, narrow_pair), std::domain_error);
  read_out(Real<Mpfr>(1) / 4, narrow);
  CHECK(narrow == 0.25);
}
