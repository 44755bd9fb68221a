// Calls that are written with std:: reach the counted functions.
#include "bss/std_math.hpp"

#include <doctest/doctest.h>

#include "bss/bss.hpp"

TEST_CASE_TEMPLATE("std:: changes neither a value nor a ledger", A, bss::OfMachine, bss::Mpfr) {
  const bss::Machine machine;
  const bss::Real<A> x = 2.5;
  const bss::Complex<A> z(3, 4);
  bss::Real<A> with, without;
  const bss::Ledger cost = bss::measure([&] {
    with = std::sqrt(x) + std::fabs(x) + std::abs(z) + std::pow(x, 3) + std::atan2(x, 1.0) +
           std::floor(x) + std::max(x, 0.0) + std::min(1, x) + std::real(std::sqrt(z)) +
           std::imag(std::conj(z)) + std::norm(std::exp(z)) + std::lround(x);
  });
  CHECK(cost == bss::measure([&] {
          without = sqrt(x) + fabs(x) + abs(z) + pow(x, 3) + atan2(x, 1.0) + floor(x) +
                    max(x, 0.0) + min(1, x) + real(sqrt(z)) + imag(conj(z)) + norm(exp(z)) +
                    lround(x);
        }));
  CHECK(with == without);

  using namespace std;
  CHECK(sqrt(x * x) == max(x, 1));
  CHECK(real(conj(z)) == abs(ceil(max(x, x))));
}

TEST_CASE("a call with std:: is charged to its line") {
  const bss::Machine machine({.lines = true});
  std::max(std::sqrt(bss::Number(2)), 0.0);
  const auto lines = machine.ledger().by_line();
  REQUIRE(lines.size() == 1);
  CHECK(lines[0].first.line == __LINE__ - 3);
  CHECK(lines[0].second == 2);
}
