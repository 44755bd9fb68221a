// How near a point z is to an enclosed root ζ: upper bounds on the factors of
// D^{3/2} μ(f,ζ) d_P(z,ζ), and Definition 1 of the paper.
#include <fmt/format.h>

#include <Eigen/Core>

#include "solver/verify/caps.hpp"
#include "solver/verify/certificate.hpp"
#include "solver/verify/enclosure.hpp"
#include "solver/verify/newton.hpp"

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

/// For an exact M and G = MᴴM, call number k from 0 gives about ‖G^(2^k)‖_F, and at least the
/// operator norm of that power. M has at most 4,096 rows and columns.
///
/// For P of order n ≤ 2¹², the computed PᴴP errs by at most 4n·2⁻⁵³ ‖P‖_F² ≤ 4n²·2⁻⁵³ ‖P‖², in any
/// order of summation. Rounding M, dropping entries and computing a norm err by less. So a factor
/// 1 + 2⁻²⁴ covers each squaring, and the later squarings square it.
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

/// d_P between the points of two boxes.
struct Distance {
  Mag above;   ///< At least every such distance.
  bool tight;  ///< And within 0.1% of each.
};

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

}  // namespace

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

std::optional<double> smale17::convergence_ratio(const System& f, const ExactPoint& z,
                                                 int iterations) {
  using namespace detail::verify;
  if (iterations < 1 || iterations > kMaxNewtonIterations) {
    throw InputError(fmt::format("{} iterations were asked for; they run from 1 to the limit {}",
                                 iterations, kMaxNewtonIterations));
  }
  auto root = RootEnclosure::find(f, z, {}).root;
  if (!root) return std::nullopt;
  // The ratio is of the order of the bound, so it vanishes with it.
  const Bound first = bound(*root, z, Scaling::unit_equations);
  if (at_most(first.product, power_of_two(kFloorExponent))) return 0.0;

  // The present precision resolves d_P(z,ζ). The last denominator is 2^(2^k) times smaller.
  const long bits = root->bits() + (1L << iterations) + 64;
  root->refine(bits);
  if (!first.tight || root->bits() < bits) return std::nullopt;

  Balls x = normalised(to_balls(z, bits), bits);
  const Mag start = projective_distance(x, root->box(), bits).above;
  Mag worst, ratio;
  for (int k = 1; k <= iterations; ++k) {
    const auto w = newton_correction(root->system(), x);
    if (!w) return std::nullopt;
    x = normalised(difference(x, *w, bits), bits);
    mag_div(ratio, projective_distance(x, root->box(), bits).above, shifted(start, 1 - (1L << k)));
    mag_max(worst, worst, ratio);
  }
  return mag_get_d(worst);
}
