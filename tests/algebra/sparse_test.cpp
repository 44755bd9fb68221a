// Sparse evaluation and elimination, against the dense ones and by their residuals.
#include <doctest/doctest.h>

#include "solver/algebra/error.hpp"
#include "solver/algebra/evaluate.hpp"
#include "solver/algebra/sparse_evaluate.hpp"
#include "solver/algebra/sparse_lu.hpp"
#include "tests/algebra/plain.hpp"

namespace {

using smale17::Factors;
using smale17::Support;
using Entries = smale17::Matrix<bss::Double>;

Support support_of(const smale17::SparseSystem& system) {
  std::vector<std::vector<Factors>> monomials;
  for (const smale17::Form& form : system.equations) {
    monomials.emplace_back();
    for (const smale17::Term& term : form) monomials.back().push_back(term.factors);
  }
  return Support(monomials);
}

/// Row i has x₀, and the variables at these distances from xᵢ₊₁, in a ring.
Support ring(std::size_t n, const std::vector<std::size_t>& distances) {
  std::vector<std::vector<Factors>> monomials(n, {{{0, 1}}});
  for (std::size_t i = 0; i < n; ++i) {
    for (const std::size_t d : distances) {
      monomials[i].push_back({{static_cast<std::uint16_t>(1 + (i + d) % n), 1}});
    }
  }
  return Support(monomials);
}

/// Solves a random system with this pattern, checks the residual, and gives the count.
std::uint64_t checked_solve(const Support& support, smale17::SparseLu<bss::Double>& lu,
                            std::size_t chart, std::mt19937_64& random) {
  const std::size_t n = support.n();
  plain::Matrix J(n, plain::Vector(n + 1));
  lu.clear();
  for (std::size_t i = 0; i < n; ++i) {
    for (const std::size_t k : support.columns(i)) {
      lu.matrix()[i][k] = plain::in(J[i][k] = plain::random_vector(random, 1)[0]);
    }
  }
  const plain::Vector b = plain::random_vector(random, n);
  auto counted_b = plain::in(b), counted_w = plain::in(plain::random_vector(random, n + 1));
  const bss::Ledger cost = bss::measure([&] {
    REQUIRE(lu.factor(chart));
    lu.solve(counted_b, counted_w);
  });
  const plain::Vector w = plain::out(counted_w);
  CHECK(std::abs(w[chart]) == 0);
  for (std::size_t i = 0; i < n; ++i) {
    plain::Number residual = b[i];
    for (std::size_t k = 0; k <= n; ++k) residual -= J[i][k] * w[k];
    CHECK(std::abs(residual) < 1e-13 * plain::norm(w));
  }
  return cost.total();
}

}  // namespace

TEST_CASE("sparse: the value and the Jacobian are those of the dense system") {
  std::mt19937_64 random(3);
  for (const char* degrees : {"1", "40", "2,2", "1,5", "19,9", "3,1,4", "2,6,2,1,2"}) {
    const smale17::Shape shape = smale17::parse_shape(degrees);
    const std::size_t n = shape.n();
    smale17::System system{shape, smale17::ExactPoint(shape.N()), {}};
    plain::Vector dense(shape.N()), terms;
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t m = shape.offset(i); m < shape.offset(i + 1); ++m) {
        if (m + 1 < shape.offset(i + 1) && random() % 3 != 0) continue;
        system.coefficients[m].re = 1;
        terms.push_back(dense[m] = plain::random_vector(random, 1)[0]);
      }
    }
    const auto sparse = to_sparse(system);
    CHECK(bool(to_dense(sparse).coefficients == system.coefficients));
    const Support support = support_of(sparse);
    for (std::size_t zero = 0; zero < 3; ++zero) {
      plain::Vector point = plain::random_vector(random, n + 1);
      if (zero < 2) point[zero] = 0;
      const auto z = plain::in(plain::unit(point));
      smale17::Vector<bss::Double> value(n), expected_value(n);
      Entries jacobian(n, n + 1), expected(n, n + 1);
      smale17::SparseEvaluator<bss::Double>(support).value_and_jacobian(plain::in(terms), z, value,
                                                                        jacobian);
      smale17::Evaluator<bss::Double>(shape).value_and_jacobian(plain::in(dense), z, expected_value,
                                                                expected);
      const auto near = [](const auto& a, const auto& b) {
        return std::abs(plain::out(a) - plain::out(b)) <= 1e-11 * std::abs(plain::out(b));
      };
      for (std::size_t i = 0; i < n; ++i) {
        CHECK(near(value[i], expected_value[i]));
        for (std::size_t k = 0; k <= n; ++k) CHECK(near(jacobian[i][k], expected[i][k]));
      }
    }
  }
}

TEST_CASE("sparse: a power costs its logarithm, whatever N is") {
  const auto cost = [](std::uint16_t d) {
    const Support support({{{{0, d}}, {{1, d}}}});
    const smale17::Vector<bss::Double> ones(2, {1, 0});
    smale17::Vector<bss::Double> value(1);
    Entries jacobian(1, 2);
    smale17::SparseEvaluator<bss::Double> evaluator(support);
    return bss::measure([&] { evaluator.value_and_jacobian(ones, ones, value, jacobian); }).total();
  };
  CHECK(cost(1000) < 3 * cost(32));
}

TEST_CASE("sparse: elimination solves in any chart, and a band takes linear work") {
  std::mt19937_64 random(4);
  for (const Support& support : {ring(1, {0}), ring(3, {0, 1, 2}), ring(30, {0, 7, 11})}) {
    smale17::SparseLu<bss::Double> lu(support);
    for (std::size_t chart = 0; chart <= support.n(); ++chart) {
      checked_solve(support, lu, chart, random);
    }
    lu.clear();
    CHECK_FALSE(lu.factor(0));
  }
  const auto band = [&](std::size_t n) {
    const Support support = ring(n, {0, 1, 2});
    smale17::SparseLu<bss::Double> lu(support);
    return checked_solve(support, lu, n / 2, random);
  };
  CHECK(band(600) < 13 * band(60));
}

TEST_CASE("sparse: a shape of any size knows its N") {
  using smale17::Shape;
  CHECK(Shape::of_any_size({48, 1, 1}).N() == 20833);
  CHECK(Shape::of_any_size(std::vector(600, 3)).N() == 600 * (603UL * 602 * 601 / 6));
  CHECK(Shape::of_any_size(std::vector(50, 1000)).N() == SIZE_MAX);
  CHECK_THROWS_WITH_AS(Shape({48, 1, 1}), doctest::Contains("N = 20833"), smale17::InputError);
}
