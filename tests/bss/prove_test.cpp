// bss::prove on ties, near misses and long runs, and how it fails.
#include "bss/instruments/prove.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "bss/core/floor.hpp"
#include "bss/core/oracle.hpp"

namespace proofs {

using bss::Exact;
using X = bss::Real<Exact>;

X root(long k) { return sqrt(X(k)); }
int sign(const X& x) { return x < 0 ? -1 : x > 0 ? 1 : 0; }

template <class Block>
auto proved(Block block, const bss::ProofOptions& options = {}) {
  return bss::prove([&](auto /*arithmetic*/) { return block(); }, options);
}

template <class Number>
Number logistic(Number x, int steps) {
  for (int k = 0; k < steps; ++k) x = 4 * x * (1 - x);
  return x;
}

/// A number with a history that is too long for Calcium.
X worn(int steps) {
  X x = root(2);
  for (int k = 0; k < steps; ++k) x = sqrt(x + k % 7) + 1 / (x + 1);
  return x;
}

TEST_CASE("a nested radical is told from its neighbours at 1e-1000") {
  for (const int side : {-1, 0, 1}) {
    const auto proof = proved(
        [&] { return sign(root(2) + root(3) + side * pow(X(10), -1000) - sqrt(5 + 2 * root(6))); });
    CHECK(proof.value == side);
    CHECK((proof.ties > 0) == (side == 0));
    CHECK(proof.ledger.by_kind()[bss::Kind::sqrt] == 4);
  }
}

TEST_CASE("floors are right at a tie and beside it") {
  for (const int k : {-4, 0, 4, 1000001}) {
    for (const int side : {-1, 0, 1}) {
      CHECK(proved([&] {
              const X x = root(2) * root(8) * k / 4 + side * pow(X(3), -300);
              const X right = side < 0 ? k - 1 : k;
              return bss::floor(x) == right && bss::oracle::floor(x) == right;
            }).value);
    }
  }
}

TEST_CASE("normalised Gram-Schmidt finds the rank of a product of integer matrices") {
  constexpr int n = 7;
  for (const int rank : {2, 6, 7}) {
    const auto proof = proved([&] {
      std::mt19937 random(rank);
      std::vector<int> factor(n * rank);
      for (int& entry : factor) entry = static_cast<int>(random() % 19) - 9;
      std::vector<std::vector<X>> basis;
      for (int row = 0; row < n; ++row) {
        std::vector<X> v(n);
        for (int k = 0; k < rank; ++k) {
          const int weight = static_cast<int>(random() % 19) - 9;
          for (int j = 0; j < n; ++j) v[j] += weight * factor[k * n + j];
        }
        for (const auto& q : basis) {
          const X along = std::inner_product(q.begin(), q.end(), v.begin(), X());
          for (int j = 0; j < n; ++j) v[j] -= along * q[j];
        }
        const X norm = sqrt(std::inner_product(v.begin(), v.end(), v.begin(), X()));
        if (norm == 0) continue;
        for (X& entry : v) entry /= norm;
        basis.push_back(v);
      }
      return basis.size();
    });
    CHECK(proof.value == rank);
  }
}

TEST_CASE("points on the sides of a triangle are no vertices of its hull") {
  const auto proof = proved([] {
    using Point = std::pair<X, X>;
    std::vector<Point> points{{1, 40}};
    for (int k = 0; k < 12; ++k) points.emplace_back(k * root(2) / 3, 1 + k * root(6) / 7);
    std::sort(points.begin(), points.end());
    std::size_t vertices = 0;
    for (int half = 0; half < 2; ++half, std::reverse(points.begin(), points.end())) {
      std::vector<Point> chain;
      for (const Point& c : points) {
        for (; chain.size() > 1; chain.pop_back()) {
          const auto& [ax, ay] = chain[chain.size() - 2];
          const auto& [bx, by] = chain.back();
          if ((bx - ax) * (c.second - ay) > (by - ay) * (c.first - ax)) break;
        }
        chain.push_back(c);
      }
      vertices += chain.size() - 1;
    }
    return vertices;
  });
  CHECK(proof.value == 3);
}

TEST_CASE("long sums of roots, and roots around pi, are decided") {
  CHECK(proved([] {
          X up, down;
          for (int k = 1; k <= 60; ++k) up += root(k), down += root(61 - k);
          const X pi = bss::pi<Exact>();
          return up == down && sqrt(pi + 2 + 2 * sqrt(2 * pi)) == sqrt(pi) + root(2);
        }).value);
}

TEST_CASE("the oracles' ties are decided") {
  using namespace bss::oracle;
  const auto pi = bss::pi<Exact>;
  CHECK(proved([&] { return cos(pi() / 3) == 0.5 && sin(pi()) == 0; }).value);
  CHECK(proved([&] { return pow(cis(2 * pi() / 7), 7) == 1; }).value);
  CHECK(proved([&] { return 4 * cos(pi() / 5) == 1 + root(5); }).value);
  CHECK(proved([&] { return exp(log(X(3)) / 2) == root(3); }).value);
  CHECK(proved([&] { return arg(bss::Complex<Exact>(-1, root(2) * root(2) - 2)) == pi(); }).value);
  CHECK(proved([&] { return arg(bss::Complex<Exact>(-1, -root(3))) == -2 * pi() / 3; }).value);
  CHECK(proved([&] { return exp(pi() * root(163)) < 262537412640768744; }).value);
}

/// A random expression. One branch in three is an identity in disguise.
template <class A>
bss::Real<A> expression(std::mt19937& random, int depth, bool disguised) {
  using R = bss::Real<A>;
  const unsigned choice = random();
  if (depth == 0)
    return choice % 8 == 0 ? bss::pi<A>() : sqrt(R(1 + choice % 7)) / (1 + choice % 3);
  const R a = expression<A>(random, depth - 1, disguised);
  const R b = expression<A>(random, depth - 1, disguised);
  const R c = 1 + b * b;
  switch (choice % 5) {
    case 0:
      return disguised ? (a * c + b * c) / c : a + b;
    case 1:
      return disguised ? ((a + b) * (a + b) - (a - b) * (a - b)) / 4 : a * b;
    case 2:
      return disguised ? -(b - a) : a - b;
    case 3:
      return disguised ? sqrt(4 * c) * a / 2 : a * sqrt(c);
    default:
      return disguised ? a + b - min(a, b) : max(a, b);
  }
}

TEST_CASE("signs of random expressions agree with 8,000 bits") {
  std::array<int, 3> seen{};
  for (unsigned seed = 0; seed < 90; ++seed) {
    const auto gap = [&]<class A>(A) {
      std::mt19937 first(seed), second(seed), other(seed / 2);
      const auto miss = pow(bss::Real<A>(7), -static_cast<int>(other() % 900));
      return expression<A>(first, 2, true) - expression<A>(second, 2, false) +
             (static_cast<int>(seed % 3) - 1) * miss * expression<A>(other, 1, false);
    };
    const bss::Mpfr::Precision precision(8000);
    const auto rounded = gap(bss::Mpfr());
    const int right = abs(rounded) < pow(bss::Real<bss::Mpfr>(2), -7000) ? 0 : rounded < 0 ? -1 : 1;
    CAPTURE(seed);
    CHECK(proved([&] { return sign(gap(Exact())); }).value == right);
    ++seen[right + 1];
  }
  CHECK(*std::min_element(seen.begin(), seen.end()) > 20);
}

TEST_CASE("the logistic map's digits are those of its closed form") {
  const auto proof = proved([] { return logistic(X(3) / 10, 2000); }, {.digits = 30});
  CHECK(proof.ledger.total() == 6001);
  CHECK(proof.ties == 0);
  // xₙ = sin²(2ⁿθ), where x₀ = sin²θ.
  const bss::Mpfr::Precision precision(2300);
  using R = bss::Real<bss::Mpfr>;
  const R theta = bss::oracle::arg(bss::Complex<bss::Mpfr>(sqrt(R(7)), sqrt(R(3))));
  const R right = pow(bss::oracle::sin(pow(R(2), 2000) * theta), 2);
  const bss::Enclosure& ball = Exact::ball(read_out(proof.value));
  CHECK(abs(bss::load<bss::Mpfr>(bss::Ball::midpoint(ball)) - right) < right * 1e-30);
  CHECK(bss::load<bss::Mpfr>(bss::Ball::radius(ball)) < right * 1e-30);
}

TEST_CASE("results in containers get their digits, and a hidden zero is zero") {
  const auto proof = proved([] {
    const X zero = root(3) * root(3) - 3;
    return std::tuple(std::vector{zero, 1 + pow(X(10), -400) - 1}, bss::Complex<Exact>(zero, 2));
  });
  const auto& [reals, z] = proof.value;
  CHECK(arb_is_zero(Exact::ball(read_out(reals[0])).get()) != 0);
  CHECK(arb_rel_accuracy_bits(Exact::ball(read_out(reals[1])).get()) > 56);
  CHECK(Exact::to_double(read_out(z.im)) == 2);
}

TEST_CASE("a tie in the last steps needs no long history, and a miss there is no tie") {
  for (const std::size_t bytes : {1U << 30U, 1U << 18U}) {
    const auto proof = proved(
        [] {
          const X x = worn(2000);
          const X y = 1 - x * x;
          const X norm = sqrt(x * x + y * y);
          return std::vector{sign((x + 1) - 1 - x),
                             sign(root(2) * x * root(2) - 2 * x),
                             sign(pow(x / norm, 2) + pow(y / norm, 2) - 1),
                             sign(sqrt(y * y) + y),
                             sign(sqrt(y * y) - y),
                             sign(x * (1 - pow(X(2), -900)) - x)};
        },
        {.max_bytes = bytes});
    CHECK(proof.value == std::vector{0, 0, 0, 0, 1, -1});
  }
  CHECK(proved([] { return worn(2000) == worn(2000); }).value);
}

TEST_CASE("a tie in the last steps is proved at every depth of roots") {
  for (int depth = 1; depth < 100; depth += 1 + depth / 12) {
    CAPTURE(depth);
    CHECK(proved([&] {
            X x = 2, y = 3;
            for (int k = 0; k < depth; ++k) x = sqrt(x + 1), y = sqrt(y);
            return (x + 1) - 1 == x && y * 3 / 3 == y && (x + y) * (x - y) == x * x - y * y;
          }).value);
  }
}

TEST_CASE("what is not negative by construction needs no sign") {
  const auto proof = proved([] {
    const X zero = (worn(50) + 1) - 1 - worn(50);
    const X copy = zero;  // NOLINT(performance-unnecessary-copy-initialization)
    const bss::Complex<Exact> z(zero, 2 * zero);
    bool right = !(zero < copy) && -zero == -copy;
    for (const X& x : {zero * copy, 3 * zero * zero + pow(zero, 6) / 7, abs(zero), max(zero, X()),
                       (z * conj(z)).re, abs(z), -min(zero, -zero), -(zero * -zero)}) {
      right = right && x >= 0 && -x <= x && sqrt(x) < 1e-10;
    }
    return right;
  });
  CHECK(proof.value);
  CHECK(proof.runs == 1);

  const auto twice = proved([] {
    const X x = worn(50), y = (x + 1) - 1;
    return sqrt((x - y) * (x - y)) < 1e-10;
  });
  CHECK(twice.value);
  CHECK(twice.ties == 0);
  const auto tiny = [](int side) { return (root(2) + side * pow(X(10), -100)) - root(2); };
  CHECK_THROWS_AS(proved([&] { return sqrt(tiny(1) * tiny(-1)); }), bss::Fault);
}

TEST_CASE("a part that is a hidden zero costs no run and no tie") {
  for (const int runs : {1, 2}) {
    const auto proof =
        proved([] { return bss::Complex<Exact>(1, worn(40) - worn(40)); }, {.least_runs = runs});
    CHECK(proof.runs == runs);
    CHECK(proof.ties == 0);
    CHECK(arb_contains_zero(Exact::ball(read_out(proof.value.im)).get()) != 0);
  }
}

TEST_CASE("a hidden zero faults as on the real machine") {
  const auto zero = [] { return root(2) * root(3) - root(6); };
  CHECK_THROWS_AS(proved([&] { return 1 / zero(); }), bss::Fault);
  CHECK_THROWS_AS(proved([&] { return bss::oracle::log(zero()); }), bss::Fault);
  CHECK_THROWS_AS(proved([&] { return sqrt(zero() - pow(X(10), -500)); }), bss::Fault);
  CHECK(proved([&] { return sqrt(zero()) == 0 && 1 / (zero() + 1e-300) > 0; }).value);
}

TEST_CASE("what stays open names its line and its gap, even if the algorithm catches it") {
  int line = 0;
  try {
    proved(
        [&] {
          try {
            line = __LINE__ + 1;
            return static_cast<bool>(root(2) + pow(X(10), -1000) > root(2));
          } catch (...) {
            return false;
          }
        },
        {.max_bits = 1024});
    FAIL("a guess was returned");
  } catch (const bss::NotProved& error) {
    CHECK(error.line == line);
    CHECK(std::string(error.file) == __FILE__);
    CHECK(error.reason.find("gap is below 1e-30") != std::string::npos);
  }
}

TEST_CASE("a proof ends when its time is spent or its poll throws, also inside Calcium") {
  const auto hard = [] {
    return logistic(root(2) / 3, 60) == 1 - pow(1 - 2 * logistic(1 - root(2) / 3, 59), 2);
  };
  CHECK_THROWS_WITH_AS(proved(hard, {.max_seconds = 0.2}), doctest::Contains("max_seconds"),
                       bss::NotProved);
  int polls = 0;
  const auto interrupt = [&] {
    if (++polls == 60) throw std::logic_error("interrupted");
  };
  CHECK_THROWS_WITH(proved(hard, {.poll = interrupt}), "interrupted");
  polls = 0;
  const auto deaf = [&] {
    try {
      return static_cast<bool>(hard());
    } catch (const std::logic_error&) {
      return false;
    }
  };
  CHECK_THROWS_WITH(proved(deaf, {.poll = interrupt}), "interrupted");
  CHECK_THROWS_AS(proved(
                      [] {
                        for (X x;; ++x) {
                        }
                      },
                      {.max_seconds = 0.05}),
                  bss::NotProved);
  CHECK_THROWS_AS(proved(hard, {.digits = 0}), std::invalid_argument);
  CHECK_THROWS_AS(proved(hard, {.digits = 1000000}), std::invalid_argument);
}

TEST_CASE("an algorithm that does not repeat itself is caught") {
  int calls = 0;
  CHECK_THROWS_AS(proved([&] { return logistic(X(1) / (++calls + 4), 300); }), bss::NotRepeatable);
  CHECK_THROWS_AS(proved([&] { return ++calls % 2 == 0 ? root(2) : -root(2); }, {.least_runs = 2}),
                  bss::NotRepeatable);
  calls = 0;
  CHECK_THROWS_AS(proved([&] { return ++calls > 1 || root(2) * root(2) == 2; }),
                  bss::NotRepeatable);
}

TEST_CASE("only whole runs count as repeats, and each must load the same") {
  int whole = 0;
  const auto late_tie = [&] {
    const bool equal = worn(3000) > 0 && root(2) * root(2) == 2;
    ++whole;
    return equal;
  };
  CHECK(proved(late_tie, {.least_runs = 2, .unwinds = true}).value);
  CHECK(whole == 2);

  long calls = 0;
  CHECK_THROWS_AS(proved([&] { Exact::note_input(read_out(X(++calls))); }, {.least_runs = 2}),
                  bss::NotRepeatable);
  // These agree modulo the largest prime of 32 bits.
  const auto large = [&] { return X(bss::detail::Longest{4294967291} * ++calls << 70U); };
  CHECK_THROWS_AS(proved(large, {.least_runs = 2}), bss::NotRepeatable);
}

TEST_CASE_TEMPLATE("a static constant is loaded in one run only", Runs,
                   std::integral_constant<int, 1>, std::integral_constant<int, 2>) {
  const auto cached = [] {
    static const X two = 2;
    const bool first = root(2) * root(2) == two;
    static const X unused = 0.5;
    return first && root(3) * root(3) == 3;
  };
  CHECK(proved(cached, {.least_runs = Runs::value}).value);
}

TEST_CASE("a radius below MPFR's range is not zero") {
  const auto proof = proved([] { return bss::oracle::exp(X(-1e30) / 3); });
  const bss::Enclosure& ball = Exact::ball(read_out(proof.value));
  CHECK(mpfr_zero_p(bss::Ball::radius(ball).get()) == 0);
  CHECK(bss::Ball::accuracy(ball) > 1L << 60);
}

TEST_CASE("only a rational is read out in mid-run") {
  CHECK(proved([] { return Exact::to_double(read_out(root(2) / root(18))); }).value == 1.0 / 3);
  CHECK_THROWS_AS(proved([] { return Exact::to_double(read_out(root(2))); }), bss::NotProved);
}

TEST_CASE("the thread is charged for one run") {
  CHECK(bss::measure([] { proved([] { return root(2) * root(2) < 2; }); }).total() == 4);
}

TEST_CASE("exact numbers decide outside a proof too") {
  CHECK(root(2) * root(2) == 2);
  CHECK(root(2) * root(2) < 2 + pow(X(10), -1000));
  CHECK(Exact::to_double(read_out(logistic(X(3) / 4 + root(5) - root(5), 300))) == 0.75);
}

}  // namespace proofs
