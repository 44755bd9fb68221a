// The paper's pieces on the machine with infinite precision, where equalities are exact.
#include <doctest/doctest.h>

#include "bss/core/floor.hpp"
#include "bss/instruments/prove.hpp"
#include "solver/algebra/operator_norm.hpp"
#include "solver/algorithm/sibuya.hpp"

namespace smale17::exactly {

TEST_CASE("the recursive floor is right at a tie") {
  const auto proof = bss::prove([]<class A>(A) {
    const Real<A> x = sqrt(Real<A>(2)) * sqrt(Real<A>(8));
    return bss::floor(x) == 4 && bss::floor(-x) == -4 && bss::floor(x - 1e-300) == 3;
  });
  CHECK(proof.value);
  CHECK(proof.ties > 0);
}

TEST_CASE("Sibuya's point with the Taylor map has norm exactly 1 for N = 2") {
  const Shape shape({1});
  REQUIRE(shape.N() == 2);
  const auto proof = bss::prove([&]<class A>(A) {
    const Machine<A> machine(shape, Model::bss);
    const std::vector<Real<A>> noise{Real<A>(1) / 3, Real<A>(5) / 7, Real<A>(2) / 11};
    return norm_squared(sibuya(machine, noise)) == 1;
  });
  CHECK(proof.value);
  CHECK(proof.ties > 0);
}

TEST_CASE("Kahan's bound is attained on a diagonal matrix") {
  const auto proof = bss::prove([]<class A>(A) {
    const auto root = [](int k) { return sqrt(Real<A>(k)); };
    Matrix<A> diagonal(4, 4);
    diagonal[0][0] = root(2) + root(3);
    diagonal[1][1] = bss::pi<A>();
    diagonal[2][2] = sqrt(5 + 2 * root(6));
    diagonal[3][3] = root(7);
    Tridiagonal<A> t(4);
    t.reduce(diagonal);
    return kahan_bound(t) == root(2) + root(3);
  });
  CHECK(proof.value);
  CHECK(proof.ties > 0);
}

}  // namespace smale17::exactly
