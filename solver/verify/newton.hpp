// Projective Newton iteration on midpoints. It only finds candidates, and proves nothing.
#pragma once

#include "solver/verify/ball_system.hpp"

namespace smale17::detail::verify {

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

/// Nearly the inverse of an exact square matrix, whose first column and last row may be full.
/// Nothing if a pivot vanishes.
inline std::optional<Balls> approximate_inverse(Balls M, const BallSystem& f) {
  if (is_large_and_sparse(M)) {
    Elimination elimination(std::move(M), f);
    return elimination.factor() ? std::optional(elimination.inverse()) : std::nullopt;
  }
  Balls inverse(M.rows(), M.rows());
  if (acb_mat_approx_inv(inverse, M, f.bits()) == 0) return std::nullopt;
  return inverse;
}

/// The index of the largest coordinate. Of nearly equal ones it takes the first.
inline std::size_t largest_coordinate(const Balls& x) {
  std::size_t largest = 0;
  Mag to_beat, size;
  for (std::size_t k = 0; k < x.rows(); ++k) {
    acb_get_mag(size, x(k));
    if (at_most(size, to_beat)) continue;
    largest = k;
    mag_add(to_beat, size, shifted(size, -24));
  }
  return largest;
}

/// The midpoint of x divided by its largest coordinate.
inline Balls normalised(const Balls& x, long bits) {
  Balls result = midpoint(x);
  const std::size_t j = largest_coordinate(result);
  ComplexBall scale;
  acb_inv(scale, result(j), bits);
  acb_mat_scalar_mul_acb(result, result, scale, bits);
  acb_one(result(j));
  return midpoint(std::move(result));
}

/// An exact (n+1) × n matrix Y with JY ≈ I and aᴴY ≈ 0. Nothing if a pivot vanishes. It works
/// at f's precision, and polls f.
inline std::optional<Balls> right_inverse(const Balls& J, const Balls& a, const BallSystem& f) {
  // Rows are brought to one size first, or the pivots would follow the equations' scales.
  const std::size_t n = J.rows();
  Balls bordered(n + 1, n + 1);
  std::vector<long> shifts(n);
  Mag size;
  for (std::size_t i = 0; i < n; ++i) {
    Mag largest;
    for (std::size_t k = 0; k <= n; ++k) {
      acb_get_mag(size, J(i, k));
      mag_max(largest, largest, size);
    }
    shifts[i] = -exponent_above(largest);
    for (std::size_t k = 0; k <= n; ++k) acb_mul_2exp_si(bordered(i, k), J(i, k), shifts[i]);
  }
  for (std::size_t k = 0; k <= n; ++k) acb_conj(bordered(n, k), a(k));
  auto inverse = approximate_inverse(midpoint(std::move(bordered)), f);
  if (!inverse) return std::nullopt;
  Balls Y(n + 1, n);
  for (std::size_t k = 0; k <= n; ++k) {
    for (std::size_t i = 0; i < n; ++i) acb_mul_2exp_si(Y(k, i), (*inverse)(k, i), shifts[i]);
  }
  return midpoint(std::move(Y));
}

/// x − N(f,x) at a normalised x. Its radius estimates the effect of rounding.
inline std::optional<Balls> newton_correction(const BallSystem& f, const Balls& x) {
  const auto Y = right_inverse(f.jacobian(x), x, f);
  if (!Y) return std::nullopt;
  Balls rounded = x;  // x stands for every point that rounds to it.
  acb_mat_add_error_mag(rounded, power_of_two(-f.bits()));
  return product(*Y, f.values(rounded), f.bits());
}

enum class Iteration {
  settled,   ///< The corrections have sunk into the rounding errors.
  singular,  ///< A Jacobian could not be inverted at this precision.
  slow       ///< The convergence is not quadratic, so more precision will not help.
};

/// How many corrections may exceed a quarter of the one before. At a double root all do.
inline constexpr int kSlowSteps = 10;

/// Iterates on the normalised point x.
inline Iteration iterate_newton(const BallSystem& f, Balls& x) {
  Mag previous;
  mag_inf(previous);
  for (int slow_steps = 0; slow_steps <= kSlowSteps;) {
    const auto w = newton_correction(f, x);
    if (!w) return Iteration::singular;
    const Mag size = norm_above(*w);
    if (at_most(size, shifted(radius(*w), 4))) return Iteration::settled;
    if (!at_most(size, shifted(previous, -2))) ++slow_steps;
    previous = size;
    x = normalised(difference(x, *w, f.bits()), f.bits());
  }
  return Iteration::slow;
}

}  // namespace smale17::detail::verify
