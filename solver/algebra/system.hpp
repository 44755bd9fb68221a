// Exact input: polynomial systems, dense or sparse, and points over the Gaussian rationals.
#pragma once

#include <algorithm>
#include <boost/multiprecision/gmp.hpp>
#include <compare>
#include <cstdint>
#include <functional>
#include <optional>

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

/// A certificate holds a few n × n matrices of balls, which then take about half a gigabyte.
inline constexpr std::size_t kMaxEquations = 1000;
/// In all equations together.
inline constexpr std::size_t kMaxTerms = 200000;

/// xₖ^a with a > 0. Variable 0 is x₀.
struct Factor {
  std::uint16_t variable, exponent;
  bool operator==(const Factor&) const = default;
  bool operator<(Factor x) const {
    return variable != x.variable ? variable < x.variable : exponent < x.exponent;
  }
};

/// A monomial: its factors, by ascending variable.
using Factors = std::vector<Factor>;

struct Term {
  Factors factors;
  ExactComplex coefficient;  ///< Not zero.
  bool operator==(const Term&) const = default;
};

/// Terms of one degree, in the order of Shape's monomials.
using Form = std::vector<Term>;

/// Something that the equations divided by, before they were multiplied through.
struct Denominator {
  Form form;
  std::string text;  ///< As the input has it.
};

/// A square system of forms as lists of terms, so that its size does not depend on N. Its roots are
/// the zeros of all the equations at which no denominator vanishes.
struct SparseSystem {
  Shape shape;  ///< Of any size.
  std::vector<Form> equations;
  /// The names of x₁…xₙ, or of x₀…xₙ if the system was given as forms in n + 1 variables.
  std::vector<std::string> variables;
  std::vector<Denominator> denominators{};

  bool projective() const { return variables.size() == shape.n() + 1; }
  /// The terms of the equations.
  std::size_t terms() const;
};

/// Whether the monomial a is lexicographically above b, and so comes first in Shape's order.
bool precedes(const auto& a, const auto& b) {
  return std::lexicographical_compare(
      b.begin(), b.end(), a.begin(), a.end(), [](Factor x, Factor y) {
        return x.variable != y.variable ? x.variable > y.variable : x.exponent < y.exponent;
      });
}

SparseSystem to_sparse(const System& system);

/// Whether `to_dense` can hold the system: N is within its limit, and there is no denominator.
inline bool has_dense_form(const SparseSystem& system) {
  return system.shape.fits_dense() && system.denominators.empty();
}
/// Throws InputError unless there is a dense form. The message says that `user` needs one.
System to_dense(const SparseSystem& system, const std::string& user = "a dense system");

/// Whether each equation is a multiple of one with real coefficients. The conjugate of a zero is
/// then a zero too.
bool is_real(const SparseSystem& system);

/// Refers to a system, which must outlive it. Just one of `dense` and `sparse` is set.
struct Equations {
  Equations(const System& f) : dense(&f) {}
  Equations(const SparseSystem& f) : sparse(&f) {}

  const Shape& shape() const { return dense != nullptr ? dense->shape : sparse->shape; }
  bool projective() const { return dense != nullptr ? dense->projective() : sparse->projective(); }
  /// The coefficients that it stores.
  std::size_t size() const { return dense != nullptr ? dense->shape.N() : sparse->terms(); }

  const System* dense = nullptr;
  const SparseSystem* sparse = nullptr;
};

/// The most bits in a numerator or a denominator of a coefficient.
std::size_t height(const Equations& f);
std::size_t height(const ExactComplex& c);

}  // namespace smale17
