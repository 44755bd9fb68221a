// How far the precision may rise. These decide when to give up, and no proof rests on them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "solver/algebra/system.hpp"

namespace smale17::detail::verify {

inline constexpr long kFirstBits = 128;

/// The precision that nothing passes. The N coefficients then fill at most 512 MiB.
inline long most_bits(const Shape& shape) {
  return static_cast<long>(std::min(std::size_t{1} << 22, (std::size_t{1} << 31) / shape.N()));
}

/// `wanted` bits, or fewer if so many `operations` at that precision would take seconds.
inline double affordable(double wanted, std::size_t operations) {
  return std::min(wanted, 0x1p25 / static_cast<double>(operations));
}

/// The precision past which the Jacobian near z is taken to be singular. Krawczyk's test needs
/// about 2 log₂ μ bits. A large μ comes with a long z, a high degree, or a small determinant,
/// whose height is n times that of the coefficients.
inline long isolation_bits(const System& f, const ExactPoint& z) {
  std::size_t z_height = 0;
  for (const auto& c : z) {
    for (const mpq_srcptr q : {c.re.backend().data(), c.im.backend().data()}) {
      z_height =
          std::max({z_height, mpz_sizeinbase(mpq_numref(q), 2), mpz_sizeinbase(mpq_denref(q), 2)});
    }
  }
  const std::size_t n = f.shape.n(), h = height(f);
  const double determinant = affordable(static_cast<double>(n * h), f.shape.N() + n * n * n);
  const double log_mu = static_cast<double>(h + z_height + f.shape.D()) + determinant;
  return std::min(most_bits(f.shape), 1024 + 4 * std::lround(log_mu));
}

/// A coordinate is searched down to 2^−depth before it is printed as 0. By the arithmetic Bézout
/// theorem, a nonzero one is at least about 2^−(Σ d₁⋯dₙ/dᵢ · the height of an equation).
inline long zero_depth(const System& f) {
  double bezout = 1, reciprocals = 0;
  for (const int d : f.shape.degrees()) {
    bezout *= d;
    reciprocals += 1.0 / d;
  }
  const double equation_height = 2.0 * static_cast<double>(height(f)) + std::log2(f.shape.N());
  return std::lround(equation_height +
                     affordable(bezout * reciprocals * equation_height, f.shape.N()));
}

}  // namespace smale17::detail::verify
