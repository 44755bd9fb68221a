#include "solver/verify/float_system.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <cmath>

namespace smale17::detail::verify {
namespace {

using Complex = std::complex<double>;
using Column = Eigen::VectorXcd;
using Matrix = Eigen::MatrixXcd;

Eigen::Index signed_index(std::size_t k) { return static_cast<Eigen::Index>(k); }

Eigen::Map<const Column> view(const Vector& x) { return {x.data(), signed_index(x.size())}; }

/// The monomials of z, of any degree up to D.
class Monomials {
 public:
  Monomials(const Shape& shape, const Vector& z)
      : nodes_(shape.monomials()), affine_(nodes_.size(), 1), powers_(shape.D() + 1, 1) {
    for (std::size_t m = 1; m < affine_.size(); ++m) {
      affine_[m] = affine_[nodes_[m].parent] * z[nodes_[m].variable];
    }
    for (std::size_t e = 1; e < powers_.size(); ++e) powers_[e] = powers_[e - 1] * z[0];
  }
  Complex operator()(std::size_t m, int d) const {
    return affine_[m] * powers_[d - nodes_[m].grade];
  }

 private:
  const std::vector<Shape::Monomial>& nodes_;
  Vector affine_, powers_;
};

/// [dh(z); zᴴ], factored.
Eigen::PartialPivLU<Matrix> bordered(const Shape& shape, const Vector& h, const Vector& z) {
  const std::size_t n = shape.n();
  const Monomials monomial(shape, z);
  Matrix A = Matrix::Zero(signed_index(n + 1), signed_index(n + 1));
  for (std::size_t i = 0; i < n; ++i) {
    const int d = shape.degree(i);
    for (std::size_t m = 0; m < shape.count(d - 1); ++m) {
      // The coefficient of xₖ x^a adds (aₖ + 1) x^a to ∂ₖ. The walk lists a's variables downwards.
      const Complex value = monomial(m, d - 1);
      std::size_t rest = m;
      for (std::size_t k = n + 1; k-- > 0;) {
        int a = k == 0 ? d - 1 - shape.monomials()[m].grade : 0;
        if (rest != 0 && shape.monomials()[rest].variable == k) {
          a = shape.monomials()[rest].exponent;
          for (int e = 0; e < a && k > 1; ++e) rest = shape.monomials()[rest].parent;
        }
        A(signed_index(i), signed_index(k)) +=
            (a + 1.0) * value * h[shape.offset(i) + shape.times(m, k)];
      }
    }
  }
  A.row(signed_index(n)) = view(z).adjoint();
  return Eigen::PartialPivLU<Matrix>(A);
}

Matrix xi(const Shape& shape, const Vector& h, const Vector& z) {
  const Eigen::Index n = signed_index(shape.n());
  const auto lu = bordered(shape, h, z);
  Matrix Xi(n + 1, n);
  for (Eigen::Index i = 0; i < n; ++i) {
    Column right = Column::Zero(n + 1);
    right(i) = std::sqrt(shape.degree(i));
    Xi.col(i) = Column(lu.solve(right));
  }
  return Xi;
}

}  // namespace

Vector values(const Shape& shape, const Vector& h, const Vector& z) {
  const Monomials monomial(shape, z);
  Vector result(shape.n());
  for (std::size_t i = 0; i < shape.n(); ++i) {
    for (std::size_t m = 0; m < shape.size(i); ++m) {
      result[i] += h[shape.offset(i) + m] * monomial(m, shape.degree(i));
    }
  }
  return result;
}

Vector solve(const Shape& shape, const Vector& h, const Vector& z, const Vector& p) {
  Vector right = values(shape, p, z);
  right.emplace_back(0);
  const Column w = bordered(shape, h, z).solve(Column(view(right)));
  return {w.data(), w.data() + w.size()};
}

double inverse_norm(const Shape& shape, const Vector& h, const Vector& z) {
  const Eigen::Index n = signed_index(shape.n());
  Matrix Xi = xi(shape, h, z);
  if (!Xi.allFinite()) return HUGE_VAL;
  // The largest singular value loses nothing by way of ΞᴴΞ. The scale keeps that from overflow.
  const double scale = std::max(Xi.real().cwiseAbs().maxCoeff(), Xi.imag().cwiseAbs().maxCoeff());
  Xi *= 1 / scale;
  const Matrix gram = Xi.adjoint().lazyProduct(Xi);
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(gram, Eigen::EigenvaluesOnly);
  return scale * std::sqrt(solver.eigenvalues()(n - 1));
}

double tridiagonal_norm(const Shape& shape, const Vector& h, const Vector& z) {
  const Matrix Xi = xi(shape, h, z);
  const Eigen::Tridiagonalization<Matrix> T(Matrix(Xi.adjoint().lazyProduct(Xi)));
  Eigen::VectorXd columns = T.diagonal();
  const Eigen::VectorXd beside = T.subDiagonal().cwiseAbs();
  columns.head(beside.size()) += beside;
  columns.tail(beside.size()) += beside;
  return columns.maxCoeff();
}

std::optional<Vector> correct(const Shape& shape, const Vector& h, Vector z, double tolerance,
                              int iterations) {
  for (int k = 0; k < iterations; ++k) {
    const Vector w = solve(shape, h, z, h);
    const double size = norm(w);
    if (!std::isfinite(size)) break;
    z = unit(combination(1, z, -1, w), z.size());
    if (size <= tolerance) return z;
  }
  return std::nullopt;
}

bool resolvable(const Shape& shape, double mu) {
  return std::pow(shape.D(), 1.5) * mu * mu * 0x1p-53 <= 1e-5;
}

}  // namespace smale17::detail::verify
