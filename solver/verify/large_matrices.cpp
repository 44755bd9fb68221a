#include "solver/verify/large_matrices.hpp"

#include <Eigen/Core>
#include <cmath>
#include <complex>
#include <vector>

namespace smale17::detail::verify {
namespace {

/// Shallow copies of balls, which are only read.
using Gathered = std::vector<acb_struct>;

bool is_large_and_sparse(const Balls& M) {
  if (M.rows() <= kLargeMatrix) return false;
  std::size_t entries = 0;
  for (std::size_t i = 0; i < M.rows(); ++i) {
    for (std::size_t k = 0; k < M.columns(); ++k) entries += acb_is_zero(M(i, k)) != 0 ? 0 : 1;
  }
  return 3 * entries < M.rows() * M.columns();
}

/// LU with row pivoting, on midpoints. Step s eliminates column s + 1, and the last one column 0.
class Elimination {
 public:
  Elimination(Balls M, const BallSystem& f) : M_(std::move(M)), f_(f), rows_(M_.rows()) {
    for (std::size_t i = 0; i < rows_.size(); ++i) rows_[i] = i;
  }

  /// Leaves the multipliers under each pivot, and its reciprocal in its place.
  bool factor() {
    const std::size_t n = rows_.size();
    for (std::size_t s = 0; s < n; ++s) {
      f_.poll();
      if (!choose_pivot(s)) return false;
      acb_inv(at(s, s), at(s, s), f_.bits());
      acb_get_mid(at(s, s), at(s, s));
      const std::vector<std::size_t> right = entries(s, s + 1, n);
      for (std::size_t i = s + 1; i < n; ++i) {
        if (acb_is_zero(at(i, s)) != 0) continue;
        multiply(at(i, s), at(s, s));
        for (const std::size_t k : right) {
          acb_approx_dot(at(i, k), at(i, k), 1, at(i, s), 1, at(s, k), 1, 1, f_.bits());
        }
      }
    }
    return true;
  }

  Balls inverse() {
    const std::size_t n = rows_.size();
    Balls X(n, n);
    for (std::size_t s = 0; s < n; ++s) {
      acb_one(X(column(s), rows_[s]));
      substitute(s, entries(s, 0, s), X);
    }
    for (std::size_t s = n; s-- > 0;) {
      substitute(s, entries(s, s + 1, n), X);
      for (std::size_t j = 0; j < n; ++j) multiply(X(column(s), j), at(s, s));
    }
    return X;
  }

 private:
  std::size_t column(std::size_t s) const { return (s + 1) % rows_.size(); }
  acb_ptr at(std::size_t i, std::size_t s) { return M_(rows_[i], column(s)); }

  void multiply(acb_ptr x, acb_srcptr factor) const {
    acb_mul(x, x, factor, f_.bits());
    acb_get_mid(x, x);
  }

  /// The steps in [first, end) at which row i is not zero.
  std::vector<std::size_t> entries(std::size_t i, std::size_t first, std::size_t end) {
    std::vector<std::size_t> steps;
    for (std::size_t s = first; s < end; ++s) {
      if (acb_is_zero(at(i, s)) == 0) steps.push_back(s);
    }
    return steps;
  }

  bool choose_pivot(std::size_t s) {
    // The full last row would fill all others, so it must be far the largest to be chosen.
    constexpr long kReluctance = 16;
    std::size_t best = s;
    Mag largest, size;
    for (std::size_t i = s; i < rows_.size(); ++i) {
      acb_get_mag(size, at(i, s));
      if (rows_[i] + 1 == rows_.size()) size = shifted(size, -kReluctance);
      if (at_most(size, largest)) continue;
      largest = size;
      best = i;
    }
    std::swap(rows_[s], rows_[best]);
    return mag_is_zero(largest) == 0;
  }

  /// Takes from row s of X its rows `steps`, each times the entry of LU there.
  void substitute(std::size_t s, const std::vector<std::size_t>& steps, Balls& X) {
    f_.poll();
    Gathered factors, known(steps.size());
    for (const std::size_t k : steps) factors.push_back(*at(s, k));
    for (std::size_t j = 0; j < X.columns() && !steps.empty(); ++j) {
      for (std::size_t k = 0; k < steps.size(); ++k) known[k] = *X(column(steps[k]), j);
      acb_approx_dot(X(column(s), j), X(column(s), j), 1, factors.data(), 1, known.data(), 1,
                     static_cast<slong>(steps.size()), f_.bits());
    }
  }

  Balls M_;
  const BallSystem& f_;
  std::vector<std::size_t> rows_;  // in the order of their pivots
};

/// Divides P by the power of two that brings its Frobenius norm to about 1, and returns that power.
/// Entries that could underflow in a product are dropped.
Mag take_out_scale(Eigen::MatrixXcd& P) {
  int exponent = 0;
  std::frexp(P.norm(), &exponent);
  const double scale = std::ldexp(1.0, -exponent);
  const auto part = [scale](double x) { return std::abs(scale * x) < 0x1p-200 ? 0 : scale * x; };
  for (Eigen::Index k = 0; k < P.size(); ++k) P(k) = {part(P(k).real()), part(P(k).imag())};
  return power_of_two(exponent);
}

}  // namespace

std::optional<Balls> approximate_inverse(Balls M, const BallSystem& f) {
  if (is_large_and_sparse(M)) {
    Elimination elimination(std::move(M), f);
    return elimination.factor() ? std::optional(elimination.inverse()) : std::nullopt;
  }
  Balls inverse(M.rows(), M.rows());
  if (acb_mat_approx_inv(inverse, M, f.bits()) == 0) return std::nullopt;
  return inverse;
}

Balls product_with_sparse(const Balls& Y, const Balls& J, const BallSystem& f) {
  if (!is_large_and_sparse(J)) return product(Y, J, f.bits());
  Balls result(Y.rows(), J.columns());
  for (std::size_t k = 0; k < J.columns(); ++k) {
    f.poll();
    std::vector<std::size_t> rows;
    Gathered column;
    for (std::size_t j = 0; j < J.rows(); ++j) {
      if (acb_is_zero(J(j, k)) != 0) continue;
      rows.push_back(j);
      column.push_back(*J(j, k));
    }
    Gathered row(rows.size());
    for (std::size_t i = 0; i < Y.rows(); ++i) {
      for (std::size_t j = 0; j < rows.size(); ++j) row[j] = *Y(i, rows[j]);
      acb_dot(result(i, k), nullptr, 0, row.data(), 1, column.data(), 1,
              static_cast<slong>(rows.size()), f.bits());
    }
  }
  return result;
}

// For P of order n ≤ 2¹², the computed PᴴP errs by at most 4n·2⁻⁵³ ‖P‖_F² ≤ 4n²·2⁻⁵³ ‖P‖², in any
// order of summation. Rounding M, dropping entries and computing a norm err by less. So a factor
// 1 + 2⁻²⁴ covers each squaring, and the later squarings square it.
std::function<Mag()> norms_of_powers_in_doubles(const Balls& M) {
  const auto rows = static_cast<Eigen::Index>(M.rows());
  const auto columns = static_cast<Eigen::Index>(M.columns());
  const Mag size = norm_above(M);
  Eigen::MatrixXcd P(rows, columns);
  ComplexBall x;
  Fmpz shift;
  fmpz_neg(shift, MAG_EXPREF(size));
  for (Eigen::Index i = 0; i < rows; ++i) {
    for (Eigen::Index k = 0; k < columns; ++k) {
      acb_mul_2exp_fmpz(x, M(i, k), shift);
      P(i, k) = {arf_get_d(arb_midref(acb_realref(x)), ARF_RND_NEAR),
                 arf_get_d(arb_midref(acb_imagref(x)), ARF_RND_NEAR)};
    }
  }
  Mag unit = take_out_scale(P);  // the true power's operator norm is at most unit·‖P‖
  mag_mul_2exp_fmpz(unit, unit, MAG_EXPREF(size));
  return [P = std::move(P), unit]() mutable {
    P = P.adjoint() * P;
    mag_mul(unit, unit, unit);
    mag_mul(unit, unit, take_out_scale(P));
    mag_add(unit, unit, shifted(unit, -24));
    Mag norm;
    mag_set_d(norm, P.norm());
    mag_mul(norm, norm, unit);
    return norm;
  };
}

}  // namespace smale17::detail::verify
