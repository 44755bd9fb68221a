// Sparse polynomials over the Gaussian rationals, expanded under the limits on input.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <map>

#include "solver/algebra/sparse_system.hpp"
#include "solver/io/exact.hpp"

namespace smale17::detail {

/// Forms have one variable more than there are equations.
inline constexpr std::size_t kMaxVariables = kMaxEquations + 1;

struct Power {
  std::uint16_t variable, exponent;
  bool operator==(const Power&) const = default;
  bool operator<(Power other) const {
    return variable != other.variable ? variable < other.variable : exponent < other.exponent;
  }
};

/// Powers with positive exponents, sorted by variable.
using Monomial = boost::container::small_vector<Power, 8>;

/// No coefficient is zero.
using Polynomial = std::map<Monomial, ExactComplex>;

int degree(const Monomial& monomial);
/// The largest degree of a term, and 0 for the zero polynomial.
int degree(const Polynomial& p);
Polynomial constant(ExactComplex value);
Polynomial variable(std::size_t index);
bool is_constant(const Polynomial& p);
bool is_homogeneous(const Polynomial& p);
/// Throws LimitError past the limit on degrees.
void check_degree(long d);

/// The ring's operations. Each throws LimitError before it builds a result past a limit.
class Expander {
 public:
  Meter& meter() { return meter_; }

  Polynomial copy(const Polynomial& p);
  void negate(Polynomial& p);
  void add(Polynomial& sum, Polynomial term);
  /// Multiplies the fraction p/denominator by `factor`. A long product keeps its denominator
  /// apart, so that no gcd is taken before `divide`.
  void multiply(Polynomial& p, Integer& denominator, Polynomial factor);
  void divide(Polynomial& p, const Integer& denominator);
  Polynomial times(Polynomial a, Polynomial b);
  Polynomial power(Polynomial base, long exponent);

 private:
  void scale(Polynomial& p, const ExactComplex& factor);
  void clear_denominators(Polynomial& p, Integer& denominator);
  void add_product(Polynomial& sum, const Polynomial& a, const Polynomial& b);
  void replace(Polynomial& p, Polynomial value);
  Polynomial binomial_power(Polynomial base, long exponent);

  Meter meter_;
};

}  // namespace smale17::detail
