// Quotients of polynomials. A denominator is kept as powers of its factors, so that a sum such as
// 1/(1+r) + … + 1/(1+r)^30 has a numerator of degree 29 and not 464. Nothing is ever cancelled.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "solver/io/polynomial.hpp"

namespace smale17::detail {

/// A factor of something that the input divides by. Its leading coefficient is 1.
struct Divisor {
  Polynomial polynomial;
  std::string text;  ///< Of the first denominator that had it.
};

struct Quotient {
  Quotient(Polynomial p) : top(std::move(p)) {}

  Polynomial top;
  std::map<std::size_t, long> bottom;  ///< The exponent of each divisor, by its number.
  /// If not empty, `top` is a constant times the product of these powers.
  std::vector<std::pair<Polynomial, long>> factors;
};

inline bool is_constant(const Quotient& q) { return q.bottom.empty() && is_constant(q.top); }

/// The field's operations, under the limits of `ring`. It appends new divisors to `divisors`.
class Fractions {
 public:
  Fractions(Expander& ring, std::vector<Divisor>& divisors) : ring_(ring), divisors_(divisors) {}

  /// The result of `read`, with the factors that it was written with.
  template <class Read>
  Quotient factored(Read read) {
    const bool outer = std::exchange(keeps_factors_, true);
    Quotient result = read();
    keeps_factors_ = outer;
    return result;
  }

  void add(Quotient& sum, Quotient term);
  /// As Expander::multiply.
  void multiply(Quotient& q, Integer& denominator, Quotient factor);
  Quotient times(Quotient a, Quotient b);
  Quotient power(Quotient base, long exponent);
  /// 1/q for q ≠ 0, which the input writes as `text`.
  Quotient inverse(Quotient q, const std::string& text);

 private:
  std::vector<std::pair<Polynomial, long>> take_factors(Quotient& q);
  void multiply_by_divisor(Polynomial& p, std::size_t divisor, long exponent);
  void divide_by(Quotient& q, Polynomial factor, long exponent, const std::string& text);
  std::size_t number_of(Polynomial divisor, const std::string& text);

  Expander& ring_;
  std::vector<Divisor>& divisors_;
  bool keeps_factors_ = false;
};

}  // namespace smale17::detail
