// Quotients of polynomials. A denominator is kept as powers of its factors, so that a sum such as
// 1/(1+r) + … + 1/(1+r)^30 has a numerator of degree 29 and not 464. Nothing is ever cancelled.
#pragma once

#include <utility>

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

  void add(Quotient& sum, Quotient term) {
    sum.factors.clear();
    ring_.meter().spend(50 * (sum.bottom.size() + term.bottom.size()));
    for (const auto& power : term.bottom) sum.bottom.try_emplace(power.first, 0);
    for (auto& power : sum.bottom) {
      const long other = term.bottom[power.first];
      multiply_by_divisor(sum.top, power.first, other - power.second);
      multiply_by_divisor(term.top, power.first, power.second - other);
      power.second = std::max(power.second, other);
    }
    ring_.add(sum.top, std::move(term.top));
  }

  /// As Expander::multiply.
  void multiply(Quotient& q, Integer& denominator, Quotient factor) {
    if (keeps_factors_) {
      q.factors = take_factors(q);
      for (auto& power : take_factors(factor)) q.factors.push_back(std::move(power));
    } else {
      q.factors.clear();
    }
    ring_.meter().spend(50 * factor.bottom.size());
    for (const auto& power : factor.bottom) check_degree(q.bottom[power.first] += power.second);
    ring_.multiply(q.top, denominator, std::move(factor.top));
    if (q.top.empty()) q.factors.clear();
  }

  Quotient times(Quotient a, Quotient b) {
    Integer denominator = 1;
    multiply(a, denominator, std::move(b));
    ring_.divide(a.top, denominator);
    return a;
  }

  Quotient power(Quotient base, long exponent) {
    if (keeps_factors_) base.factors = take_factors(base);
    for (auto& power : base.factors) check_degree(power.second *= exponent);
    for (auto& power : base.bottom) check_degree(power.second *= exponent);
    base.top = ring_.power(std::move(base.top), exponent);
    return base;
  }

  /// 1/q for q ≠ 0, which the input writes as `text`.
  Quotient inverse(Quotient q, const std::string& text) {
    Quotient result = constant(ring_.meter().inverse(leading_coefficient(q.top)));
    for (const auto& power : q.bottom) multiply_by_divisor(result.top, power.first, power.second);
    for (auto& power : take_factors(q))
      divide_by(result, std::move(power.first), power.second, text);
    return result;
  }

 private:
  /// In the lexicographic order, so that the leading coefficient of a product is the product of
  /// those of its factors.
  static const ExactComplex& leading_coefficient(const Polynomial& p) {
    const auto above = [](const auto& a, const auto& b) { return precedes(a.first, b.first); };
    return std::min_element(p.begin(), p.end(), above)->second;
  }

  /// The largest monomial that divides every term.
  static Monomial common_monomial(const Polynomial& p) {
    Monomial common = p.begin()->first;
    for (const auto& term : p) {
      Monomial kept;
      auto next = term.first.begin();
      for (const Factor x : common) {
        while (next != term.first.end() && next->variable < x.variable) ++next;
        if (next == term.first.end() || next->variable != x.variable) continue;
        kept.push_back({x.variable, std::min(x.exponent, next->exponent)});
      }
      common = std::move(kept);
    }
    return common;
  }

  /// p/common, for a monomial that divides every term.
  static Polynomial without(Polynomial p, const Monomial& common) {
    Polynomial rest;
    while (!p.empty()) {
      auto term = p.extract(p.begin());
      Monomial left;
      auto next = common.begin();
      for (Factor x : term.key()) {
        if (next != common.end() && next->variable == x.variable) x.exponent -= (next++)->exponent;
        if (x.exponent > 0) left.push_back(x);
      }
      term.key() = std::move(left);
      rest.insert(std::move(term));
    }
    return rest;
  }

  std::vector<std::pair<Polynomial, long>> take_factors(Quotient& q) {
    if (q.factors.empty() && !is_constant(q.top)) q.factors.emplace_back(ring_.copy(q.top), 1);
    return std::exchange(q.factors, {});
  }

  void multiply_by_divisor(Polynomial& p, std::size_t divisor, long exponent) {
    if (exponent <= 0) return;
    p = ring_.times(std::move(p), ring_.power(ring_.copy(divisors_[divisor].polynomial), exponent));
  }

  /// By the power of `factor` over its leading coefficient.
  void divide_by(Quotient& q, Polynomial factor, long exponent, const std::string& text) {
    const Monomial common = common_monomial(factor);
    for (const Factor x : common) {
      q.bottom[number_of(variable(x.variable), text)] += x.exponent * exponent;
    }
    factor = without(std::move(factor), common);
    if (is_constant(factor)) return;
    Polynomial scale = constant(ring_.meter().inverse(leading_coefficient(factor)));
    q.bottom[number_of(ring_.times(std::move(factor), std::move(scale)), text)] += exponent;
  }

  std::size_t number_of(Polynomial divisor, const std::string& text) {
    for (std::size_t k = 0; k < divisors_.size(); ++k) {
      const Polynomial& known = divisors_[k].polynomial;
      ring_.meter().spend(known.size() == divisor.size() ? 10 * known.size() : 2);
      if (known == divisor) return k;
    }
    divisors_.push_back({std::move(divisor), text});
    return divisors_.size() - 1;
  }

  Expander& ring_;
  std::vector<Divisor>& divisors_;
  bool keeps_factors_ = false;
};

}  // namespace smale17::detail
