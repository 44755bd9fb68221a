// What everyday code writes with a double. The same line on doubles is the reference.
#include <doctest/doctest.h>

#include <sstream>

#include "bss/bss.hpp"
#include "bss/std_math.hpp"

namespace idioms_test {

using bss::Number;

const Number kInfinity = 1 / .0;  // It is loaded before any machine runs.

template <class Real>
std::string transcript(const Real& x, const Real& y) {
  std::ostringstream out;
  out.precision(15);
  const auto sign = [](const Real& t) { return (t > 0) - (t < 0); };
  Real step(x < y);
  step += x > 0;
  out << !x << (x ? 'y' : 'n') << (x && y) << ' ' << static_cast<float>(x) << ' ' << step << ' '
      << x * (y > 0) + 0 << ' ' << (y > 0) * x + 0 << ' ' << sign(x) << ' ' << std::is_lt(x <=> y)
      << std::is_eq(x <=> 2) << (std::pair(x, y) < std::pair(y, x)) << ' '
      << std::clamp(x, 0.0, 1.0) << ' ' << std::lerp(x, y, 0.25) << ' ' << std::to_string(x) << ' '
      << std::isnormal(x) << std::fpclassify(x) << ' ' << std::erf(y) << ' ' << std::erfc(y) << ' '
      << std::tgamma(y) << ' ' << std::lgamma(y) << ' ' << std::norm(x) << ' ' << std::real(x)
      << std::imag(x) << ' ' << std::hexfloat << y << ' '
      << std::numeric_limits<Real>::denorm_min() * 0x1p100 << ' ';
  std::array<char, 99> text{};
  const int length = std::snprintf(text.data(), text.size(), "%d %8.3f %s %.17g", 7, x, "and", y);
  sprintf(text.data() + length, " %e", x * x);
  std::array<Real, 4> row{x, y, x + y, 1};
  std::memmove(&row[1], row.data(), 2 * sizeof(Real));
  memcpy(&row[3], &row[2], sizeof(Real));
  memset(row.data(), 0, sizeof(Real));
  for (const Real& entry : row) out << ' ' << entry;
  return out.str() + text.data();
}

TEST_CASE("everyday idioms give what they give on doubles") {
  const bss::Machine machine({.format = bss::float64});
  for (const double x : {0.0, 2.0, -0.75, 1e9}) {
    for (const double y : {0.1, -1.5, 3.0}) {
      CHECK(transcript<Number>(x, y) == transcript(x, y));
    }
  }
  CHECK(std::fpclassify(Number(1e-310)) == FP_SUBNORMAL);
  CHECK(std::fpclassify(kInfinity) == FP_INFINITE);
  CHECK((Number(NAN) <=> 1) == std::partial_ordering::unordered);
  CHECK(sqrt(Number(2)) == doctest::Approx(1.414213562));
  CHECK(doctest::Approx(1.4) != sqrt(Number(2)));
  bss::ComplexNumber z;
  z.real(3);
  z.imag(4);
  CHECK(abs(z) == 5);
}

TEST_CASE("a copy by memcpy has registers of its own") {
  for (const long bits : {100, 1000}) {
    const bss::Machine machine({.bits = bits});
    Number third = Number(1) / 3, copy;
    memcpy(&copy, &third, sizeof third);
    third = Number(1) / 7;
    CHECK(copy == Number(1) / 3);
  }
}

TEST_CASE("the idioms pay for their comparisons, and printing is free in a proof") {
  const auto proof = bss::prove([](bss::Machine&) {
    const Number x = sqrt(Number(2));
    const auto price = [](auto block) { return bss::measure(block).total(); };
    CHECK(price([&] { return !x; }) == 2);
    CHECK(price([&] { return x * (x > 0); }) == 2);
    CHECK(price([&] { return x <=> 2; }) == 1);
    CHECK(price([&] { return x <=> 1; }) == 2);
    CHECK(price([&] { return std::clamp(x, 0, 1); }) == 2);
    return to_string(x);
  });
  CHECK(proof.value == "1.414214");
}

}  // namespace idioms_test
