// An exact system as balls of one precision: its values, its Jacobian and its Weyl norms.
#pragma once

#include <map>
#include <set>

#include "solver/algebra/system.hpp"
#include "solver/verify/balls.hpp"

namespace smale17::detail::verify {

/// Thrown once the caller's `stop` has returned true.
struct Stopped {};
using Stop = std::function<bool()>;

inline constexpr std::size_t kProductsPerPoll = 64;

inline void set_rational(arb_ptr x, const Rational& value, long bits) {
  Fmpz numerator, denominator;
  fmpz_set_mpz(numerator, mpq_numref(value.backend().data()));
  fmpz_set_mpz(denominator, mpq_denref(value.backend().data()));
  arb_fmpz_div_fmpz(x, numerator, denominator, bits);
}

inline void set_complex(acb_ptr x, const ExactComplex& value, long bits) {
  set_rational(acb_realref(x), value.re, bits);
  set_rational(acb_imagref(x), value.im, bits);
}

/// The exponent of xₖ in each monomial of degree d.
inline std::vector<int> exponents_of(const Shape& shape, std::size_t k, int d) {
  std::vector<int> a(shape.count(d));
  for (std::size_t m = 0; m < a.size(); ++m) {
    const auto& node = shape.monomials()[m];
    if (k == 0) {
      a[m] = d - node.grade;
    } else if (m > 0) {
      a[m] = node.variable == k ? node.exponent : a[node.parent];
    }
  }
  return a;
}

/// The monomials at one box. It keeps the powers that it has computed, and a reference to x.
class TermsAt {
 public:
  TermsAt(const Balls& x, long bits) : x_(x), bits_(bits) {}

  /// Adds c·monomial to `sum`.
  void add_value(acb_ptr sum, acb_srcptr c, const Factors& monomial) {
    ComplexBall term;
    acb_set(term, c);
    for (const Factor x : monomial) acb_mul(term, term, power(x.variable, x.exponent), bits_);
    acb_add(sum, sum, term, bits_);
  }

  /// Adds its n + 1 partials to the row that starts at `gradient`.
  void add_gradient(acb_ptr gradient, acb_srcptr c, const Factors& monomial) {
    const std::size_t count = monomial.size();
    std::vector<ComplexBall> before(count);  // c times the factors before each
    acb_set(before[0], c);
    for (std::size_t j = 1; j < count; ++j) {
      const Factor x = monomial[j - 1];
      acb_mul(before[j], before[j - 1], power(x.variable, x.exponent), bits_);
    }
    ComplexBall after;  // the factors after the present one
    acb_one(after);
    for (std::size_t j = count; j-- > 0;) {
      const Factor x = monomial[j];
      acb_ptr partial = before[j];
      if (x.exponent > 1) {
        acb_mul(partial, partial, power(x.variable, x.exponent - 1), bits_);
        acb_mul_ui(partial, partial, x.exponent, bits_);
      }
      acb_addmul(gradient + x.variable, partial, after, bits_);
      if (j > 0) acb_mul(after, after, power(x.variable, x.exponent), bits_);
    }
  }

 private:
  acb_srcptr power(std::size_t k, int a) {
    if (a == 1) return x_(k);
    const auto [place, fresh] = powers_.try_emplace({k, a});
    // By halves: a product of rectangles widens them by up to √2, so a chain would lose a/2 bits.
    if (fresh) acb_mul(place->second, power(k, a / 2), power(k, a - a / 2), bits_);
    return place->second;
  }

  const Balls& x_;
  long bits_;
  std::map<std::pair<std::size_t, int>, ComplexBall> powers_;
};

/// At least a₀!…aₙ!/d!, the weight of the monomial's |coefficient|² in the squared Weyl norm.
inline Mag weyl_weight(const Factors& monomial) {
  // In the order of a dense system's table, so that both round alike.
  unsigned left = 0;
  for (const Factor x : monomial) left += x.exponent;
  Mag weight = power_of_two(0);
  for (const Factor x : monomial) {
    for (unsigned a = 1; x.variable > 0 && a <= x.exponent; ++a) {
      mag_mul_ui(weight, weight, a);
      mag_div_ui(weight, weight, left--);
    }
  }
  return weight;
}

/// A vector of balls that hold the given numbers.
inline Balls to_balls(const std::vector<ExactComplex>& numbers, long bits) {
  Balls result(numbers.size());
  for (std::size_t k = 0; k < numbers.size(); ++k) set_complex(result(k), numbers[k], bits);
  return result;
}

/// Holds the form's value for every point of the box x, which has n + 1 coordinates.
inline ComplexBall value_at(const Form& form, const Balls& x, long bits) {
  TermsAt at(x, bits);
  ComplexBall value;
  for (const Term& term : form) {
    at.add_value(value, to_balls({term.coefficient}, bits)(0), term.factors);
  }
  return value;
}

/// Each result holds the true value for every point of the box x, which has n + 1 coordinates.
class BallSystem {
 public:
  /// The system must outlive it.
  BallSystem(const Equations& f, long bits, Stop stop)
      : f_(f), shape_(f.shape()), bits_(bits), stop_(std::move(stop)), coefficients_(f.size()) {
    std::size_t m = 0;
    f.for_each_coefficient([&](const ExactComplex& c) {
      if (m % kProductsPerPoll == 0) poll();
      set_complex(coefficients_(m++), c, bits);
    });
  }

  /// The same system at another precision.
  BallSystem at(long bits) const { return {f_, bits, stop_}; }

  const Equations& equations() const { return f_; }
  long bits() const { return bits_; }

  /// f(x), in O(N) operations, or as many as the terms have factors.
  Balls values(const Balls& x) const {
    Balls result(shape_.n());
    if (f_.sparse != nullptr) {
      TermsAt at(x, bits_);
      for_each_term([&](std::size_t i, acb_srcptr c, const Factors& monomial) {
        at.add_value(result(i), c, monomial);
      });
      return result;
    }
    for (const int d : std::set<int>(shape_.degrees().begin(), shape_.degrees().end())) {
      const Balls table = monomials(x, d);
      for (std::size_t i = 0; i < shape_.n(); ++i) {
        if (shape_.degree(i) != d) continue;
        poll();
        acb_dot(result(i), nullptr, 0, coefficients_(shape_.offset(i)), 1, table(0), 1,
                static_cast<slong>(table.rows()), bits_);
      }
    }
    return result;
  }

  /// df(x), of size n × (n+1), in O(min(n,D) N) operations, or as many as the terms have factors.
  Balls jacobian(const Balls& x) const {
    Balls result(shape_.n(), shape_.n() + 1);
    if (f_.sparse != nullptr) {
      TermsAt at(x, bits_);
      for_each_term([&](std::size_t i, acb_srcptr c, const Factors& monomial) {
        at.add_gradient(result(i), c, monomial);
      });
      return result;
    }
    // ∂fᵢ/∂xₖ = Σ (aₖ + 1) x^a · (the coefficient of xₖ x^a), over the x^a of degree dᵢ − 1.
    for (const int d : std::set<int>(shape_.degrees().begin(), shape_.degrees().end())) {
      const Balls table = monomials(x, d - 1);
      Balls derivatives(table.rows());
      Gathered gathered(table.rows());
      for (std::size_t k = 0; k <= shape_.n(); ++k) {
        poll();
        const auto a = exponents_of(shape_, k, d - 1);
        for (std::size_t m = 0; m < a.size(); ++m) {
          acb_mul_si(derivatives(m), table(m), a[m] + 1, bits_);
        }
        for (std::size_t i = 0; i < shape_.n(); ++i) {
          if (shape_.degree(i) != d) continue;
          for (std::size_t m = 0; m < a.size(); ++m) {
            gathered[m] = *coefficients_(shape_.offset(i) + shape_.times(m, k));
          }
          acb_dot(result(i, k), nullptr, 0, gathered.data(), 1, derivatives(0), 1,
                  static_cast<slong>(a.size()), bits_);
        }
      }
    }
    return result;
  }

  /// Upper bounds on the Weyl norms ‖f₁‖…‖fₙ‖.
  std::vector<Mag> weyl_norms() const {
    std::vector<Mag> norms(shape_.n());
    const auto add = [&](std::size_t i, acb_srcptr c, const Mag& weight) {
      Mag square;
      acb_get_mag(square, c);
      mag_mul(square, square, square);
      mag_addmul(norms[i], square, weight);
    };
    if (f_.sparse != nullptr) {
      for_each_term([&](auto i, auto c, const Factors& x) { add(i, c, weyl_weight(x)); });
    }
    for (std::size_t i = 0; f_.dense != nullptr && i < shape_.n(); ++i) {
      std::vector<Mag> weights(shape_.size(i), power_of_two(0));  // a₀!…aₙ!/d!
      for (std::size_t m = 0; m < weights.size(); ++m) {
        if (m > 0) {
          const auto& node = shape_.monomials()[m];
          mag_mul_ui(weights[m], weights[node.parent], node.exponent);
          mag_div_ui(weights[m], weights[m], shape_.degree(i) - node.grade + 1);
        }
        add(i, coefficients_(shape_.offset(i) + m), weights[m]);
      }
    }
    for (Mag& norm : norms) mag_sqrt(norm, norm);
    return norms;
  }

  /// Throws Stopped if the caller asks for it.
  void poll() const {
    if (stop_ && stop_()) throw Stopped{};
  }

 private:
  Balls monomials(const Balls& x, int d) const {
    // A product of rectangles widens them by up to √2. So powers come by halving the exponent: a
    // chain of d products would lose d/2 bits.
    const auto degree = static_cast<std::size_t>(d);
    Balls powers(x.rows(), degree + 1);
    for (std::size_t k = 0; k < x.rows(); ++k) {
      acb_one(powers(k, 0));
      if (degree > 0) acb_set(powers(k, 1), x(k));
      for (std::size_t e = 2; e <= degree; ++e) {
        if (e % kProductsPerPoll == 0) poll();
        acb_mul(powers(k, e), powers(k, e / 2), powers(k, e - e / 2), bits_);
      }
    }
    const auto& nodes = shape_.monomials();
    Balls table(shape_.count(d));
    std::vector<std::size_t> stem(table.rows());  // The monomial without its last variable.
    acb_one(table(0));
    for (std::size_t m = 1; m < table.rows(); ++m) {
      if (m % kProductsPerPoll == 0) poll();
      stem[m] = nodes[m].exponent == 1 ? nodes[m].parent : stem[nodes[m].parent];
      acb_mul(table(m), table(stem[m]), powers(nodes[m].variable, nodes[m].exponent), bits_);
    }
    for (std::size_t m = 0; m < table.rows(); ++m) {
      if (m % kProductsPerPoll == 0) poll();
      acb_mul(table(m), table(m), powers(0, d - nodes[m].grade), bits_);
    }
    return table;
  }

  /// Of a sparse system: each term's equation, coefficient and monomial.
  void for_each_term(
      const std::function<void(std::size_t, acb_srcptr, const Factors&)>& visit) const {
    std::size_t m = 0;
    for (std::size_t i = 0; i < shape_.n(); ++i) {
      for (const Term& term : f_.sparse->equations[i]) {
        if (m % kProductsPerPoll == 0) poll();
        visit(i, coefficients_(m++), term.factors);
      }
    }
  }

  Equations f_;
  Shape shape_;
  long bits_;
  Stop stop_;
  Balls coefficients_;
};

}  // namespace smale17::detail::verify
