// Eigen's decompositions on counted numbers, against Eigen's plain products and known counts.
#include "bss/eigen.hpp"

#include <doctest/doctest.h>

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <Eigen/QR>
#include <random>

#include "bss/arithmetic/mpfr.hpp"
#include "bss/arithmetic/rational.hpp"
#include "bss/instruments/prove.hpp"

namespace {

using bss::Complex;
using bss::Real;

template <class Number>
using Matrix = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;

template <class Number>
Matrix<Number> integers(Eigen::Index n) {
  std::mt19937 random(1);
  const auto draw = [&] { return static_cast<int>(random() % 199) - 99; };
  Matrix<Number> a(n, n);
  for (Eigen::Index k = 0; k < a.size(); ++k) {
    if constexpr (Eigen::NumTraits<Number>::IsComplex) {
      a(k) = {draw(), draw()};
    } else {
      a(k) = draw();
    }
  }
  return a;
}

}  // namespace

TEST_CASE_TEMPLATE("Eigen's factors multiply back", Number, Real<bss::Mpfr>, Complex<bss::Double>) {
  using M = Matrix<Number>;
  for (const Eigen::Index n : {3, 50}) {  // the second is factored in blocks
    const M a = integers<Number>(n);
    const auto near = [](const M& x, const M& y) -> bool {
      return (x - y).norm() < 100 * Eigen::NumTraits<Number>::epsilon() * y.norm();
    };
    const auto product = [](const M& x, const M& y) -> M { return x * y; };
    const Eigen::PartialPivLU<M> lu(a);
    const M l = lu.matrixLU().template triangularView<Eigen::UnitLower>();
    CHECK(near(product(l, lu.matrixLU().template triangularView<Eigen::Upper>()),
               lu.permutationP() * a));
    CHECK(l.cwiseAbs().maxCoeff() == 1);

    const Eigen::HouseholderQR<M> qr(a);
    const M q = qr.householderQ();
    CHECK(near(product(q, qr.matrixQR().template triangularView<Eigen::Upper>()), a));
    CHECK(near(product(q.adjoint(), q), M::Identity(n, n)));

    const M gram = product(a.adjoint(), a);
    const M root = gram.llt().matrixL();
    CHECK(near(product(root, root.adjoint()), gram));
    CHECK_FALSE(near(product(root, root), gram));
  }
}

TEST_CASE("Eigen pivots on the largest entry") {
  Matrix<Real<bss::Mpfr>> a(2, 2);
  Matrix<Real<bss::Mpfr>> b(2, 1);
  a << 1e-20, 1, -1, 1;
  b << 1, 0;
  const bss::Mpfr::Precision precision(53);
  CHECK(a.partialPivLu().solve(b) == Matrix<Real<bss::Mpfr>>::Ones(2, 1));
}

TEST_CASE("Eigen's LU on rationals gives the determinant of Hilbert's matrix") {
  using Q = Real<bss::Rational>;
  const Matrix<Q> hilbert =
      Matrix<Q>::NullaryExpr(5, 5, [](auto i, auto j) { return 1 / Q(i + j + 1); });
  CHECK(1 / hilbert.determinant() == 266716800000);
}

TEST_CASE("Eigen's LU and QR have the textbook's leading terms") {
  using M = Matrix<Real<bss::Mpfr>>;
  const bss::Mpfr::Precision precision(53);
  const auto over_cube = [](Eigen::Index n, auto factor) {
    const M a = integers<M::Scalar>(n);
    return static_cast<double>(bss::measure([&] { factor(a); }).total()) / std::pow(n, 3);
  };
  // Richardson's step takes out the term in n².
  const auto leading = [&](auto factor) {
    return 2 * over_cube(48, factor) - over_cube(24, factor);
  };
  CHECK(leading([](const M& a) { a.partialPivLu(); }) == doctest::Approx(2.0 / 3).epsilon(0.05));
  CHECK(leading([](const M& a) { a.householderQr(); }) == doctest::Approx(4.0 / 3).epsilon(0.05));
}

TEST_CASE("Eigen's LU runs in a proof, and finds a hidden zero") {
  const auto proof = bss::prove([]<class A>(A) {
    const auto root = [](int k) { return sqrt(Real<A>(k)); };
    Eigen::Matrix<Real<A>, 2, 2> a;
    a << root(2), root(3), root(6), 3;
    return std::pair(a.fullPivLu().rank(), a);
  });
  CHECK(proof.value.first == 1);
}

TEST_CASE_TEMPLATE("stableNorm needs no largest number", A, bss::Exact, bss::Rational, bss::Ball) {
  Matrix<Real<A>> a(2, 2);
  a << 2, 4, 5, 6;
  CHECK(a.stableNorm() == 9);
  CHECK(Eigen::Vector2<Complex<A>>(Complex<A>(1, 2), Complex<A>(2, 4)).stableNorm() == 5);
  CHECK(Eigen::Vector3<Real<A>>::Zero().stableNorm() == 0);
}
