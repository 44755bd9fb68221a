// Every arithmetic against exact rationals, with a rounding that uses integers only.
#include <doctest/doctest.h>

#include <array>
#include <boost/multiprecision/gmp.hpp>
#include <cmath>
#include <random>
#include <type_traits>
#include <vector>

#include "bss/arithmetic/ball.hpp"
#include "bss/arithmetic/double_word.hpp"
#include "bss/arithmetic/exact.hpp"
#include "bss/arithmetic/packed.hpp"
#include "bss/arithmetic/rational.hpp"
#include "bss/arithmetic/rounded_lanes.hpp"
#include "bss/core/floor.hpp"
#include "bss/core/oracle.hpp"

namespace {

using bss::Ball;
using bss::Double;
using bss::Kind;
using bss::Mpfr;
using bss::Real;
using bss::Rounding;

namespace mp = boost::multiprecision;
using Integer = mp::number<mp::gmp_int, mp::et_off>;
using Fraction = mp::number<mp::gmp_rational, mp::et_off>;

Fraction two_to_the(long e) {
  const Fraction power(Integer(1) << std::abs(e));
  return e < 0 ? 1 / power : power;
}

Integer exact_floor(const Fraction& q) {
  Integer floor;
  mpz_fdiv_q(floor.backend().data(), mpq_numref(q.backend().data()),
             mpq_denref(q.backend().data()));
  return floor;
}

Fraction rounded(const Fraction& q, long bits, Rounding mode = Rounding::nearest) {
  if (q == 0) return q;
  const long size = static_cast<long>(msb(abs(numerator(q)))) - msb(denominator(q));
  const Fraction ulp = two_to_the(size - bits + (abs(q) >= two_to_the(size) ? 1 : 0));
  const Integer below = exact_floor(q / ulp);
  const Fraction twice_rest = 2 * (q / ulp - below);
  if (twice_rest == 0) return q;
  bool up = mode == Rounding::up || (mode == Rounding::toward_zero && q < 0);
  if (mode == Rounding::nearest) up = twice_rest > 1 || (twice_rest == 1 && below % 2 != 0);
  return ulp * Fraction(up ? below + 1 : below);
}

/// √q if that is dyadic, and otherwise the middle of its cell in a grid finer than any register.
Fraction root(const Fraction& q) {
  const Fraction scale = two_to_the(1200);
  const Fraction cell(sqrt(exact_floor(q * scale * scale)));
  return (cell * cell == q * scale * scale ? cell : cell + Fraction(1, 2)) / scale;
}

/// A signed number of at most `bits` bits, between 2^−20 and 2^20 but for leading zeros.
Fraction random_number(std::mt19937_64& random, long bits) {
  Integer mantissa;
  for (long k = 0; k < bits; k += 64) mantissa = (mantissa << 64) + random();
  mantissa = mantissa % (Integer(1) << bits) | 1;
  const long exponent = static_cast<long>(random() % 41) - 20 - bits;
  return Fraction(random() % 2 == 0 ? mantissa : -mantissa) * two_to_the(exponent);
}

Fraction exact(const bss::Float& x) {
  Fraction q;
  mpfr_get_q(q.backend().data(), x.get());
  return q;
}

template <bss::Scalar A>
Real<A> put(const Fraction& q) {
  return bss::load<A>(A::from_rational(q.backend().data()));
}

// A model says how to load a number, and whether a register holds the right result for q.

template <class Arithmetic, long P>
struct ScalarModel {
  using A = Arithmetic;
  static constexpr long bits = P;
  static Real<A> in(const Fraction& q) { return put<A>(q); }
  static bool truth(const bss::Test<A>& test) { return static_cast<bool>(test); }
};

struct OnDouble : ScalarModel<Double, 53> {
  static bool holds(const Real<A>& x, const Fraction& q) {
    return Fraction(read_out(x)) == rounded(q, bits);
  }
};

template <long P>
struct OnMpfr : ScalarModel<Mpfr, P> {
  static bool holds(const Real<Mpfr>& x, const Fraction& q) {
    return exact(read_out(x)) == rounded(q, P);
  }
};

struct OnBall : ScalarModel<Ball, 512> {
  static bool holds(const Real<A>& x, const Fraction& q) {
    fmpq_t value;
    fmpq_init(value);
    fmpq_set_mpq(value, q.backend().data());
    const bool contains = arb_contains_fmpq(read_out(x).get(), value) != 0;
    fmpq_clear(value);
    return contains && arb_rel_accuracy_bits(read_out(x).get()) >= bits - 3;
  }
};

struct OnExact : ScalarModel<bss::Exact, 100> {
  static bool holds(const Real<A>& x, const Fraction& q) {
    bss::Ledger apart;
    const bss::Account account(apart);
    return x == in(q);
  }
};

struct OnRational : ScalarModel<bss::Rational, 200> {
  static bool holds(const Real<A>& x, const Fraction& q) { return Fraction(read_out(x)) == q; }
};

template <std::size_t kLane>
struct OnLane {
  using A = bss::Lanes<2>;
  static constexpr long bits = 53;
  static Real<A> in(const Fraction& q) {
    const double x = Double::from_rational(q.backend().data());
    A::Register lanes = A::broadcast(-3 * x);  // the other lane differs in every comparison
    lanes[kLane] = x;
    return bss::load<A>(lanes);
  }
  static bool truth(const bss::Test<A>& test) { return test.mask()[kLane] != 0; }
  static bool holds(const Real<A>& x, const Fraction& q) {
    const double lane = read_out(x)[kLane];
    return Fraction(lane) == rounded(q, bits);
  }
};

/// Within the largest of its published bounds, 15u². tests/bss/double_word_test.cpp holds each.
struct OnDoubleWord : ScalarModel<bss::DoubleWord, 106> {
  static bool holds(const Real<A>& x, const Fraction& q) {
    return abs(Fraction(read_out(x).hi) + Fraction(read_out(x).lo) - q) <=
           15 * abs(q) * two_to_the(-106);
  }
};

/// The second vector of a register of two.
struct OnPacked {
  using A = bss::Packed<bss::Lanes<2>>;
  static constexpr long bits = 53;
  static Real<A> in(const Fraction& q) {
    return bss::load<A>({read_out(OnLane<1>::in(-q)), read_out(OnLane<1>::in(q))});
  }
  static bool truth(const bss::Test<A>& test) { return test.mask().b[1] != 0; }
  static bool holds(const Real<A>& x, const Fraction& q) {
    return OnLane<1>::holds(bss::load<OnLane<1>::A>(read_out(x).b), q);
  }
};

/// Where nothing is rounded it is ± a square, so that its root is a fraction.
template <class M>
Fraction operand(std::mt19937_64& random) {
  const Fraction x = random_number(random, M::bits);
  return std::is_same_v<M, OnRational> || std::is_same_v<M, OnExact> ? x * abs(x) : x;
}

template <class A>
constexpr bool kSealed =
    !std::is_convertible_v<Real<A>, double> && !std::is_constructible_v<double, Real<A>> &&
    !std::is_constructible_v<long, Real<A>> && !std::is_constructible_v<bool, Real<A>> &&
    !std::is_constructible_v<typename A::Register, Real<A>> &&
    (std::is_same_v<A, Double> ||
     !std::is_constructible_v<Real<A>,
                              typename A::Register>)&&std::is_constructible_v<bool, bss::Test<A>> ==
        bss::Scalar<A>;

}  // namespace

TYPE_TO_STRING(OnDouble);
TYPE_TO_STRING(OnMpfr<11>);
TYPE_TO_STRING(OnMpfr<384>);
TYPE_TO_STRING(OnMpfr<600>);
TYPE_TO_STRING(OnBall);
TYPE_TO_STRING(OnRational);
TYPE_TO_STRING(OnExact);
TYPE_TO_STRING(OnLane<0>);
TYPE_TO_STRING(OnLane<1>);
TYPE_TO_STRING(OnDoubleWord);
TYPE_TO_STRING(OnPacked);

TEST_CASE_TEMPLATE("an arithmetic conforms", M, OnDouble, OnMpfr<11>, OnMpfr<384>, OnMpfr<600>,
                   OnBall, OnRational, OnExact, OnLane<0>, OnLane<1>, OnDoubleWord, OnPacked) {
  using A = typename M::A;
  const Mpfr::Precision precision(M::bits);
  CHECK(kSealed<A>);
  CHECK(M::holds(Real<A>(), 0));
  CHECK(M::holds(Real<A>(-123457), -123457));

  std::mt19937_64 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Fraction p = operand<M>(random);
    const Fraction q = trial % 10 == 0 ? p : operand<M>(random);
    const Real<A> a = M::in(p);
    const Real<A> b = M::in(q);
    CAPTURE(trial);
    CHECK(M::holds(M::in(p / 3), p / 3));
    const bss::Ledger cost = bss::measure([&] {
      CHECK(M::holds(a + b, p + q));
      CHECK(M::holds(a - b, p - q));
      CHECK(M::holds(-a, -p));
      CHECK(M::holds(a * b, p * q));
      CHECK(M::holds(a / b, p / q));
      CHECK(M::holds(sqrt(M::in(abs(p))), root(abs(p))));
      CHECK(M::holds(sqrt_of_squares(M::in(abs(q))), root(abs(q))));
      CHECK(M::truth(a < b) == (p < q));
      CHECK(M::truth(a > b) == (p > q));
      CHECK(M::truth(a <= b) == (p <= q));
      CHECK(M::truth(a >= b) == (p >= q));
      CHECK(M::holds(max(a, b), p < q ? q : p));
      CHECK(M::holds(select(a < b, a, b), p < q ? p : q));
      CHECK(M::truth((a < 0) & (!(b < 0))) == (p < 0 && q >= 0));
      CHECK(M::truth((a < 0) | (b < 0)) == (p < 0 || q < 0));
    });
    bss::Counts expected;
    expected[Kind::add] = 3;
    expected[Kind::mul] = expected[Kind::div] = 1;
    expected[Kind::sqrt] = 2;
    expected[Kind::compare] = 10;
    CHECK(cost.by_kind() == expected);
  }
}

TEST_CASE_TEMPLATE("a scalar machine faults, and charges nothing for it", A, Double, Mpfr, Ball,
                   bss::DoubleWord, bss::Exact) {
  const bss::Ledger cost = bss::measure([] {
    CHECK_THROWS_AS(Real<A>(1) / 0, bss::Fault);
    CHECK_THROWS_AS(Real<A>(0) / 0, bss::Fault);
    CHECK_THROWS_AS(sqrt(Real<A>(-1)), bss::Fault);
  });
  CHECK(cost.total() == 0);
  CHECK(A::to_double(read_out(sqrt(-Real<A>(0)))) == 0);
  CHECK(A::to_double(read_out(bss::pi<A>())) == std::acos(-1.0));
}

TEST_CASE("a fault in one lane leaves the other alone, and lanes cannot branch") {
  using A = bss::Lanes<2>;
  const auto quotient = read_out(1 / bss::load<A>(A::Register{0, 4}));
  const auto roots = read_out(sqrt(bss::load<A>(A::Register{9, -1})));
  CHECK(std::isinf(quotient[0]));
  CHECK(double{quotient[1]} == 0.25);
  CHECK(double{roots[0]} == 3);
  CHECK(std::isnan(roots[1]));
  CHECK(A::any(A::less(quotient, A::broadcast(1))));
  CHECK_FALSE(A::any(A::less(quotient, A::broadcast(0))));
  CHECK_FALSE(std::is_constructible_v<bool, bss::Test<A>>);
}

TEST_CASE("balls say when they cannot decide") {
  const Real<Ball> about_one = Real<Ball>(1) / 3 * 3;
  const Real<Ball> about_zero = about_one - 1;
  CHECK_THROWS_AS(about_one < 1, bss::Undecided);
  CHECK_THROWS_AS(1 / about_zero, bss::Undecided);
  CHECK_THROWS_AS(sqrt(about_zero), bss::Undecided);
  CHECK_THROWS_AS(bss::floor(about_one), bss::Undecided);
  CHECK_THROWS_AS(bss::oracle::floor(about_one), bss::Undecided);
  CHECK(static_cast<bool>(sqrt_of_squares(about_zero * about_zero) * 1000000 < 1));
  CHECK(static_cast<bool>(max(about_one, Real<Ball>(1)) < 2));
}

TEST_CASE("MPFR rounds in the direction asked for") {
  std::mt19937_64 random(2);
  for (const Rounding mode :
       {Rounding::nearest, Rounding::toward_zero, Rounding::up, Rounding::down}) {
    for (const long bits : {2, 3, 24, 64, 113, 385}) {
      const Mpfr::Precision precision(bits, mode);
      for (int trial = 0; trial < 50; ++trial) {
        const Fraction p = abs(random_number(random, bits));
        const Fraction q = random_number(random, bits);
        const Real<Mpfr> a = put<Mpfr>(p);
        const Real<Mpfr> b = put<Mpfr>(q);
        CHECK(exact(read_out(put<Mpfr>(q / 7))) == rounded(q / 7, bits, mode));
        CHECK(exact(read_out(a + b)) == rounded(p + q, bits, mode));
        CHECK(exact(read_out(a - b)) == rounded(p - q, bits, mode));
        CHECK(exact(read_out(a * b)) == rounded(p * q, bits, mode));
        CHECK(exact(read_out(a / b)) == rounded(p / q, bits, mode));
        CHECK(exact(read_out(sqrt(a))) == rounded(root(p), bits, mode));
      }
    }
  }
  CHECK(Mpfr::bits() == 127);
  CHECK_THROWS_AS(Mpfr::Precision(1), std::invalid_argument);
}

TEST_CASE("stochastic rounding takes a neighbour, with no bias") {
  constexpr int kDraws = 20000;
  const Mpfr::Precision precision(8, Rounding::stochastic);
  Mpfr::seed(3);
  for (const auto& fraction : {std::array{1, 3}, {-5, 7}, {255, 254}, {-200, 13}, {3, 4}}) {
    const Fraction q = Fraction(fraction[0]) / fraction[1];
    const Fraction below = rounded(q, 8, Rounding::down);
    const Fraction above = rounded(q, 8, Rounding::up);
    Fraction sum;
    int strays = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
      const Fraction x = exact(read_out(Real<Mpfr>(fraction[0]) / fraction[1]));
      strays += x != below && x != above ? 1 : 0;
      sum += x;
    }
    CHECK(strays == 0);
    const Fraction error = sum / kDraws - q;
    CHECK(error * error <= 16 * (q - below) * (above - q) / kDraws);  // four standard errors
  }
}

TEST_CASE("stochastic rounding repeats from its seed") {
  const auto walk = [](std::uint64_t seed) {
    const Mpfr::Precision precision(40, Rounding::stochastic);
    Mpfr::seed(seed);
    std::vector<double> values;
    for (int k = 1; k <= 100; ++k) values.push_back(Mpfr::to_double(read_out(sqrt(Real<Mpfr>(k)))));
    return values;
  };
  CHECK(walk(1) == walk(1));
  CHECK(walk(1) != walk(2));
}

TEST_CASE("rounded lanes equal MPFR at every precision from 2 to 51") {
  using A = bss::RoundedLanes<2>;
  std::mt19937_64 random(4);
  for (long bits = 2; bits <= 51; ++bits) {
    const std::size_t lane = bits % 2;
    A::set_bits(lane, bits);
    A::set_bits(1 - lane, 53 - bits);
    const Mpfr::Precision precision(bits);
    int wrong = 0;
    const auto compare = [&](const Real<A>& x, const Real<Mpfr>& y) {
      wrong += read_out(x)[lane] != Mpfr::to_double(read_out(y)) ? 1 : 0;
    };
    for (int trial = 0; trial < 600; ++trial) {
      // Half an ulp and a little more or less makes a sum that a double rounds to a tie.
      const Fraction p =
          trial % 3 == 0 ? 1 + two_to_the(1 - bits) * (trial % 2) : random_number(random, bits);
      const Fraction q = trial % 3 == 0
                             ? two_to_the(-bits) * (1 + two_to_the(1 - bits) * (trial % 5 - 2))
                             : random_number(random, bits);
      const Real<Mpfr> a = put<Mpfr>(p);
      const Real<Mpfr> b = put<Mpfr>(q);
      const Real<A> x = bss::load<A>(A::broadcast(Mpfr::to_double(read_out(a))));
      const Real<A> y = bss::load<A>(A::broadcast(Mpfr::to_double(read_out(b))));
      compare(x + y, a + b);
      compare(x - y, a - b);
      compare(x * y, a * b);
      compare(y / x, b / a);
      compare(sqrt(abs(x)), sqrt(abs(a)));
      compare(Real<A>(trial * 977), Real<Mpfr>(trial * 977));
    }
    CAPTURE(bits);
    CHECK(wrong == 0);
  }
}

TEST_CASE("registers of different precisions copy and move exactly") {
  for (const long from : {2, 64, 65, 384, 385, 2000}) {
    for (const long to : {2, 384, 385}) {
      const Mpfr::Precision precision(from);
      const Fraction third = rounded(Fraction(1, 3), from);
      bss::Float source = Mpfr::from_rational(third.backend().data());
      bss::Float copied(to);
      bss::Float moved(to);
      copied = source;
      moved = std::move(source);
      source = Mpfr::from_integer(2);
      CHECK(exact(copied) == third);
      CHECK(exact(moved) == third);
      CHECK(exact(source) == 2);
    }
  }
}

TEST_CASE_TEMPLATE("floor is exact", M, OnDouble, OnMpfr<600>, OnBall, OnRational, OnExact) {
  const Mpfr::Precision precision(M::bits);
  std::vector<Fraction> values{0};
  for (int k = 1; k <= 70; ++k) {
    for (const int side : {-1, 0, 1}) values.push_back(k + side * two_to_the(-40));
  }
  values.push_back(two_to_the(500));
  values.push_back(two_to_the(-500));
  for (const long size : {M::bits - 3, M::bits * 5 / 6}) {
    for (const int halves : {-2, -1, 1, 2}) {
      values.push_back(two_to_the(size) + Fraction(halves) / 2);
    }
  }
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 200; ++trial) values.push_back(random_number(random, M::bits));

  for (const Fraction& size : values) {
    for (const Fraction& q : {size, -size}) {
      CAPTURE(q);
      const Fraction floor(exact_floor(q));
      CHECK(M::holds(bss::floor(M::in(q)), floor));
      CHECK(M::holds(bss::oracle::floor(M::in(q)), floor));
    }
  }
}

TEST_CASE("floor takes five operations a bit") {
  const Mpfr::Precision precision(6000);
  for (const long bits : {1, 5, 50, 500, 5000}) {
    const Real<Mpfr> x = put<Mpfr>(Fraction(1, 3) - two_to_the(bits));
    const auto cost = static_cast<long>(bss::measure([&] { bss::floor(x); }).total());
    CHECK(cost >= 5 * bits);
    CHECK(cost <= 5 * bits + 7);
  }
}
