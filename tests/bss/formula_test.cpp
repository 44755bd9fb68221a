// Formulas of counts, against closed forms and against counts that have none.
#include "bss/instruments/formula.hpp"

#include <doctest/doctest.h>

#include <bit>
#include <random>

#include "bss/arithmetic/double.hpp"
#include "bss/core/sort.hpp"
#include "bss/instruments/results.hpp"

namespace formulas {

using bss::Sizes;
using Count = std::uint64_t;

template <class Function>
bss::Formula over(const Sizes& sizes, Function count) {
  std::map<Sizes, Count> counts;
  for (const std::size_t n : sizes) counts[{n}] = count(n);
  return bss::find_formula(counts, {"n"});
}

template <class Function>
bss::Formula on_grid(const Sizes& values, Function count) {
  std::map<Sizes, Count> counts;
  for (const Count m : values) {
    for (const Count n : values) {
      for (const Count p : values) counts[{m, n, p}] = count(m, n, p);
    }
  }
  return bss::find_formula(counts, {"m", "n", "p"});
}

Count strassen(Count n) { return n == 1 ? 1 : 7 * strassen(n / 2) + 18 * n * n / 4; }
Count fft(Count n) { return n == 1 ? 0 : 2 * fft(n / 2) + 5 * n; }
Count split_radix(Count n) {
  return n <= 2 ? 4 * (n - 1) : split_radix(n / 2) + 2 * split_radix(n / 4) + 6 * n;
}
Count primes(Count n) {
  Count divisor = 2;
  while (divisor < n && n % divisor != 0) ++divisor;
  return n < 2 ? 0 : primes(n - 1) + (divisor == n ? 1 : 0);
}

TEST_CASE("recurrences get their closed forms") {
  CHECK(over({1, 2, 4, 8, 16}, strassen).text == "7*7**log2(n) - 6*n**2");
  CHECK(over({2, 4, 8, 16}, fft).text == "5*n*log2(n)");
  CHECK(over({1, 2, 4, 8, 16, 32, 64}, split_radix).text ==
        "4*n*log2(n) - 4*n/3 + 4*(-1)**log2(n)/3");
  CHECK(over({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, [](Count n) {
          Count sum = 1;
          for (Count k = 1; k <= n; ++k) sum += k * k * k * k * k * k + k * k * k;
          return sum;
        }).text == "n**7/7 + n**6/2 + n**5/2 + n**4/4 + n**3/3 + n**2/4 + n/42 + 1");
  CHECK(on_grid({1, 2, 3, 5}, [](Count m, Count n, Count p) { return m * p * (2 * n - 1); }).text ==
        "2*m*n*p - m*p");
  CHECK(on_grid({2, 4, 8, 16}, [](Count m, Count n, Count p) { return m * fft(n) + p; }).text ==
        "5*m*n*log2(n) + p");
}

TEST_CASE("a formula says where it was checked, and needs three checks") {
  const auto cubic = [](Count n) { return n * (n - 1) * (4 * n + 1) / 6; };
  const bss::Formula formula = over({2, 3, 4, 5, 6, 7}, cubic);
  CHECK(formula.text == "2*n**3/3 - n**2/2 - n/6");
  CHECK(formula.note == "fitted at 2, 3, 4 and checked at 5, 6, 7; not proved");
  CHECK_FALSE(over({2, 3, 4, 5, 6}, cubic));
  const bss::Formula late = over({1, 2, 3, 4, 5, 6}, [](Count n) { return n == 1 ? 0 : 3 * n; });
  CHECK_FALSE(late);
  CHECK(late.note.find("from 2 on") != std::string::npos);
}

TEST_CASE("irregular counts have no formula") {
  for (const Sizes& sizes : {Sizes{1, 2, 3, 4, 5}, Sizes{2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
                             Sizes{20, 30, 40, 50}, Sizes{2, 4, 8, 16, 32, 64, 128}}) {
    CHECK_FALSE(over(sizes, primes));
    CHECK_FALSE(over(sizes, [](Count n) { return n * n * n + primes(n); }));
  }
  const Sizes first{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  CHECK_FALSE(over(first, [](Count n) { return n * n / 4; }));
  CHECK_FALSE(over(first, [](Count n) { return n * std::bit_width(n); }));
  CHECK_FALSE(over(first, [](Count n) { return Count{1} << n; }));
  CHECK_FALSE(over(first, [](Count n) { return n * n + (n == 12 ? 4294967291 : 0); }));
  CHECK_FALSE(on_grid({1, 2, 3}, [](Count m, Count n, Count p) { return m * p * primes(n); }));
  CHECK_FALSE(on_grid({1, 2, 3, 4}, [](Count m, Count n, Count p) { return p * std::min(m, n); }));
  std::map<Sizes, Count> diagonal;
  for (const Count n : first) diagonal[{n, n + 1}] = n * (n + 1);
  CHECK_FALSE(bss::find_formula(diagonal, {"m", "n"}));
}

TEST_CASE("a block's formula is found, unless its count follows the data") {
  using Number = bss::Real<bss::Double>;
  std::mt19937 random(1);
  const auto horner = [&](std::size_t n) {
    Number sum = 1;
    for (std::size_t k = 0; k < n; ++k) sum = sum * 0.5 + random();
  };
  CHECK(bss::cost_formula({1, 2, 3, 4}, horner).text == "2*n");
  CHECK_THROWS_AS(bss::cost_formula({1, 2, 3, 4}, [](std::size_t) {}), bss::NotChecked);
  const bss::Formula sorting = bss::cost_formula({2, 4, 8, 16, 32}, [&](std::size_t n) {
    std::vector<Number> values(n);
    for (Number& x : values) x = random();
    bss::sort(values);
  });
  CHECK(sorting.note.starts_with("the count depends on the data"));
}

}  // namespace formulas
