// Norms, distances and the condition number. The paths are in reference_paths.cpp.
#include "solver/verify/reference.hpp"

#include <fmt/format.h>

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace smale17::reference {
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

/// h(z), for z of norm 1.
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

void check_size(const Vector& x, std::size_t size) {
  if (x.size() == size) return;
  throw InputError(fmt::format("a vector has {} entries where {} are needed", x.size(), size));
}

Vector divided(Vector x, double length) {
  if (length == 0 || !std::isfinite(length)) throw InputError("a vector is zero or not finite");
  for (auto& c : x) c /= length;
  return x;
}

}  // namespace

double norm(const Vector& x) {
  double largest = 0, sum = 0;  // Scaled, so that no square overflows or vanishes.
  for (const auto& c : x) {
    if (!std::isfinite(c.real()) || !std::isfinite(c.imag())) return HUGE_VAL;
    largest = std::max({largest, std::abs(c.real()), std::abs(c.imag())});
  }
  if (largest == 0) return 0;
  for (const auto& c : x) sum += std::norm(c / largest);
  return largest * std::sqrt(sum);
}

std::complex<double> inner(const Vector& x, const Vector& y) {
  std::complex<double> sum;
  for (std::size_t k = 0; k < x.size(); ++k) sum += std::conj(x[k]) * y[k];
  return sum;
}

Vector combination(std::complex<double> a, const Vector& x, std::complex<double> b,
                   const Vector& y) {
  Vector result(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) result[k] = a * x[k] + b * y[k];
  return result;
}

Vector unit(const Vector& x, std::size_t size) {
  check_size(x, size);
  return divided(x, norm(x));
}

Vector unit_system(const Shape& shape, const Vector& f) {
  return divided(f, norm(weyl_coordinates(shape, f)));
}

Vector weyl_coordinates(const Shape& shape, const Vector& f) {
  check_size(f, shape.N());
  Vector result = f;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    std::vector<double> weights(shape.size(i), 1);  // √(d!/(a₀!…aₙ!))
    for (std::size_t m = 1; m < weights.size(); ++m) {
      const auto& node = shape.monomials()[m];
      weights[m] =
          weights[node.parent] * std::sqrt((shape.degree(i) - node.grade + 1.0) / node.exponent);
      result[shape.offset(i) + m] /= weights[m];
    }
  }
  return result;
}

double spherical_distance(const Vector& x, const Vector& y) {
  const Vector u = unit(x, x.size()), v = unit(y, x.size());
  return 2 * std::atan2(norm(combination(1, u, -1, v)), norm(combination(1, u, 1, v)));
}

double projective_distance(const Vector& x, const Vector& y) {
  const Vector u = unit(x, x.size()), v = unit(y, x.size());
  const auto cosine = inner(u, v);
  return std::atan2(norm(combination(1, v, -cosine, u)), std::abs(cosine));
}

double residual(const Shape& shape, const Vector& f, const Vector& z) {
  return norm(values(shape, unit_system(shape, f), unit(z, shape.n() + 1)));
}

double condition_number(const Shape& shape, const Vector& f, const Vector& z) {
  return inverse_norm(shape, unit_system(shape, f), unit(z, shape.n() + 1));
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

double kahan_bound(const Shape& shape, const Vector& f, const Vector& z) {
  const Matrix Xi = xi(shape, unit_system(shape, f), unit(z, shape.n() + 1));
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

}  // namespace smale17::reference
