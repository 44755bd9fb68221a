// Eigen on the numbers of a Machine: rounded, rational and in a proof.
#include <doctest/doctest.h>

#include "bss/bss.hpp"
#include "bss/eigen.hpp"

// After the adapter.
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SVD>

namespace eigen_number_test {

using bss::Number;
using Matrix = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;

/// How far the determinant of Hilbert's matrix of order 4 is from 1/6048000, relatively.
Number hilbert_error(bss::Machine& /*machine*/) {
  Matrix a(4, 4);
  for (int k = 0; k < 16; ++k) a(k) = Number(1) / (k / 4 + k % 4 + 1);
  return abs(6048000 * a.fullPivLu().determinant() - 1);
}

TEST_CASE("Jacobi's singular values end in a proof, since epsilon is not 0 there") {
  const auto proof = bss::prove([](bss::Machine&) {
    Eigen::Matrix<bss::Number, 2, 2> a;
    a << 3, 0, 4, 5;
    return Eigen::JacobiSVD<decltype(a)>(a).singularValues().prod();
  });
  CHECK(decimal_text(proof.value, 10) == "15.00000000");
}

/// Its eigenvalues are 2 − 2 cos(kπ/(n + 1)).
Matrix laplacian(int n) {
  Matrix a = Matrix::Zero(n, n);
  a.diagonal().setConstant(2);
  a.diagonal(1).setConstant(-1);
  a.diagonal(-1).setConstant(-1);
  return a;
}

TEST_CASE("Eigen's symmetric eigensolver and its SVD run, and are proved") {
  for (const int n : {2, 3, 4}) {
    const auto residual = [n](bss::Machine& machine) {
      const Matrix a = laplacian(n);
      const Eigen::SelfAdjointEigenSolver<Matrix> eigen(a);
      const Eigen::JacobiSVD<Matrix> svd(a, Eigen::ComputeFullU | Eigen::ComputeFullV);
      const Number least = 2 - 2 * cos(machine.pi() / (n + 1));
      return abs(eigen.eigenvalues()(0) - least) + abs(svd.singularValues()(n - 1) - least) +
             (a.lazyProduct(eigen.eigenvectors().col(0)) - least * eigen.eigenvectors().col(0))
                 .norm() +
             (a.lazyProduct(svd.matrixV().col(n - 1)) - least * svd.matrixU().col(n - 1)).norm();
    };
    CHECK(bss::prove([&](bss::Machine& machine) { return residual(machine) < 1e-14; }).value);
    bss::Machine rounded({.bits = 200});
    CHECK(residual(rounded) < 0x1p-190);
  }
}

TEST_CASE("Eigen's elimination runs on every machine") {
  const auto proof = bss::prove([](bss::Machine& machine) { return hilbert_error(machine) == 0; });
  CHECK(proof.value);
  bss::Machine exact({.exact = true});
  CHECK(hilbert_error(exact) == 0);
  CHECK(exact.ledger() == proof.ledger);
  bss::Machine rounded({.bits = 200});
  CHECK(hilbert_error(rounded) < 0x1p-180);  // its condition number is below 2^15
}

TEST_CASE("Eigen's norms and functions of complex Numbers are proved") {
  CHECK(bss::prove([](bss::Machine& machine) {
          const Eigen::Vector2<bss::ComplexNumber> v(machine.complex(1, 2), machine.complex(2, 4));
          return v.norm() == 5 && v.stableNorm() == 5 && v.array().log().exp()(0) == v(0);
        }).value);
}

}  // namespace eigen_number_test
