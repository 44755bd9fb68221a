// Reference values for the audit, computed by other means than the algorithm's.
#pragma once

#include <complex>
#include <optional>

#include "solver/algebra/shape.hpp"

namespace smale17 {

/// An inequality left ≤ right, or left < right. One with a parameter is given at its worst case.
struct Inequality {
  enum class Truth { proved, refuted, undecided };

  std::string id;         ///< Stable, such as "newton_constant".
  std::string place;      ///< Such as "Lemma 6".
  std::string statement;  ///< In plain ASCII.
  double left, right;
  Truth truth;
};

/// Those that the paper leaves to a calculator, decided with Arb, in the paper's order. An id that
/// ends in "_as_printed" is a misprint, and is refuted. The corrected inequality follows it.
std::vector<Inequality> calculator_inequalities();

namespace reference {

// A vector that is zero, not finite or of the wrong size is an InputError.

/// A point (x₀ first), or a system as its N coefficients of monomials (not Weyl coordinates).
using Vector = std::vector<std::complex<double>>;

double norm(const Vector& x);
/// xᴴy.
std::complex<double> inner(const Vector& x, const Vector& y);
/// a x + b y.
Vector combination(std::complex<double> a, const Vector& x, std::complex<double> b,
                   const Vector& y);
/// x/‖x‖. Throws InputError unless x is finite, nonzero and of that size.
Vector unit(const Vector& x, std::size_t size);
/// f/‖f‖, with Weyl's norm. Throws as `unit` does.
Vector unit_system(const Shape& shape, const Vector& f);

/// The Weyl coordinates of a system.
Vector weyl_coordinates(const Shape& shape, const Vector& f);
/// d_S and d_P between nonzero vectors, to an absolute 10⁻¹⁵ also for tiny angles. For systems,
/// pass their Weyl coordinates.
double spherical_distance(const Vector& x, const Vector& y);
double projective_distance(const Vector& x, const Vector& y);

/// ‖f(z)‖ / ‖f‖ at z/‖z‖.
double residual(const Shape& shape, const Vector& f, const Vector& z);
/// μ(f,z), from singular values.
double condition_number(const Shape& shape, const Vector& f, const Vector& z);

/// Kahan's bound on μ(f,z)², as the bss model has it: ‖T‖₁ for Eigen's tridiagonal form T of ΞᴴΞ,
/// which keeps the first basis vector.
double kahan_bound(const Shape& shape, const Vector& f, const Vector& z);

// These three take a z of norm 1.

/// The solution w ⟂ z of dh(z) w = p(z), which is not finite if there is none. With p = h it is
/// Newton's correction, and with p = ḣ it is −ζ̇.
Vector solve(const Shape& shape, const Vector& h, const Vector& z, const Vector& p);

/// ‖Ξ(h,z)‖, which is μ(h,z) if ‖h‖ = 1.
double inverse_norm(const Shape& shape, const Vector& h, const Vector& z);

/// Newton's iterates from z, up to the first whose correction was within `tolerance`. Nothing if
/// that takes more than `iterations`.
std::optional<Vector> correct(const Shape& shape, const Vector& h, Vector z, double tolerance,
                              int iterations);

/// Rounding moves a root by μ 2⁻⁵³, and so μ by a relative D^{3/2} μ² 2⁻⁵³. Is that under 10⁻⁵?
bool resolvable(const Shape& shape, double mu);

/// The true root path over the geodesic Γ(g,f,t), 0 ≤ t ≤ 1.
struct RootPath {
  double d_S;     ///< d_S(f,g)
  double I2, I3;  ///< ∫ μ^p dt
  double M;       ///< sup μ
  double length;  ///< ∫ μ ‖(ḣ, ζ̇)‖ dt, the length in the condition metric
  Vector end;     ///< The root of f.
};

/// Follows the root η of g to f. The integrals and M are good to a relative 10⁻⁴. Gives nothing
/// where μ is too large for that (D^{3/2} μ² above 9·10¹⁰), if η leads to no root, or if f = −g.
std::optional<RootPath> follow(const Shape& shape, const Vector& g, const Vector& eta,
                               const Vector& f);

inline constexpr std::size_t kMaxRoots = 4096;

/// All d₁⋯dₙ roots of g, of norm 1, or nothing if they could not all be told apart. Throws
/// InputError past kMaxRoots.
std::optional<std::vector<Vector>> all_roots(const Shape& shape, const Vector& g);

}  // namespace reference
}  // namespace smale17
