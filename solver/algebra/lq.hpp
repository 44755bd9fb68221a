// Least-norm solutions of J w = b by modified Gram–Schmidt, which needs no pivot and so no branch.
#pragma once

#include "solver/algebra/vector.hpp"

namespace smale17 {

/// J = L Q for an n × (n+1) matrix J. L is unit lower triangular, and Q has orthogonal rows of
/// squared norms sᵢ. Errors grow like J's condition number, not like its square.
template <bss::Arithmetic A>
class Lq {
 public:
  explicit Lq(std::size_t n)
      : q_(n, n + 1), l_(n, n), inverse_(n, n), inverse_s_(n), along_z_(n), work_(n) {}

  /// J, to be filled before `factor`, which overwrites it.
  Matrix<A>& matrix() { return q_; }

  /// Restricts J to z^⊥, for a unit z. Then w solves the bordered system [J; zᴴ] w = [b; 0].
  void restrict_to_tangent(const Vector<A>& z) {
    for (std::size_t i = 0; i < q_.rows(); ++i) {
      const auto row = q_[i];
      Complex<A> along = row[0] * z[0];
      for (std::size_t k = 1; k < row.size(); ++k) along += row[k] * z[k];
      for (std::size_t k = 0; k < row.size(); ++k) row[k] -= times_conj(along, z[k]);
      along_z_[i] = along;
    }
  }

  /// Whether J has full rank. If not, what follows is meaningless, but costs the same and is safe.
  Test<A> factor() {
    const Real<A> zero = 0;
    const Real<A> one = 1;
    Test<A> regular = !Test<A>();
    for (std::size_t j = 0; j < q_.rows(); ++j) {
      const auto pivot = q_[j];
      const Real<A> s = norm_squared(pivot);
      const Test<A> nonzero = s > zero;
      regular = regular & nonzero;
      inverse_s_[j] = one / select(nonzero, s, one);
      for (std::size_t i = j + 1; i < q_.rows(); ++i) {
        const auto row = q_[i];
        const Complex<A> l = inverse_s_[j] * inner_product(row, pivot);
        for (std::size_t k = 0; k < row.size(); ++k) row[k] -= l * pivot[k];
        l_[i][j] = l;
      }
    }
    return regular;
  }

  /// Subtracts from x the least-norm w with J w = b. Overwrites b.
  void subtract_solution(Vector<A>& b, Vector<A>& x) const {
    substitute(b);
    for (std::size_t i = 0; i < b.size(); ++i) {
      const Complex<A> y = inverse_s_[i] * b[i];
      for (std::size_t k = 0; k < x.size(); ++k) x[k] -= times_conj(y, q_[i][k]);
    }
  }

  /// ‖w‖² for that w. Overwrites b with L⁻¹b.
  Real<A> solution_norm_squared(Vector<A>& b) const {
    substitute(b);
    Real<A> sum = inverse_s_[0] * abs_squared(b[0]);
    for (std::size_t i = 1; i < b.size(); ++i) sum += inverse_s_[i] * abs_squared(b[i]);
    return sum;
  }

  /// The lower triangle of (J Jᴴ)⁻¹ = L⁻ᴴ S⁻¹ L⁻¹, in the first n rows of `gram`.
  void inverse_gram(Matrix<A>& gram) {
    const std::size_t n = q_.rows();
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j) {  // below its diagonal, inverse_ holds −L⁻¹
        Complex<A> entry = l_[i][j];
        for (std::size_t k = j + 1; k < i; ++k) entry -= l_[i][k] * inverse_[k][j];
        inverse_[i][j] = entry;
        work_[j] = inverse_s_[i] * entry;
        gram[i][j] = -work_[j];
      }
      gram[i][i] = {inverse_s_[i], {}};
      for (std::size_t j = 0; j < i; ++j) {
        for (std::size_t k = 0; k < j; ++k) gram[j][k] += times_conj(work_[k], inverse_[i][j]);
        gram[j][j].re += real_product(work_[j], inverse_[i][j]);
      }
    }
  }

  /// After `restrict_to_tangent` and `inverse_gram`: the last row that makes `gram` the same
  /// matrix for [J; zᴴ], up to the sign of that row and column.
  void border_gram(Matrix<A>& gram) {
    const std::size_t n = q_.rows();
    gram[n][n] = {1 + solution_norm_squared(along_z_), {}};
    for (std::size_t i = 0; i < n; ++i) {
      gram[n][i] = conj(inverse_s_[i] * along_z_[i]);
      for (std::size_t j = 0; j < i; ++j) gram[n][j] -= gram[n][i] * inverse_[i][j];
    }
  }

 private:
  void substitute(Vector<A>& b) const {
    for (std::size_t i = 1; i < b.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) b[i] -= l_[i][j] * b[j];
    }
  }

  Matrix<A> q_, l_, inverse_;
  std::vector<Real<A>> inverse_s_;
  Vector<A> along_z_, work_;
};

}  // namespace smale17
