// What only exact rationals do. The five operations are in the conformance suite.
#include "bss/arithmetic/rational.hpp"

#include <doctest/doctest.h>

#include <numeric>
#include <vector>

#include "bss/arithmetic/ball.hpp"
#include "bss/core/floor.hpp"
#include "bss/core/oracle.hpp"
#include "bss/core/sort.hpp"

namespace {

using bss::Rational;
using Ratio = bss::Real<Rational>;

template <bss::Scalar A>
bool three_thirds_are_one() {
  const bss::Real<A> third = bss::Real<A>(1) / 3;
  const bss::Real<A> sum = third + third + third;
  return static_cast<bool>((sum <= 1) & (sum >= 1));
}

}  // namespace

TEST_CASE("rationals decide a tie that balls cannot") {
  CHECK(three_thirds_are_one<Rational>());
  CHECK_THROWS_AS(three_thirds_are_one<bss::Ball>(), bss::Undecided);
  CHECK(read_out(bss::floor(Ratio(1) / 49 * 49)) == 1);
}

TEST_CASE("a rational has a square root just if its lowest terms are squares") {
  const auto root_of = [](int k) {
    int root = 0;
    while (root * root < k) ++root;
    return root * root == k ? root : -1;
  };
  for (int p = 0; p <= 50; ++p) {
    for (int q = 1; q <= 50; ++q) {
      const int top = root_of(p / std::gcd(p, q));
      const int bottom = root_of(q / std::gcd(p, q));
      if (top < 0 || bottom < 0) {
        CHECK_THROWS_WITH_AS(sqrt(Ratio(p) / q), "the square root is not rational", bss::Fault);
      } else {
        CHECK(read_out(sqrt(Ratio(p) / q) * bottom) == top);
      }
    }
  }
}

TEST_CASE("what is not rational is a fault, and no operation is charged") {
  const bss::Ledger cost = bss::measure([] {
    CHECK_THROWS_WITH_AS(Ratio(1) / 0, "division by zero", bss::Fault);
    CHECK_THROWS_WITH_AS(sqrt(Ratio(-4)), "square root of a negative number", bss::Fault);
    CHECK_THROWS_AS(sqrt(Ratio(2)), bss::Fault);
    CHECK_THROWS_AS(bss::pi<Rational>(), bss::Fault);
    CHECK_THROWS_AS(bss::oracle::cis(Ratio(1)), bss::Fault);
    CHECK_THROWS_AS(bss::oracle::arg(bss::Complex<Rational>{-1, 0}), bss::Fault);
    CHECK(read_out(bss::oracle::arg(bss::oracle::cis(Ratio(0)))) == 0);
  });
  CHECK(cost.total() == 0);
}

TEST_CASE("a rational is loaded in lowest terms") {
  Rational::Register q;
  mpz_set_si(mpq_numref(q.backend().data()), 18);
  mpz_set_si(mpq_denref(q.backend().data()), -8);
  CHECK(Rational::from_rational(q.backend().data()).str() == "-9/4");
  mpz_set_si(mpq_denref(q.backend().data()), 0);
  CHECK_THROWS_AS(Rational::from_rational(q.backend().data()), bss::Fault);
}

TEST_CASE("rationals sort, and their floor oracle has MPFR's digest") {
  std::vector<Ratio> values{Ratio(2) / 3, Ratio(-7) / 2, Ratio(3) / 5};
  bss::sort(values);
  CHECK(read_out(values[0]).str() + ' ' + read_out(values[1]).str() == "-7/2 3/5");
  CHECK(Rational::to_double(read_out(values[2])) == 2.0 / 3);
  CHECK(Rational::digest(read_out(bss::oracle::floor(values[0]))) ==
        bss::Mpfr::digest(bss::Mpfr::from_integer(-4)));
}
