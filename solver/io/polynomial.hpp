// Sparse polynomials over the Gaussian rationals, expanded under the limits on input.
#pragma once

#include <bit>
#include <boost/container/small_vector.hpp>
#include <map>

#include "solver/io/exact.hpp"

namespace smale17::detail {

/// Forms have one variable more than there are equations.
inline constexpr std::size_t kMaxVariables = kMaxEquations + 1;

/// Powers with positive exponents, sorted by variable.
using Monomial = boost::container::small_vector<Factor, 8>;

/// No coefficient is zero.
using Polynomial = std::map<Monomial, ExactComplex>;

/// Throws LimitError past the limit on degrees.
inline void check_degree(long d) {
  if (d <= kMaxDegree) return;
  throw LimitError(fmt::format("the degree {} is past the limit {}", d, kMaxDegree));
}

inline int degree(const Monomial& monomial) {
  int sum = 0;
  for (const Factor power : monomial) sum += power.exponent;
  return sum;
}

/// The largest degree of a term, and 0 for the zero polynomial.
inline int degree(const Polynomial& p) {
  int most = 0;
  for (const auto& term : p) most = std::max(most, degree(term.first));
  return most;
}

inline Polynomial constant(ExactComplex value) {
  Polynomial p;
  if (!is_zero(value)) p.emplace(Monomial(), std::move(value));
  return p;
}

inline Polynomial variable(std::size_t index) {
  Polynomial p;
  p[Monomial(1, Factor{static_cast<std::uint16_t>(index), 1})].re = 1;
  return p;
}

inline bool is_constant(const Polynomial& p) { return p.empty() || p.rbegin()->first.empty(); }

inline bool is_homogeneous(const Polynomial& p) {
  const int d = degree(p);
  return std::all_of(p.begin(), p.end(), [d](const auto& term) { return degree(term.first) == d; });
}

/// The ring's operations. Each throws LimitError before it builds a result past a limit.
class Expander {
 public:
  Meter& meter() { return meter_; }

  Polynomial copy(const Polynomial& p) {
    // Copies can all stay alive, so a long one pays for its memory too.
    meter_.spend((p.size() > 1 ? 8 : 2) * kNewTermCost * p.size());
    for (const auto& term : p) {
      meter_.spend(length_cost(term.first));
      meter_.hold(term.second);
    }
    return p;
  }

  void negate(Polynomial& p) {
    meter_.spend(kVisitCost * p.size());
    for (auto& term : p) {
      term.second.re.backend().negate();
      term.second.im.backend().negate();
    }
  }

  void add(Polynomial& sum, Polynomial term) {
    if (sum.size() < term.size()) sum.swap(term);
    meter_.spend(search_cost(sum) * term.size());
    if (term.size() == 1 && !sum.contains(term.begin()->first)) meter_.refund_a_term();
    while (!term.empty()) {
      meter_.spend(length_cost(term.begin()->first));
      auto placed = sum.insert(term.extract(term.begin()));
      if (placed.inserted) continue;
      meter_.add(placed.position->second, std::move(placed.node.mapped()));
      if (is_zero(placed.position->second)) sum.erase(placed.position);
    }
    check_terms(sum);
  }

  /// Multiplies the fraction p/denominator by `factor`. A long product keeps its denominator
  /// apart, so that no gcd is taken before `divide`.
  void multiply(Polynomial& p, Integer& denominator, Polynomial factor) {
    meter_.spend(kVisitCost * (p.size() + factor.size()));
    check_degree(degree(p) + degree(factor));
    if (p.size() == 1 && factor.size() == 1) {  // a term of an expanded system: the common case
      auto term = p.extract(p.begin());
      term.key() = merged(term.key(), factor.begin()->first);
      meter_.spend(length_cost(term.key()) / 4);
      p.insert(std::move(term));
      return scale(p, factor.begin()->second);
    }
    if (p.size() > 1 && factor.size() > 1) {
      clear_denominators(p, denominator);
      clear_denominators(factor, denominator);
    }
    Polynomial result;
    add_product(result, p, factor);
    replace(p, std::move(result));
  }

  void divide(Polynomial& p, const Integer& denominator) {
    if (denominator != 1) scale(p, meter_.inverse({Rational(denominator), 0}));
  }

  Polynomial times(Polynomial a, Polynomial b) {
    Integer denominator = 1;
    multiply(a, denominator, std::move(b));
    divide(a, denominator);
    return a;
  }

  Polynomial power(Polynomial base, long exponent) {
    if (exponent == 0) return constant({1, 0});
    if (exponent == 1 || base.empty()) return base;
    check_degree(degree(base) * exponent);
    if (base.size() == 1) {
      auto term = base.extract(base.begin());
      for (Factor& power : term.key()) power.exponent *= exponent;
      if (!is_one(term.mapped())) term.mapped() = meter_.power(term.mapped(), exponent);
      base.insert(std::move(term));
      return base;
    }
    Integer denominator = 1;
    clear_denominators(base, denominator);
    const ExactComplex divisor = meter_.power({Rational(denominator), 0}, exponent);
    Polynomial result = binomial_power(std::move(base), exponent);
    scale(result, meter_.inverse(divisor));
    return result;
  }

 private:
  static constexpr std::size_t kVisitCost = 30, kNewTermCost = 250;

  static std::size_t search_cost(const Polynomial& p) { return 40 + 14 * std::bit_width(p.size()); }

  static bool is_one(const ExactComplex& z) { return z.im.is_zero() && z.re == 1; }

  static Monomial merged(const Monomial& a, const Monomial& b) {
    Monomial result;
    auto j = b.begin();
    for (Factor power : a) {
      for (; j != b.end() && j->variable < power.variable; ++j) result.push_back(*j);
      if (j != b.end() && j->variable == power.variable) power.exponent += (j++)->exponent;
      result.push_back(power);
    }
    result.insert(result.end(), j, b.end());
    return result;
  }

  /// What a long monomial adds to the cost of making it and finding its place. It bounds memory
  /// too.
  static std::size_t length_cost(const Monomial& monomial) {
    return monomial.size() > Monomial::static_capacity ? 20 * monomial.size() : 0;
  }

  static void check_terms(const Polynomial& p) {
    if (p.size() <= kMaxTerms) return;
    throw LimitError(
        fmt::format("the system is too large: its terms are past the limit {}", kMaxTerms));
  }

  void scale(Polynomial& p, const ExactComplex& factor) {
    if (is_one(factor)) return;
    for (auto& term : p) {
      ExactComplex scaled = meter_.product(term.second, factor);
      meter_.release(term.second);
      term.second = std::move(scaled);
    }
  }

  void clear_denominators(Polynomial& p, Integer& denominator) {
    Integer multiple = 1;
    for (const auto& term : p) meter_.include_denominators(multiple, term.second);
    if (multiple == 1) return;
    const ExactComplex factor{Rational(multiple), 0};
    scale(p, factor);
    denominator = numerator(meter_.product({Rational(denominator), 0}, factor).re);
  }

  void add_product(Polynomial& sum, const Polynomial& a, const Polynomial& b) {
    for (const auto& left : a) {
      for (const auto& right : b) {
        const auto [place, fresh] = sum.try_emplace(merged(left.first, right.first));
        meter_.spend(search_cost(sum) + length_cost(place->first) + (fresh ? kNewTermCost : 0));
        meter_.add_product(place->second, left.second, right.second);
        if (is_zero(place->second)) sum.erase(place);
      }
      check_terms(sum);
    }
  }

  void replace(Polynomial& p, Polynomial value) {
    for (const auto& term : p) meter_.release(term.second);
    p = std::move(value);
  }

  /// (t + r)^k = Σ C(k,j) t^(k−j) r^j for a term t. The powers of r are far shorter than those of
  /// the base, which squaring would multiply together.
  Polynomial binomial_power(Polynomial base, long exponent) {
    Polynomial t;
    t.insert(base.extract(base.begin()));
    std::vector<Polynomial> t_powers{constant({1, 0})};
    for (long j = 0; j < exponent; ++j) {
      Polynomial next;
      add_product(next, t_powers.back(), t);
      t_powers.push_back(std::move(next));
    }
    Polynomial result, r_power = constant({1, 0});
    Integer binomial = 1;
    for (long j = 0;; ++j) {
      scale(t_powers.back(), {Rational(binomial), 0});
      add_product(result, r_power, t_powers.back());
      if (j == exponent) return result;
      replace(t_powers.back(), {});
      t_powers.pop_back();
      binomial = binomial * (exponent - j) / (j + 1);
      Polynomial next;
      add_product(next, r_power, base);
      replace(r_power, std::move(next));
    }
  }

  Meter meter_;
};

}  // namespace smale17::detail
