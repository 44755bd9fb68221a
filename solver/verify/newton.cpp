#include "solver/verify/newton.hpp"

#include "solver/verify/large_matrices.hpp"

namespace smale17::detail::verify {
namespace {

/// How many corrections may exceed a quarter of the one before. At a double root all do.
constexpr int kSlowSteps = 10;

}  // namespace

std::size_t largest_coordinate(const Balls& x) {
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

Balls normalised(const Balls& x, long bits) {
  Balls result = midpoint(x);
  const std::size_t j = largest_coordinate(result);
  ComplexBall scale;
  acb_inv(scale, result(j), bits);
  acb_mat_scalar_mul_acb(result, result, scale, bits);
  acb_one(result(j));
  return midpoint(std::move(result));
}

std::optional<Balls> right_inverse(const Balls& J, const Balls& a, const BallSystem& f) {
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

std::optional<Balls> newton_correction(const BallSystem& f, const Balls& x) {
  const auto Y = right_inverse(f.jacobian(x), x, f);
  if (!Y) return std::nullopt;
  Balls rounded = x;  // x stands for every point that rounds to it.
  acb_mat_add_error_mag(rounded, power_of_two(-f.bits()));
  return product(*Y, f.values(rounded), f.bits());
}

Iteration iterate_newton(const BallSystem& f, Balls& x) {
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
