// Systems in doubles, for the reference values. Systems are given by their monomial coefficients.
#pragma once

#include <optional>

#include "solver/verify/reference.hpp"

namespace smale17::detail::verify {

using reference::Vector;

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

// From here on, z has norm 1.

/// h(z).
Vector values(const Shape& shape, const Vector& h, const Vector& z);

/// The solution w ⟂ z of dh(z) w = p(z), which is not finite if there is none. With p = h it is
/// Newton's correction, and with p = ḣ it is −ζ̇.
Vector solve(const Shape& shape, const Vector& h, const Vector& z, const Vector& p);

/// ‖Ξ(h,z)‖, which is μ(h,z) if ‖h‖ = 1.
double inverse_norm(const Shape& shape, const Vector& h, const Vector& z);

/// ‖T‖₁ for Eigen's tridiagonal form T of ΞᴴΞ, which keeps the first basis vector.
double tridiagonal_norm(const Shape& shape, const Vector& h, const Vector& z);

/// Newton's iterates from z, up to the first whose correction was within `tolerance`. Nothing if
/// that takes more than `iterations`.
std::optional<Vector> correct(const Shape& shape, const Vector& h, Vector z, double tolerance,
                              int iterations);

/// Rounding moves a root by μ 2⁻⁵³, and so μ by a relative D^{3/2} μ² 2⁻⁵³. Is that under 10⁻⁵?
bool resolvable(const Shape& shape, double mu);

}  // namespace smale17::detail::verify
