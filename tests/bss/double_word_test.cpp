// Double words against MPFR, within their published bounds, and their lanes against the scalar.
#include "bss/arithmetic/double_word.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "bss/arithmetic/mpfr.hpp"

namespace {

using bss::DoubleWord;
using bss::Float;
using bss::Mpfr;
using Pair = DoubleWord::Register;

/// The bounds are nearest where the high word is just over 1 and the low one is half its ulp.
Pair random_pair(std::mt19937_64& random) {
  const auto fraction = [&] {
    return std::ldexp(static_cast<double>(random() >> 12U),
                      -52 - static_cast<int>(random() % 2 * (random() % 40)));
  };
  const auto sign = [&] { return random() % 2 == 0 ? 1.0 : -1.0; };
  const int exponent = static_cast<int>(random() % 5) - 2;
  return DoubleWord::add({sign() * std::ldexp(1 + fraction(), exponent), 0},
                         {sign() * std::ldexp(1 - fraction(), exponent - 53), 0});
}

/// In units of u² = 2⁻¹⁰⁶.
double error_of(const Pair& found, const Float& exact) {
  const Float error = Mpfr::sub(DoubleWord::to_float(found), exact);
  if (mpfr_zero_p(error.get())) return 0;
  return std::abs(Mpfr::to_double(Mpfr::div(error, exact))) * 0x1p106;
}

}  // namespace

TEST_CASE("double words keep their published error bounds") {
  const Mpfr::Precision precision(1000);
  std::mt19937_64 random(1);
  double sum = 0, product = 0, quotient = 0, root = 0;
  for (int trial = 0; trial < 40000; ++trial) {
    const Pair a = random_pair(random);
    Pair b = random_pair(random);
    if (trial % 4 == 0) b = DoubleWord::add({-a.hi, 0}, {b.lo, 0});  // the high words cancel
    const Float x = DoubleWord::to_float(a);
    const Float y = DoubleWord::to_float(b);
    sum = std::max(sum, error_of(DoubleWord::add(a, b), Mpfr::add(x, y)));
    product = std::max(product, error_of(DoubleWord::mul(a, b), Mpfr::mul(x, y)));
    quotient = std::max(quotient, error_of(DoubleWord::div(a, b), Mpfr::div(x, y)));
    if (a.hi > 0) root = std::max(root, error_of(DoubleWord::sqrt(a), Mpfr::sqrt(x)));
    REQUIRE(DoubleWord::less(a, b) == Mpfr::less(x, y));
  }
  CHECK(sum <= 3);
  CHECK(product <= 4);
  CHECK(quotient <= 15);
  CHECK(root <= 25.0 / 8);
  CHECK(std::min({sum, product, quotient, root}) > 1);  // so the operands were hard ones
}

TEST_CASE("double words hold a long integer, and its floor") {
  const long k = (1L << 62) + 1;
  const Pair whole = DoubleWord::from_integer(k);
  CHECK(mpfr_cmp_si(DoubleWord::to_float(whole).get(), k) == 0);
  const Pair below = DoubleWord::floor(DoubleWord::sub(whole, {0.25, 0}));
  CHECK(mpfr_cmp_si(DoubleWord::to_float(below).get(), k - 1) == 0);
}

TEST_CASE("lanes of double words are the scalar bit for bit") {
  using L = bss::DoubleWordLanes<bss::Lanes<2>>;
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 500; ++trial) {
    const Pair a = random_pair(random);
    const Pair b = random_pair(random);
    const L::Register x{{b.hi, a.hi}, {b.lo, a.lo}};
    const L::Register y{{a.hi, b.hi}, {a.lo, b.lo}};
    const auto same = [](const L::Register& lanes, const Pair& one) {
      return lanes.hi[1] == one.hi && lanes.lo[1] == one.lo;
    };
    CHECK(same(L::sub(x, y), DoubleWord::sub(a, b)));
    CHECK(same(L::div(x, y), DoubleWord::div(a, b)));
    CHECK(same(L::max(x, y), DoubleWord::max(a, b)));
    CHECK(same(L::sqrt(L::mul(x, x)), DoubleWord::sqrt(DoubleWord::mul(a, a))));
  }
}
