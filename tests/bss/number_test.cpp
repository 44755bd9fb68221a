// Real and Complex in ordinary code: literals, operators, the standard library, the range.
#include <doctest/doctest.h>

#include <algorithm>
#include <complex>
#include <iomanip>
#include <numeric>
#include <set>
#include <sstream>

#include "bss/arithmetic/ball.hpp"
#include "bss/arithmetic/double_word.hpp"
#include "bss/arithmetic/rational.hpp"
#include "bss/core/oracle.hpp"
#include "bss/instruments/cost_check.hpp"

namespace {

using bss::Ball;
using bss::Complex;
using bss::Double;
using bss::DoubleWord;
using bss::Mpfr;
using bss::Rational;
using bss::Real;

template <class Number>
std::string text(const Number& x, int digits = 6) {
  std::ostringstream out;
  out << std::setprecision(digits) << x;
  return out.str();
}

template <class Block>
std::uint64_t cost(Block block) {
  return bss::measure(block).total();
}

template <class A>
Real<A> squared_often(Real<A> x) {
  for (int k = 0; k < 40; ++k) x *= x;
  return x;
}

}  // namespace

TEST_CASE_TEMPLATE("a literal of any width keeps its value", A, Mpfr, Ball, Rational, DoubleWord) {
  const Real<A> two = 2;
  CHECK(Real<A>(1ULL << 63U) == pow(two, 63));
  CHECK(Real<A>(UINT64_MAX) == pow(two, 64) - 1);
  CHECK(Real<A>(INT64_MIN) == -pow(two, 63));
  CHECK(Real<A>(-(bss::detail::LongestSigned{3} << 100U)) == -3 * pow(two, 100));
  CHECK(Real<A>(std::uint8_t{200}) + std::int8_t{-100} + true == 101);
  CHECK(Real<A>(0.1) == 3602879701896397 * pow(two, -55));
  CHECK(Real<A>(-0.1F) == -13421773 * pow(two, -27));
  CHECK(Real<A>(1 + std::numeric_limits<long double>::epsilon()) > 1);
  CHECK_THROWS_AS(Real<A>{HUGE_VAL}, bss::Fault);
  CHECK_THROWS_AS(two * NAN, bss::Fault);
}

TEST_CASE("lanes take the literals that doubles take") {
  using A = bss::Lanes<2>;
  for (const double x : {0.1, -3e300, 5e-324, 0.0}) CHECK(double{read_out(Real<A>(x))[1]} == x);
  CHECK(double{read_out(Real<A>(UINT64_MAX))[0]} == 0x1p64);
  CHECK(read_out(Real<Double>(UINT64_MAX)) == 0x1p64);
}

TEST_CASE_TEMPLATE("the standard algorithms take counted numbers", A, Double, Mpfr, Rational) {
  std::vector<Real<A>> values{3, -1.5, 2, 3, 0};
  std::sort(values.begin(), values.end());
  CHECK(values == std::vector<Real<A>>{-1.5, 0, 2, 3, 3});
  CHECK(std::set(values.begin(), values.end()).size() == 4);
  CHECK(std::count(values.begin(), values.end(), 3) == 2);
  CHECK(std::accumulate(values.begin(), values.end(), Real<A>()) == 6.5);
  CHECK(std::clamp<Real<A>>(7, values[0], values[2]) == 2);
  CHECK(std::pair(values[3], values[0]) < std::pair(values[4], values[1]));
  CHECK(min(values[2], values[0]) == -1.5);
  std::iota(values.begin(), values.end(), Real<A>(0.5));
  CHECK(values[4] == 4.5);
  CHECK(cost([&] { values[0] == values[1]; }) == 2);
  CHECK(cost([&] { pow(values[1], -5); }) == 4);
}

TEST_CASE("complex operators agree with std::complex, at the cost of their real operations") {
  using Z = Complex<Double>;
  const auto check = [](auto operation, std::uint64_t operations) {
    Z got;
    CHECK(cost([&] { got = operation(Z(3, -4), Real<Double>(2)); }) == operations);
    const std::complex<double> right = operation(std::complex<double>(3, -4), 2.0);
    CHECK(std::abs(std::complex(read_out(got.re), read_out(got.im)) - right) < 1e-14);
  };
  check([](auto z, auto r) { return z + r; }, 1);
  check([](auto z, auto r) { return r - z; }, 2);
  check([](auto z, auto r) { return z * r - 0.5; }, 3);
  check([](auto z, auto r) { return r / z; }, 8);
  check([](auto z, auto r) { return (z /= r) += r; }, 3);
  check([](auto z, auto) { return z *= z; }, 6);
  check([](auto z, auto) { return z /= z; }, 11);
  check([](auto z, auto) { return z *= z.real(); }, 2);
  check([](auto z, auto) { return abs(z); }, 4);
  check([](auto z, auto) { return pow(z, 3); }, 12);
  CHECK(sqrt(Z(3, -4)) == Z(2, -1));
  CHECK(sqrt(Z(-3, -4)) == Z(1, -2));
  CHECK(sqrt(Z(-4)) == Z(0, 2));
  CHECK(sqrt(Z()) == 0);
  CHECK(Z(1, 2) != Z(1, 3));
}

TEST_CASE("numbers are written as the stream asks") {
  CHECK(text(Real<Mpfr>(1) / 3, 30) == "0." + std::string(30, '3'));
  CHECK(text(Real<DoubleWord>(1) / 3, 30) == "0." + std::string(30, '3'));
  CHECK(text(Real<Rational>(1) / 3) == "1/3");
  CHECK(text(Real<Ball>(1) / 3, 3).starts_with("[0.333 +/- "));
  CHECK(text(Real<Mpfr>(1) / 3, std::numeric_limits<Real<Mpfr>>::max_digits10).size() == 42);
  std::ostringstream ours;
  std::ostringstream theirs;
  ours << std::fixed << std::showpos << std::setw(30) << Complex<Mpfr>(1.25, -1e3);
  theirs << std::fixed << std::showpos << std::setw(30) << std::complex(1.25, -1e3);
  CHECK(ours.str() == theirs.str());
}

TEST_CASE("numeric_limits tells the format, and never a made-up zero") {
  using Doubles = std::numeric_limits<Real<Double>>;
  using Plain = std::numeric_limits<double>;
  CHECK(read_out(Doubles::epsilon()) == Plain::epsilon());
  CHECK(read_out(Doubles::min()) == Plain::min());
  CHECK(read_out(Doubles::lowest()) == Plain::lowest());
  CHECK(std::array{Doubles::digits10, Doubles::max_digits10, Doubles::min_exponent10} ==
        std::array{Plain::digits10, Plain::max_digits10, Plain::min_exponent10});
  using Floats = std::numeric_limits<Real<Mpfr>>;
  const Mpfr::Precision precision(200);
  CHECK(Floats::epsilon() == pow(Real<Mpfr>(2), -199));
  CHECK_THROWS_AS(Floats::max() * (1 + Floats::epsilon()), bss::Overflow);
  CHECK_THROWS_AS(Floats::min() * 0.75, bss::Underflow);
  CHECK_THROWS_AS(Floats::infinity(), bss::Fault);
  CHECK(std::numeric_limits<Real<Rational>>::epsilon() == 0);
  CHECK_THROWS_AS(std::numeric_limits<Real<Rational>>::max(), bss::Fault);
}

TEST_CASE_TEMPLATE("leaving the range is a fault", A, Double, Mpfr, DoubleWord) {
  using bss::Rounding;
  for (const Rounding mode : {Rounding::nearest, Rounding::toward_zero, Rounding::up,
                              Rounding::down, Rounding::stochastic}) {
    const Mpfr::Precision precision(60, mode);
    const Real<A> largest = std::numeric_limits<Real<A>>::max();
    CHECK_THROWS_AS(squared_often<A>(10), bss::Overflow);
    CHECK_THROWS_AS(squared_often<A>(0.3), bss::Underflow);
    CHECK_THROWS_AS(largest + largest + largest, bss::Overflow);
    CHECK_THROWS_AS(-largest - largest - largest, bss::Overflow);
    CHECK_THROWS_AS(largest / 0.125, bss::Overflow);
    CHECK_THROWS_AS(1e-30 / largest, bss::Underflow);
    CHECK_THROWS_AS(bss::oracle::exp(Real<A>(1e10)), bss::Overflow);
    CHECK_THROWS_AS(bss::oracle::exp(Real<A>(-1e10)), bss::Underflow);
    CHECK(largest / 3 * 0 == largest - largest);
    const bss::IgnoreRange ieee;
    CHECK(squared_often<A>(0.3) < 1e-300);
  }
}

TEST_CASE("a subnormal double is a fault only if it has lost bits") {
  const Real<Double> least = std::numeric_limits<double>::min();
  CHECK(least / 4 * 4 == least);
  CHECK_THROWS_AS(least / 3, bss::Underflow);
}

TEST_CASE("a cost check that counted nothing fails, and one that starts too early says so") {
  const bss::CostCheck idle = bss::costs_at_most(10, [] {});
  CHECK_FALSE(idle.holds);
  CHECK(idle.figures.find("Nothing was counted") != std::string::npos);
  CHECK(bss::costs_at_most(0, [] {}));
  const auto square = [](double n) { return n * n; };
  CHECK_FALSE(bss::grows_at_most(square, {2, 20}, [](std::size_t) {}).holds);
  const auto pairs = [](std::size_t n) {
    for (Real<Double> x; read_out(x) < static_cast<double>(n * (n - 1)) / 2;) ++x;
  };
  CHECK(bss::grows_at_most(square, {2, 20}, pairs).figures.find("lower-order") !=
        std::string::npos);
  CHECK(bss::grows_at_most(square, {20, 200}, pairs));
}

TEST_CASE("many ledgers and many phases stay apart") {
  constexpr std::size_t kNames = 30000;  // with a line for each name in each, this is 29 GB
  std::vector<bss::Ledger> ledgers(kNames);
  bss::Ledger all;
  for (std::size_t k = 0; k < kNames; ++k) {
    const bss::Account account(ledgers[k]);
    const bss::Scope scope(bss::Phase("name " + std::to_string(k)));
    Real<Double>(1) + 1;
  }
  for (const bss::Ledger& one : ledgers) all.add(one, 2);
  CHECK(all.total() == 2 * kNames);
  CHECK(all.phases().size() == kNames);
  CHECK(all[bss::Phase("name 20000")].total() == 2);
  CHECK(ledgers.back().phases() == std::vector{all.phases().back()});
  CHECK(ledgers[100] != ledgers[101]);
}
