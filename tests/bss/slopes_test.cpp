// Each operation on slopes against both of its runs: the exact one at 1,000 bits, and the rounded
// one on double words.
#include "bss/arithmetic/slopes.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <optional>
#include <random>

#include "bss/arithmetic/ball_slopes.hpp"

namespace {

using bss::Ball;
using bss::DoubleWord;
using bss::Float;
using bss::Mpfr;
using bss::detail::BallSlopes;
using bss::detail::SlopeTerm;

constexpr double kSigma = 0x1p-104;
constexpr std::size_t kUsed = 3;  // directions
enum class Operation { add, sub, mul, div, sqrt, modulus, max, cos, sin };
constexpr int kOperations = 9;

template <class A>
typename A::Register apply(Operation operation, const typename A::Register& a,
                           const typename A::Register& b) {
  typename A::Register cos, sin;
  switch (operation) {
    case Operation::add:
      return A::add(a, b);
    case Operation::sub:
      return A::sub(a, b);
    case Operation::mul:
      return A::mul(a, b);
    case Operation::div:
      return A::div(a, b);
    case Operation::sqrt:
      return A::sqrt(a);
    case Operation::max:
      return A::max(a, b);
    case Operation::modulus:
      if constexpr (requires { &A::modulus; }) {
        return A::modulus(a, b);
      } else {
        return A::sqrt(A::add(A::mul(a, a), A::mul(b, b)));
      }
    default:
      A::cos_sin(a, cos, sin);
      return operation == Operation::cos ? cos : sin;
  }
}

Float big(double x) { return Mpfr::from_double(x); }
bool within(const Float& x, double bound) { return mpfr_cmpabs(x.get(), big(bound).get()) <= 0; }

/// An operand as both runs have it, and the slopes that describe it.
struct Operand {
  DoubleWord::Register centre;
  std::array<double, kUsed> d{};
  double e = 0;
  Float exact;
};

struct Trial {
  Operation operation;
  std::array<double, kUsed> xi{};
  Operand a, b;
};

/// ξ is a corner, where the bounds are tightest. The set runs from a point to 2⁻⁹ of the value.
Trial random_trial(std::mt19937_64& random, int number, bool with_rest) {
  const auto uniform = [&] { return std::ldexp(static_cast<double>(random() >> 11U), -52) - 1; };
  const auto sign = [&] { return random() % 2 == 0 ? 1.0 : -1.0; };
  Trial trial{static_cast<Operation>(number % kOperations), {}, {}, {}};
  for (double& x : trial.xi) x = sign();
  const double scale = random() % 8 == 0 ? 0x1p-600 : 1;
  const double width = random() % 4 == 0 ? 0 : std::ldexp(scale, static_cast<int>(random() % 96));
  const bool at_kink = random() % 4 == 0;
  for (Operand* x : {&trial.a, &trial.b}) {
    x->centre = DoubleWord::add(
        {scale * (trial.operation == Operation::sqrt ? 1.1 + uniform() : uniform()), 0},
        {scale * 0x1p-54 * uniform() * static_cast<double>(random() % 2), 0});
    if (at_kink && trial.operation == Operation::modulus)
      x->centre = {width * kSigma * uniform(), 0};
    if (at_kink && trial.operation == Operation::max) x->centre = trial.a.centre;
    x->e = with_rest && random() % 2 == 0 ? width * std::abs(uniform()) : 0;
    Float offset = big(sign() * x->e);
    for (std::size_t j = 0; j < kUsed; ++j) {
      x->d[j] = width * uniform() / 3;
      offset = Mpfr::add(offset, big(x->d[j] * trial.xi[j]));
    }
    x->exact = Mpfr::add(DoubleWord::to_float(x->centre), Mpfr::mul(big(kSigma), offset));
  }
  return trial;
}

/// Whether the result keeps the invariant. Nothing if it is undecided.
template <class A>
std::optional<bool> keeps_invariant(const Trial& trial) {
  const auto seeded = [](const Operand& x) {
    typename A::Register value{{}, x.centre.hi, 0, 0, x.e};
    for (std::size_t j = 0; j < kUsed; ++j) value.d[j / 2][j % 2] = x.d[j];
    value.n = A::norm(value);
    value.r = A::up(kSigma * (value.n + x.e) + std::abs(x.centre.lo));
    return value;
  };
  typename A::Register found;
  try {
    found = apply<A>(trial.operation, seeded(trial.a), seeded(trial.b));
  } catch (const bss::Undecided&) {
    return std::nullopt;
  }
  const Float exact = apply<Mpfr>(trial.operation, trial.a.exact, trial.b.exact);
  const Float rounded =
      DoubleWord::to_float(apply<DoubleWord>(trial.operation, trial.a.centre, trial.b.centre));
  Float rest = Mpfr::div(Mpfr::sub(exact, rounded), big(kSigma));
  Float norm = big(0);
  for (std::size_t j = 0; j < kUsed; ++j) {
    rest = Mpfr::sub(rest, big(found.d[j / 2][j % 2] * trial.xi[j]));
    norm = Mpfr::add(norm, big(std::abs(found.d[j / 2][j % 2])));
  }
  return within(Mpfr::sub(exact, big(found.v)), found.r) &&
         within(Mpfr::sub(rounded, big(found.v)), found.r) && within(rest, found.e) &&
         within(norm, found.n);
}

template <SlopeTerm kDropped>
int violations(int trials) {
  const bss::IgnoreRange ieee;  // the trials at 2⁻⁶⁰⁰ underflow on purpose
  const Mpfr::Precision precision(1000);
  std::mt19937_64 random(1);
  int violated = 0;
  int decided = 0;
  for (int number = 0; number < trials; ++number) {
    using A = bss::detail::Slopes<bss::Lanes<2>, kDropped>;
    const auto kept = keeps_invariant<A>(random_trial(random, number, true));
    decided += kept ? 1 : 0;
    violated += kept == false ? 1 : 0;
  }
  CHECK(decided > trials * 9 / 10);
  return violated;
}

}  // namespace

TEST_CASE("each operation on slopes encloses both runs and their difference") {
  CHECK(violations<SlopeTerm::none>(30000) == 0);
}

TEST_CASE("and fails to, without any one term of its bounds") {
  CHECK(violations<SlopeTerm::value_rounding>(2000) > 0);
  CHECK(violations<SlopeTerm::slope_rounding>(2000) > 0);
  CHECK(violations<SlopeTerm::centre_rounding>(2000) > 0);
  CHECK(violations<SlopeTerm::inherited>(2000) > 0);
  CHECK(violations<SlopeTerm::curvature>(2000) > 0);
  CHECK(violations<SlopeTerm::kink>(2000) > 0);
  CHECK(violations<SlopeTerm::underflow>(2000) > 0);
}

TEST_CASE("slopes decide nothing after an overflow, or where the runs may part") {
  using A = bss::detail::Slopes<bss::Lanes<2>>;
  const A::Register huge{{}, 0x1p600, 0, 0, 0};
  const A::Register lost = A::mul(A::mul(huge, huge), A::from_integer(0));
  CHECK_THROWS_AS(A::less(lost, A::from_integer(1)), bss::Undecided);
  const A::Register near_one{{}, 1 + 0x1p-40, 0x1p-39, 0, 0};
  CHECK_THROWS_AS(A::less(near_one, A::from_integer(1)), bss::Undecided);
  CHECK_THROWS_AS(A::div(huge, A::sub(near_one, A::from_integer(1))), bss::Undecided);
  CHECK_THROWS_AS(A::sqrt(A::from_integer(-1)), bss::Undecided);
  CHECK(A::less(near_one, A::from_integer(2)));
}

TEST_CASE("each operation on slopes in balls encloses both runs and their difference") {
  const Mpfr::Precision precision(1000);
  std::mt19937_64 random(2);
  for (int number = 0; number < 3000; ++number) {
    const Trial trial = random_trial(random, number, false);
    if (std::abs(trial.a.centre.hi) < 0x1p-500) continue;  // MPFR has too few bits to judge these
    const auto ball = [](const Float& x) { return Ball::around(x, {}); };
    const auto seeded = [&](const Operand& x) {
      BallSlopes::Register value{ball(DoubleWord::to_float(x.centre)), {}};
      for (const double d : x.d) {
        value.d.push_back(ball(big(d * kSigma)));
        arb_add_error(value.v.get(), value.d.back().get());
      }
      return value;
    };
    const Float exact = apply<Mpfr>(trial.operation, trial.a.exact, trial.b.exact);
    const Float centre = apply<Mpfr>(trial.operation, DoubleWord::to_float(trial.a.centre),
                                     DoubleWord::to_float(trial.b.centre));
    BallSlopes::Register found;
    try {
      const Mpfr::Precision fewer(200);
      found = apply<BallSlopes>(trial.operation, seeded(trial.a), seeded(trial.b));
    } catch (const bss::Undecided&) {
      CHECK(std::abs(trial.b.centre.hi) < 0x1p-7);  // a divisor near zero
      continue;
    }
    bss::Enclosure image = ball(centre);
    for (std::size_t j = 0; j < kUsed; ++j) {
      image = Ball::add(image, Ball::mul(found.d[j], ball(big(trial.xi[j]))));
    }
    CAPTURE(number);
    CHECK(arb_contains_mpfr(found.v.get(), exact.get()) != 0);
    CHECK(arb_contains_mpfr(found.v.get(), centre.get()) != 0);
    CHECK(arb_contains_mpfr(image.get(), exact.get()) != 0);
  }
}
