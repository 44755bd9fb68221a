#include "solver/verify/bound.hpp"

#include "solver/verify/caps.hpp"
#include "solver/verify/large_matrices.hpp"

namespace smale17::detail::verify {
namespace {

/// x ≤ (1 + 2⁻¹⁰) y.
bool nearly_at_most(const Mag& x, const Mag& y) {
  Mag limit;
  mag_add_lower(limit, y, shifted(y, -10));
  return at_most(x, limit);
}

Mag norm_below(const Balls& x) {
  Mag sum, size;
  for (std::size_t k = 0; k < x.rows(); ++k) {
    acb_get_mag_lower(size, x(k));
    mag_mul_lower(size, size, size);
    mag_add_lower(sum, sum, size);
  }
  mag_sqrt_lower(sum, sum);
  return sum;
}

/// The orthogonal projection of each column of M on the line of x: x xᴴM / xᴴx.
Balls along(const Balls& x, const Balls& M, long bits) {
  const Balls x_adjoint = adjoint(x);
  Balls factors = product(x_adjoint, M, bits);
  bss::detail::divide(factors, factors, acb_realref(product(x_adjoint, x, bits)(0)), bits);
  return product(x, factors, bits);
}

/// Gives upper bounds on ‖G‖_F, ‖G²‖_F, ‖G⁴‖_F, … for G = MᴴM, one a call.
std::function<Mag()> norms_of_powers(const Balls& M) {
  return [power = product(adjoint(M), M, kFirstBits), first = true]() mutable {
    if (!std::exchange(first, false)) power = product(power, power, kFirstBits);
    return norm_above(power);
  };
}

/// At least the operator norm of every matrix in M.
///
/// With G = MᴴM, the numbers Uₖ = ‖G^(2^k)‖_F^(1/2^(k+1)) decrease to ‖M‖. Also ‖M‖ ≥ Uₖ²/Uₖ₋₁, so
/// Uₖ is as near to ‖M‖ as it is to Uₖ₋₁. That is within 0.1% by k = 11, for any n up to 3000.
Mag operator_norm(const Balls& M, const BallSystem& caller) {
  const Balls middle = midpoint(M);
  const auto next_norm =
      M.columns() > kLargeMatrix ? norms_of_powers_in_doubles(middle) : norms_of_powers(middle);
  Mag best;
  mag_inf(best);
  for (int k = 0; k <= 11; ++k) {
    caller.poll();
    Mag U = next_norm();
    for (int root = 0; root <= k; ++root) mag_sqrt(U, U);
    const bool settled = nearly_at_most(best, U);
    mag_min(best, best, U);
    if (settled) break;
  }
  mag_add(best, best, radius(M));
  return best;
}

/// At least μ(f,ζ).
///
/// In the chart, the inverse of df(ζ) is (I − E)⁻¹ Y. Since df(ζ) ζ = 0, the projection P on ζ^⊥
/// turns it into the inverse on ζ^⊥. So μ = ‖P (I − E)⁻¹ Y S‖, where S is diagonal with
/// Sᵢ = √dᵢ ‖ζ‖^(dᵢ−1) ‖f‖, or √dᵢ ‖ζ‖^(dᵢ−1) √n ‖fᵢ‖ for unit equations. It grows with each Sᵢ.
Mag condition_number(const RootEnclosure& root, Scaling scaling) {
  const Shape& shape = root.shape();
  const auto norms = root.system().weyl_norms();
  const Mag length = norm_above(root.box());
  Mag f_squared;
  for (const Mag& norm : norms) mag_addmul(f_squared, norm, norm);

  Balls YS = root.linearisation().Y;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    Mag S = f_squared, power;
    if (scaling == Scaling::unit_equations) {
      mag_mul(S, norms[i], norms[i]);
      mag_mul_ui(S, S, shape.n());
    }
    mag_mul_ui(S, S, shape.degree(i));
    mag_sqrt(S, S);
    mag_pow_ui(power, length, shape.degree(i) - 1);
    mag_mul(S, S, power);
    RealBall factor;
    arf_set_mag(arb_midref(factor), S);
    for (std::size_t k = 0; k <= shape.n(); ++k) {
      acb_mul_arb(YS(k, i), YS(k, i), factor, kFirstBits);
    }
  }
  const Balls projected = difference(YS, along(root.box(), YS, kFirstBits), kFirstBits);
  Mag mu = operator_norm(projected, root.system());
  // ‖(I − E)⁻¹ − I‖ ≤ 2‖E‖, as ‖E‖ ≤ 1/2.
  mag_addmul(mu, shifted(root.linearisation().contraction, 1), norm_above(YS));
  return mu;
}

}  // namespace

Distance projective_distance(const Balls& x, const Balls& y, long bits) {
  // The tangent is a quotient of two norms. A cosine would lose half of the bits of a small angle.
  const Balls parallel = along(y, x, bits);
  const Balls perpendicular = difference(x, parallel, bits);
  Mag above, below;
  mag_div(above, norm_above(perpendicular), norm_below(parallel));
  mag_div_lower(below, norm_below(perpendicular), norm_above(parallel));
  mag_atan(above, above);
  mag_atan_lower(below, below);
  return {above, nearly_at_most(above, below)};
}

Bound bound(RootEnclosure& root, const ExactPoint& z, Scaling scaling) {
  Bound result{condition_number(root, scaling), {}, false};
  Mag factor;  // D^{3/2} μ
  mag_set_ui(factor, root.shape().D());
  mag_pow_ui(factor, factor, 3);
  mag_sqrt(factor, factor);
  mag_mul(factor, factor, result.mu);
  do {
    const auto d = projective_distance(to_balls(z, root.bits()), root.box(), root.bits());
    result.tight = d.tight;
    mag_mul(result.product, factor, d.above);
  } while (!result.tight && !at_most(result.product, power_of_two(kFloorExponent)) &&
           root.refine(2 * root.bits()));
  return result;
}

}  // namespace smale17::detail::verify
