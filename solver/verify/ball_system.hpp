// An exact system as balls of one precision: its values, its Jacobian and its Weyl norms.
#pragma once

#include <map>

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
      : f_(f), bits_(bits), stop_(std::move(stop)) {
    if (f.dense != nullptr) terms_ = std::make_shared<SparseSystem>(to_sparse(*f.dense));
    set_bits(bits);
  }

  /// Throws Stopped, and then has not changed.
  void set_bits(long bits) {
    Balls coefficients(terms().terms());
    for_each_term([&](std::size_t /*i*/, std::size_t m, const Term& term) {
      set_complex(coefficients(m), term.coefficient, bits);
    });
    coefficients_ = std::move(coefficients);
    bits_ = bits;
  }

  const Equations& equations() const { return f_; }
  long bits() const { return bits_; }

  /// f(x), in as many operations as the terms have factors.
  Balls values(const Balls& x) const {
    Balls result(f_.shape().n());
    TermsAt at(x, bits_);
    for_each_term([&](std::size_t i, std::size_t m, const Term& term) {
      at.add_value(result(i), coefficients_(m), term.factors);
    });
    return result;
  }

  /// df(x), of size n × (n+1).
  Balls jacobian(const Balls& x) const {
    Balls result(f_.shape().n(), f_.shape().n() + 1);
    TermsAt at(x, bits_);
    for_each_term([&](std::size_t i, std::size_t m, const Term& term) {
      at.add_gradient(result(i), coefficients_(m), term.factors);
    });
    return result;
  }

  /// Upper bounds on the Weyl norms ‖f₁‖…‖fₙ‖.
  std::vector<Mag> weyl_norms() const {
    std::vector<Mag> norms(f_.shape().n());
    for_each_term([&](std::size_t i, std::size_t m, const Term& term) {
      Mag square;
      acb_get_mag(square, coefficients_(m));
      mag_mul(square, square, square);
      mag_addmul(norms[i], square, weyl_weight(term.factors));
    });
    for (Mag& norm : norms) mag_sqrt(norm, norm);
    return norms;
  }

  /// Throws Stopped if the caller asks for it.
  void poll() const {
    if (stop_ && stop_()) throw Stopped{};
  }

 private:
  const SparseSystem& terms() const { return terms_ ? *terms_ : *f_.sparse; }

  /// Each term comes after the number of its equation, and its own number among all terms.
  void for_each_term(
      const std::function<void(std::size_t, std::size_t, const Term&)>& visit) const {
    std::size_t m = 0;
    for (std::size_t i = 0; i < f_.shape().n(); ++i) {
      for (const Term& term : terms().equations[i]) {
        if (m % kProductsPerPoll == 0) poll();
        visit(i, m++, term);
      }
    }
  }

  Equations f_;
  std::shared_ptr<const SparseSystem> terms_;  // of a dense system
  long bits_;
  Stop stop_;
  Balls coefficients_;
};

}  // namespace smale17::detail::verify
