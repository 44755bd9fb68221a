// Exact input: polynomial systems and points over the Gaussian rationals.
#pragma once

#include <boost/multiprecision/gmp.hpp>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "solver/algebra/shape.hpp"

namespace smale17 {

using Integer = boost::multiprecision::mpz_int;
using Rational = boost::multiprecision::mpq_rational;

struct ExactComplex {
  Rational re, im;
  bool operator==(const ExactComplex&) const = default;
};

/// Projective coordinates, x₀ first.
using ExactPoint = std::vector<ExactComplex>;

/// A square system of forms. An affine system is homogenised with a new first variable x₀.
struct System {
  Shape shape;
  /// The N coefficients of the monomials (not Weyl coordinates), in the shape's order.
  std::vector<ExactComplex> coefficients;
  /// The names of x₁…xₙ, or of x₀…xₙ if the system was given as forms in n + 1 variables.
  std::vector<std::string> variables;

  bool projective() const { return variables.size() == shape.n() + 1; }
};

/// Roots and Newton's operator ignore a factor on an equation, but μ does not.
enum class Scaling {
  given,          ///< The equations as they stand.
  unit_equations  ///< Each equation divided by its Weyl norm.
};

/// d!/(a₀!…aₙ!) for each of the N coefficients: the squares of the Weyl weights.
std::vector<Integer> multinomials(const Shape& shape);

/// The squares of the 2N real Weyl coordinates (Re, Im, Re, Im, …), before normalisation.
std::vector<Rational> squared_weyl_coordinates(const System& system);

/// Why the system carries no noise, or nothing if it is *generic*: its 2N real Weyl coordinates
/// are nonzero and distinct in absolute value.
std::optional<std::string> lack_of_noise(const System& system);

/// The most bits in a numerator or a denominator of a coefficient.
std::size_t height(const System& system);
std::size_t height(const ExactComplex& c);

}  // namespace smale17
