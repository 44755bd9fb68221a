// Reference values for the audit, computed by other means than the algorithm's.
#pragma once

#include <complex>
#include <cstddef>
#include <optional>
#include <vector>

#include "solver/algebra/shape.hpp"

namespace smale17::reference {

// A vector that is zero, not finite or of the wrong size is an InputError.

/// A point (x₀ first), or a system as its N coefficients of monomials (not Weyl coordinates).
using Vector = std::vector<std::complex<double>>;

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

/// Kahan's bound on μ(f,z)², as the bss model has it.
double kahan_bound(const Shape& shape, const Vector& f, const Vector& z);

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

}  // namespace smale17::reference
