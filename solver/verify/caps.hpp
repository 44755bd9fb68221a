// How far the precision may rise. These decide when to give up, and no proof rests on them.
#pragma once

#include <cmath>

#include "solver/algebra/system.hpp"

namespace smale17::detail::verify {

inline constexpr long kFirstBits = 128;

/// The precision that nothing passes. The coefficients, or a matrix, then fill at most 512 MiB.
inline long most_bits(const Equations& f) {
  const std::size_t numbers = std::max(f.size(), f.shape().n() * f.shape().n());
  return static_cast<long>(std::min(std::size_t{1} << 22, (std::size_t{1} << 31) / numbers));
}

/// `wanted` bits, or fewer if so many `operations` at that precision would take seconds.
inline double affordable(double wanted, std::size_t operations) {
  return std::min(wanted, 0x1p25 / static_cast<double>(operations));
}

/// The precision past which the Jacobian near z is taken to be singular. Krawczyk's test needs
/// about 2 log₂ μ bits. A large μ comes with a long z, a high degree, or a small determinant,
/// whose height is n times that of the coefficients.
inline long isolation_bits(const Equations& f, const ExactPoint& z) {
  std::size_t z_height = 0;
  for (const ExactComplex& c : z) z_height = std::max(z_height, height(c));
  const std::size_t n = f.shape().n(), h = height(f);
  const double determinant = affordable(static_cast<double>(n * h), f.size() + n * n * n);
  const double log_mu = static_cast<double>(h + z_height + f.shape().D()) + determinant;
  return std::min(most_bits(f), 1024 + 4 * std::lround(log_mu));
}

/// A coordinate is searched down to 2^−depth before it is printed as 0. By the arithmetic Bézout
/// theorem, a nonzero one is at least about 2^−(Σ d₁⋯dₙ/dᵢ · the height of an equation).
inline long zero_depth(const Equations& f) {
  double reciprocals = 0;
  for (const int d : f.shape().degrees()) reciprocals += 1.0 / d;
  const double equation_height = 2.0 * static_cast<double>(height(f)) + std::log2(f.size());
  // A search may certify thousands of roots of a sparse system, whose inverse Jacobian is full.
  const std::size_t n = f.shape().n();
  const std::size_t operations =
      f.sparse == nullptr ? f.size() : std::min<std::size_t>(16 * (f.size() + n * n * n), 1 << 15);
  return std::lround(
      equation_height +
      affordable(bezout_number(f.shape()) * reciprocals * equation_height, operations));
}

}  // namespace smale17::detail::verify
