#include <doctest/doctest.h>

#include <array>

#include "bss/arithmetic/ball.hpp"
#include "bss/arithmetic/lanes.hpp"
#include "solver/algebra/error.hpp"
#include "solver/algebra/evaluate.hpp"
#include "solver/algebra/lq.hpp"
#include "solver/algebra/operator_norm.hpp"
#include "solver/algebra/weyl.hpp"
#include "tests/algebra/plain.hpp"

using namespace smale17;
using bss::Double;
using bss::Mpfr;
using plain::in;
using plain::out;

namespace {

constexpr std::array kShapes{"1",   "2",   "7",     "40",    "1,1",     "2,2",       "1,5",
                             "6,3", "9,9", "2,2,2", "3,1,4", "1,1,1,7", "2,3,2,1,2", "1,1,1,1,1,1"};

ExactComplex times(const ExactComplex& a, const ExactComplex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/// Multiples of 1/8, so that a long register holds every sum of their products exactly.
ExactPoint random_point(std::mt19937_64& random, std::size_t size) {
  ExactPoint point(size);
  for (ExactComplex& x : point) {
    for (Rational* part : {&x.re, &x.im})
      *part = Rational(static_cast<int>(random() % 33) - 16) / 8;
  }
  return point;
}

Vector<Mpfr> exactly(const ExactPoint& point) {
  Vector<Mpfr> x;
  for (const ExactComplex& entry : point) x.push_back({load<Mpfr>(entry.re), load<Mpfr>(entry.im)});
  return x;
}

bool equals(const Complex<Mpfr>& x, const ExactComplex& q) {
  return mpfr_cmp_q(read_out(x.re).get(), q.re.backend().data()) == 0 &&
         mpfr_cmp_q(read_out(x.im).get(), q.im.backend().data()) == 0;
}

void add_term(ExactComplex& sum, int factor, ExactComplex term, const std::vector<int>& a,
              const ExactPoint& z) {
  for (std::size_t k = 0; k < z.size(); ++k) {
    for (int p = 0; p < a[k]; ++p) term = times(term, z[k]);
  }
  sum.re += factor * term.re;
  sum.im += factor * term.im;
}

plain::Matrix random_matrix(std::mt19937_64& random, std::size_t rows, std::size_t columns) {
  plain::Matrix m(rows);
  for (plain::Vector& row : m) row = plain::random_vector(random, columns);
  return m;
}

template <class A>
Tridiagonal<A> reduced(const plain::Matrix& hermitian, auto load_part) {
  const std::size_t n = hermitian.size();
  Matrix<A> m(n, n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      m[i][j] = {bss::load<A>(load_part(static_cast<double>(hermitian[i][j].real()))),
                 bss::load<A>(load_part(static_cast<double>(hermitian[i][j].imag())))};
    }
  }
  Tridiagonal<A> t(n);
  t.reduce(m);
  return t;
}

Tridiagonal<Double> reduced(const plain::Matrix& hermitian) {
  return reduced<Double>(hermitian, [](double x) { return x; });
}

/// ‖T‖₁ by Lanczos's recurrence from e₁, which gives the same T as Householder's reflections.
double lanczos_bound(const plain::Matrix& m) {
  plain::Matrix basis{plain::Vector(m.size())};
  basis[0][0] = 1;
  long double bound = 0;
  long double previous = 0;
  for (std::size_t k = 0; k < m.size(); ++k) {
    plain::Vector w(m.size());
    for (std::size_t i = 0; i < m.size(); ++i) {
      for (std::size_t j = 0; j < m.size(); ++j) w[i] += m[i][j] * basis[k][j];
    }
    const long double diagonal = plain::dot(w, basis[k]).real();
    for (const plain::Vector& v : basis) {
      const plain::Number along = plain::dot(w, v);
      for (std::size_t i = 0; i < m.size(); ++i) w[i] -= along * v[i];
    }
    bound = std::max(bound, previous + diagonal + plain::norm(w));
    previous = plain::norm(w);
    basis.push_back(plain::unit(w));
  }
  return static_cast<double>(bound);
}

doctest::Approx near(long double x, double tolerance = 1e-12) {
  return doctest::Approx(static_cast<double>(x)).epsilon(tolerance).scale(0);
}

}  // namespace

TEST_CASE("monomials run in descending lexicographic order, with their Weyl weights") {
  for (const char* name : kShapes) {
    const Shape shape = parse_shape(name);
    CAPTURE(shape.name());
    const auto weights = weyl_weights<Double>(shape);
    const auto squares = multinomials(shape);
    std::size_t k = 0;
    for (std::size_t i = 0; i < shape.n(); ++i) {
      CHECK(shape.offset(i) == k);
      for (const auto& a : plain::exponents(shape.n(), shape.degree(i))) {
        const std::size_t m = k - shape.offset(i);
        CHECK(shape.exponents(m, shape.degree(i)) == a);
        CHECK(shape.index({a.begin() + 1, a.end()}) == m);
        CHECK(out(weights[k]) == near(plain::weyl_weight(a), 1e-14));
        CHECK(std::sqrt(squares[k].convert_to<double>()) == near(plain::weyl_weight(a), 1e-14));
        ++k;
      }
    }
    CHECK(shape.N() == k);
  }
}

TEST_CASE("a shape is refused past the limits") {
  for (const char* name : {"", "0", "2,", "2,x", "-1", "1001", "140,140", "99999999999999"}) {
    CHECK_THROWS_AS(parse_shape(name), InputError);
  }
  CHECK(parse_shape("139, 139").N() == 141 * 140);
}

TEST_CASE("noise is judged on the Weyl coordinates, and input lands on the sphere") {
  System f{Shape({2}), {{1, 2}, {3, 4}, {5, 6}}, {"x"}};
  CHECK_FALSE(lack_of_noise(f));
  const long double half = std::sqrt(0.5L);
  CHECK(plain::distance(out(on_sphere(f, weyl_weights<Double>(f.shape))),
                        plain::unit({{1, 2}, {3 * half, 4 * half}, {5, 6}})) < 1e-15);
  f.coefficients[1].re = 1;  // the same coefficient at another weight
  CHECK_FALSE(lack_of_noise(f));
  f.coefficients[2].im = -2;
  CHECK(lack_of_noise(f));
  f.coefficients[2].im = 0;
  CHECK(lack_of_noise(f));
}

TEST_CASE("value and Jacobian equal the exact ones") {
  const Mpfr::Precision precision(320);
  std::mt19937_64 random(1);
  for (const char* name : kShapes) {
    const Shape shape = parse_shape(name);
    CAPTURE(shape.name());
    const std::size_t n = shape.n();
    Evaluator<Mpfr> evaluator(shape);
    for (std::size_t trial = 0; trial < 4; ++trial) {
      const ExactPoint h = random_point(random, shape.N());
      ExactPoint z = random_point(random, n + 1);
      if (trial < 2) z[trial] = {};  // no coordinate may be divided by
      Vector<Mpfr> alone(n);
      Vector<Mpfr> value(n);
      Matrix<Mpfr> jacobian(n, n + 1);
      evaluator.value_and_jacobian(exactly(h), exactly(z), value, jacobian);
      evaluator.value_at_same_point(exactly(h), exactly(z), alone);

      std::size_t m = 0;
      for (std::size_t i = 0; i < n; ++i) {
        ExactComplex sum;
        ExactPoint gradient(n + 1);
        for (auto& a : plain::exponents(n, shape.degree(i))) {
          add_term(sum, 1, h[m], a, z);
          for (std::size_t k = 0; k <= n; ++k) {
            const int power = a[k]--;
            if (power > 0) add_term(gradient[k], power, h[m], a, z);
            ++a[k];
          }
          ++m;
        }
        CHECK(equals(alone[i], sum));
        CHECK(equals(value[i], sum));
        for (std::size_t k = 0; k <= n; ++k) CHECK(equals(jacobian[i][k], gradient[k]));
      }
    }
  }
}

TEST_CASE("LQ solves and inverts the bordered system as Gauss–Jordan does") {
  std::mt19937_64 random(2);
  for (std::size_t n = 1; n <= 8; ++n) {
    CAPTURE(n);
    Lq<Double> lq(n);
    for (int trial = 0; trial < 10; ++trial) {
      const plain::Matrix jacobian = random_matrix(random, n, n + 1);
      const plain::Vector z = plain::unit(plain::random_vector(random, n + 1));
      plain::Vector b = plain::random_vector(random, n);
      for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t k = 0; k <= n; ++k) lq.matrix()[i][k] = in(jacobian[i][k]);
      }
      lq.restrict_to_tangent(in(z));
      REQUIRE(static_cast<bool>(lq.factor()));
      Vector<Double> right = in(b);
      Vector<Double> minus_w(n + 1);
      lq.subtract_solution(right, minus_w);
      right = in(b);
      const double size = out(lq.solution_norm_squared(right));
      Matrix<Double> gram(n + 1, n + 1);
      lq.inverse_gram(gram);
      lq.border_gram(gram);

      const plain::Matrix a = plain::bordered(jacobian, z);
      for (plain::Number& entry : b) entry = -entry;
      b.emplace_back();
      const plain::Vector expected = plain::solve(a, b);
      CHECK(plain::distance(out(minus_w), expected) < 1e-12 * plain::norm(expected));
      CHECK(std::sqrt(size) == near(plain::norm(expected)));
      std::vector<long double> signs(n + 1, 1);
      signs[n] = -1;
      const plain::Matrix inverse = plain::gram(plain::inverse_columns(a, signs));
      for (std::size_t i = 0; i <= n; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
          CHECK(std::abs(out(gram[i][j]) - inverse[i][j]) < 1e-12 * plain::norm(inverse[i]));
        }
      }
    }
  }
}

TEST_CASE("LQ reports a lost rank at the usual cost, and does not fault") {
  const auto factor = [](int corner, bool& regular) {
    Lq<Double> lq(2);
    lq.matrix()[0][0].re = lq.matrix()[0][1].im = 1;
    lq.matrix()[1][0].re = lq.matrix()[1][1].im = 2;
    lq.matrix()[1][2].re = corner;
    return bss::measure([&] { regular = static_cast<bool>(lq.factor()); });
  };
  bool with_corner = false;
  bool without = true;
  CHECK(factor(1, with_corner) == factor(0, without));
  CHECK(with_corner);
  CHECK_FALSE(without);
}

TEST_CASE("Kahan's bound is Lanczos's, within √3 of the norm that the oracle gives") {
  std::mt19937_64 random(3);
  for (std::size_t n = 1; n <= 9; ++n) {
    CAPTURE(n);
    for (std::size_t trial = 0; trial < 12; ++trial) {
      const std::size_t rank = trial < 3 ? trial + 1 : n + 1;
      const plain::Matrix m = plain::gram(random_matrix(random, n, rank));
      const double norm = plain::largest_eigenvalue(m);
      const Tridiagonal<Double> t = reduced(m);
      const double bound = out(kahan_bound(t));
      CHECK(bound >= norm * (1 - 1e-14));
      CHECK(bound <= norm * std::sqrt(3));
      if (rank >= n) CHECK(bound == near(lanczos_bound(m)));
      CHECK(out(detail::largest_eigenvalue(t)) == near(norm));
    }
  }
}

TEST_CASE("the reduction takes zero columns and repeated eigenvalues") {
  struct Case {
    plain::Matrix m;
    double norm;
  };
  const plain::Number i(0, 1);
  for (const Case& c :
       {Case{{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}, 0}, Case{{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}}, 2},
        Case{{{1, 0, 0}, {0, 5, 0}, {0, 0, 3}}, 5}, Case{{{2, 0, -i}, {0, 1, 0}, {i, 0, 2}}, 3}}) {
    const Tridiagonal<Double> t = reduced(c.m);
    CHECK(std::abs(out(kahan_bound(t)) - c.norm) < 1e-14);
    CHECK(std::abs(out(detail::largest_eigenvalue(t)) - c.norm) < 1e-14);
  }
}

TEST_CASE("the oracle encloses the norm on balls, and on lanes repeats the doubles") {
  using bss::Ball;
  using Lanes = bss::Lanes<2>;
  std::mt19937_64 random(4);
  for (std::size_t n = 2; n <= 6; ++n) {
    CAPTURE(n);
    const plain::Matrix m = plain::gram(random_matrix(random, n, n));
    const auto point = [](double x) { return Ball::around(Mpfr::from_double(x), {}); };
    const bss::Enclosure ball = read_out(detail::largest_eigenvalue(reduced<Ball>(m, point)));
    CHECK(Ball::accuracy(ball) > 90);
    CHECK(Ball::to_double(ball) == near(plain::largest_eigenvalue(m)));
    const Mpfr::Precision precision(384);
    const auto fine = detail::largest_eigenvalue(reduced<Mpfr>(m, Mpfr::from_double));
    CHECK(arb_contains_mpfr(ball.get(), read_out(fine).get()) != 0);

    const auto pair = [](double x) { return Lanes::Register{x * x, x}; };
    const double lane = read_out(detail::largest_eigenvalue(reduced<Lanes>(m, pair)))[1];
    CHECK(lane == out(detail::largest_eigenvalue(reduced(m))));
  }
}
