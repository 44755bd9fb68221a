// The least bits, where success is not monotone.
#include "bss/instruments/precision.hpp"

#include <doctest/doctest.h>

#include <random>

namespace precisions {

TEST_CASE("the search passes lucky precisions, and ends where luck never does") {
  const auto least = [](auto succeeds, long through = 0) {
    return bss::least_bits_where(succeeds, through, 5000).bits.value_or(-1);
  };
  CHECK(least([](long) { return true; }) == 2);
  CHECK(least([](long) { return false; }) == -1);
  CHECK(least([](long bits) { return bits % 7 != 0; }) == -1);
  CHECK(least([](long bits) { return bits < 200 || bits > 500; }, 512) == 501);
  for (const long edge : {3, 53, 122, 700}) {
    const auto lucky = [edge](long bits) {
      return bits >= edge || (bits != edge - 1 && std::mt19937(bits)() % 2 == 0);
    };
    CHECK(least(lucky) == edge);
  }
}

TEST_CASE("Rump's polynomial needs 122 bits") {
  const auto rump = []<class A>(A) {
    const bss::Real<A> a = 77617, b = 33096;
    return 333.75 * pow(b, 6) + a * a * (11 * a * a * b * b - pow(b, 6) - 121 * pow(b, 4) - 2) +
           5.5 * pow(b, 8) + a / (2 * b);
  };
  CHECK(bss::measure([&] { CHECK(bss::least_bits(rump, 10).bits == 122); }).total() == 0);
}

TEST_CASE("branches count, and a rounded loop that would never end has failed") {
  const auto count_up = []<class A>(A) {
    for (bss::Real<A> x; x < 1000;) ++x;
  };
  CHECK(bss::least_bits(count_up, 1).bits == 10);
  const auto tie = []<class A>(A) { return sqrt(bss::Real<A>(2)) * sqrt(bss::Real<A>(2)) == 2; };
  CHECK_FALSE(bss::least_bits(tie, 1).bits.has_value());
}

}  // namespace precisions
