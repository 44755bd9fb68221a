#include <fmt/format.h>

#include "tests/verify/exact.hpp"

using smale17::Certificate;
using smale17::parse_decimal;
using smale17::Scaling;
using namespace test;

namespace {

/// The printed coordinate is within its radius of `truth`, and the radius is within its digits.
void check_coordinate(const smale17::Coordinate& x, const ExactComplex& truth, int digits) {
  const Rational radius = parse_decimal(x.radius);
  const ExactComplex error{parse_decimal(x.re) - truth.re, parse_decimal(x.im) - truth.im};
  CHECK(bool(squared(error) <= radius * radius));
  CHECK(bool(radius * radius <= squared(truth) * ten_to(2 - 2 * digits) / 3));
  CHECK_FALSE(x.holds_zero);
}

void check_root(const Certificate& c, const ExactPoint& truth, int digits) {
  REQUIRE_MESSAGE(c.root.size() == truth.size(), c.reason);
  CHECK(c.proved);
  CHECK(c.finite);
  CHECK(c.reason.empty());
  for (std::size_t k = 0; k < truth.size(); ++k) check_coordinate(c.root[k], truth[k], digits);
}

std::string first_part(const std::string& equation, const Rational& x, int digits) {
  return certify({equation}, real_point({1, x}), digits).root.at(0).re;
}

}  // namespace

TEST_CASE("digits: 1,000 and 100,000 of a square root are those of the integer square root") {
  for (const int digits : {1000, 100000}) {
    const auto c = certify({"x^2 + y^2 - 4", "x - y"},
                           real_point({1, Rational(141, 100), Rational(142, 100)}), digits);
    REQUIRE(c.root.size() == 2);
    const Integer one_more = sqrt(Integer(2 * numerator(ten_to(2 * digits))));
    const std::string expected = Integer((one_more + 5) / 10).str().insert(1, ".");
    for (const auto& x : c.root) {
      CHECK(bool(x.re == expected));
      CHECK(x.im == "0");
    }
  }
}

TEST_CASE("digits: planted roots lie within the printed radii") {
  std::mt19937 random(1);
  for (const char* degrees : {"1", "7", "2,3", "1,2,2", "2,2,2,2", "1,1,1,1,1,1,1,1,1,1,1,1"}) {
    for (const int digits : {1, 2, 20, 37, 300}) {
      const Planted p(smale17::parse_shape(degrees), random);
      ExactPoint z = p.zeta;
      z[0].im = ten_to(-12);
      check_root(smale17::certify(p.f, z, {Scaling::given, digits, {}}),
                 {p.zeta.begin() + 1, p.zeta.end()}, digits);
    }
  }
}

TEST_CASE("digits: the text has as many significant digits as asked for") {
  CHECK(first_part("x - 8", 8, 4) == "8.000");
  CHECK(first_part("x - 8", 8, 1) == "8");
  CHECK(first_part("160*x + 1", 0, 4) == "-0.006250");
  CHECK(first_part("3*x - 2000", 667, 3) == "667");
  CHECK(first_part("3*x - 2000", 667, 2) == "6.7e2");
  CHECK(first_part("x - 9.9996", 10, 4) == "10.00");
  CHECK(first_part("x + 3e-7", 0, 1) == "-3e-7");
}

TEST_CASE("digits: a tiny part has digits of its own") {
  const auto c = certify({"x - 2 - 1e-30*i"}, real_point({1, 2}), 40);
  check_root(c, {{2, ten_to(-30)}}, 40);
  CHECK(c.root[0].re == "2." + std::string(39, '0'));
  CHECK(c.root[0].im == "1." + std::string(39, '0') + "e-30");
}

TEST_CASE("digits: small inputs") {
  check_root(certify({"7*x - 1"}, real_point({1, 0}), 200), {{Rational(1, 7), 0}}, 200);
  check_root(certify({"(x-1)^2 - 1e-40"}, real_point({1, 1 + ten_to(-20) + ten_to(-23)}), 40),
             {{1 + ten_to(-20), 0}}, 40);
  check_root(
      certify({"x*y - 1", "x - 1e24*y"}, real_point({ten_to(-12) + ten_to(-28), 1, ten_to(-24)}),
              20, Scaling::unit_equations),
      real_point({ten_to(12), ten_to(-12)}), 20);
}

TEST_CASE("digits: huge and tiny roots are found, and are finite") {
  for (const int e : {200, 100000}) {
    // The roots differ from −10^±2e by a relative 10^−4e.
    const std::vector<std::string> f{fmt::format("1e-{0}*x^2 + 1e{0}*x + 1e-{0}", e)};
    const auto tiny = certify(f, real_point({1, ten_to(-3)}), 5);
    const auto huge = certify(f, real_point({ten_to(-3), 1}), 5);
    CHECK(tiny.root.at(0).re == "-1.0000e-" + std::to_string(2 * e));
    CHECK(huge.root.at(0).re == "-1.0000e" + std::to_string(2 * e));
    CHECK(huge.finite);
  }
}

TEST_CASE("digits: a coordinate far smaller than any coefficient is found") {
  const auto c = certify({"x - 1e-10", "y - x^6", "z - y^6"},
                         real_point({1, ten_to(-4), ten_to(-4), ten_to(-4)}), 10);
  check_root(c, real_point({ten_to(-10), ten_to(-60), ten_to(-360)}), 10);
}

TEST_CASE("digits: a zero coordinate is printed as 0 with its radius") {
  const auto origin = certify({"3*x + y", "x - y"}, real_point({1, ten_to(-3), ten_to(-2)}), 20);
  const auto axis = certify({"x^2 + y - 2", "x^2 - y - 2"}, real_point({1000, 1414, 1}), 20);
  CHECK_FALSE(axis.root.at(0).holds_zero);
  for (const auto& x : {origin.root.at(0), origin.root.at(1), axis.root.at(1)}) {
    CHECK(x.holds_zero);
    CHECK(x.re == "0");
    CHECK(x.im == "0");
    CHECK(bool(parse_decimal(x.radius) < ten_to(-20)));
  }
}

TEST_CASE("digits: a root at infinity is proved but not finite") {
  for (const auto& c :
       {certify({"x + y - 1", "x + y - 2"}, real_point({1, 1000, -999}), 20),
        certify({"x^2 - 2*y^2 + x", "x^2 - 2*y^2 + y + 1"}, real_point({1, 141421, 100000}), 20)}) {
    CHECK(c.proved);
    CHECK_FALSE(c.finite);
    CHECK(c.root.empty());
    CHECK(c.reason.find("infinity") != std::string::npos);
    CHECK(c.bits <= 512);
  }
}

TEST_CASE("digits: a projective root is divided by its largest coordinate") {
  const smale17::System f{smale17::Shape({1}), real_point({3, 1}), {"u", "v"}};
  const auto c = smale17::certify(f, real_point({100, -301}), {Scaling::given, 10, {}});
  check_root(c, real_point({Rational(-1, 3), 1}), 10);
}
