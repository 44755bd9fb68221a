// The value and the Jacobian of a sparse system, in operations that follow its terms.
#pragma once

#include <functional>
#include <set>

#include "solver/algebra/system.hpp"
#include "solver/algebra/vector.hpp"

namespace smale17 {

/// The monomials of a sparse system, laid out for evaluation. It is to a sparse system what Shape
/// is to a dense one.
class Support {
 public:
  /// xₖ^a. Unless a is 1, it is the product of two earlier powers.
  struct Power {
    std::size_t variable;
    int exponent;
    std::size_t left = 0, right = 0;
    bool has_slope = false;  ///< It is a factor with a > 1. `left` is then xₖ^(a−1).
  };

  Support() = default;
  /// The monomials of each of n equations in x₀…xₙ. No equation lacks one, and none is 1.
  explicit Support(const std::vector<std::vector<Factors>>& equations) {
    std::set<std::pair<std::size_t, int>> wanted;
    for (const auto& monomials : equations) {
      for (const Factors& monomial : monomials) {
        for (const Factor x : monomial) wanted.emplace(x.variable, x.exponent);
      }
    }
    // Lists xₖ^a if it is new. A factor is xₖ^(a−1)·xₖ, so that its slope is at hand.
    std::map<std::pair<std::size_t, int>, std::size_t> listed;
    const std::function<std::size_t(std::size_t, int)> index = [&](std::size_t k, int a) {
      if (const auto known = listed.find({k, a}); known != listed.end()) return known->second;
      Power power{k, a};
      if (a > 1) {
        power.has_slope = wanted.contains({k, a});
        const int left = power.has_slope ? a - 1 : a - a / 2;
        power.left = index(k, left);
        power.right = index(k, a - left);
      }
      powers_.push_back(power);
      return listed[{k, a}] = powers_.size() - 1;
    };
    for (const auto& monomials : equations) {
      std::set<std::size_t> variables;
      for (const Factors& monomial : monomials) {
        for (const Factor x : monomial) {
          factors_.push_back(index(x.variable, x.exponent));
          variables.insert(x.variable);
        }
        first_factors_.push_back(factors_.size());
      }
      offsets_.push_back(offsets_.back() + monomials.size());
      columns_.emplace_back(variables.begin(), variables.end());
    }
  }

  std::size_t n() const { return columns_.size(); }
  /// The monomials of all equations, which are numbered in a row.
  std::size_t size() const { return offsets_.back(); }
  /// Where equation i starts among them, for i ≤ n.
  std::size_t offset(std::size_t i) const { return offsets_[i]; }

  /// The powers that occur, and O(log a) more for each from which it is made.
  const std::vector<Power>& powers() const { return powers_; }
  /// The factors of all monomials in a row, each as an index into `powers`.
  const std::vector<std::size_t>& factors() const { return factors_; }
  /// Where monomial m starts among them, for m ≤ size().
  std::size_t first_factor(std::size_t m) const { return first_factors_[m]; }

  /// The variables of equation i, ascending: where row i of the Jacobian may be nonzero.
  const std::vector<std::size_t>& columns(std::size_t i) const { return columns_[i]; }

 private:
  std::vector<Power> powers_;
  std::vector<std::size_t> offsets_{0}, factors_, first_factors_{0};
  std::vector<std::vector<std::size_t>> columns_;
};

/// Each monomial is a product of tabulated powers, taken from the left. Its partials come from one
/// pass back over that product (Baur–Strassen), so no coordinate is ever divided by. A term of k
/// factors takes at most 4k − 1 complex products.
template <bss::Arithmetic A>
class SparseEvaluator {
 public:
  /// Keeps a reference to `support`.
  explicit SparseEvaluator(const Support& support)
      : support_(support),
        powers_(support.powers().size()),
        slopes_(powers_.size()),
        products_(support.factors().size()) {}

  /// h(z), and dh(z) added to `jacobian`, from h's coefficients of the support's monomials.
  void value_and_jacobian(const Vector<A>& h, const Vector<A>& z, Vector<A>& value,
                          Matrix<A>& jacobian) {
    tabulate(z);
    value_at_same_point(h, value);
    for (std::size_t i = 0; i < support_.n(); ++i) {
      for (std::size_t m = support_.offset(i); m < support_.offset(i + 1); ++m) {
        add_gradient(m, h[m], jacobian[i].data());
      }
    }
  }

  void value(const Vector<A>& h, const Vector<A>& z, Vector<A>& value) {
    tabulate(z);
    value_at_same_point(h, value);
  }

  /// h(z) alone, at the z of the last `value_and_jacobian`, whose monomials it reuses.
  void value_at_same_point(const Vector<A>& h, Vector<A>& value) const {
    for (std::size_t i = 0; i < support_.n(); ++i) {
      std::size_t m = support_.offset(i);
      Complex<A> sum = h[m] * monomial(m);
      while (++m < support_.offset(i + 1)) sum += h[m] * monomial(m);
      value[i] = std::move(sum);
    }
  }

 private:
  const Complex<A>& monomial(std::size_t m) const {
    return products_[support_.first_factor(m + 1) - 1];
  }

  void tabulate(const Vector<A>& z) {
    for (std::size_t p = 0; p < powers_.size(); ++p) {
      const Support::Power& power = support_.powers()[p];
      powers_[p] =
          power.exponent == 1 ? z[power.variable] : powers_[power.left] * powers_[power.right];
      if (power.has_slope) slopes_[p] = Real<A>(power.exponent) * powers_[power.left];
    }
    const std::vector<std::size_t>& factors = support_.factors();
    for (std::size_t m = 0; m < support_.size(); ++m) {
      std::size_t j = support_.first_factor(m);
      products_[j] = powers_[factors[j]];
      while (++j < support_.first_factor(m + 1)) {
        products_[j] = products_[j - 1] * powers_[factors[j]];
      }
    }
  }

  /// `adjoint` is the coefficient times the factors that have been passed.
  void add_gradient(std::size_t m, Complex<A> adjoint, Complex<A>* gradient) const {
    const auto add = [&](std::size_t p, const Complex<A>& others) {
      const Support::Power& power = support_.powers()[p];
      gradient[power.variable] += power.has_slope ? others * slopes_[p] : others;
    };
    std::size_t j = support_.first_factor(m + 1) - 1;
    for (; j > support_.first_factor(m); --j) {
      const std::size_t p = support_.factors()[j];
      add(p, adjoint * products_[j - 1]);
      adjoint = adjoint * powers_[p];
    }
    add(support_.factors()[j], adjoint);
  }

  const Support& support_;
  Vector<A> powers_;    // xₖ^a
  Vector<A> slopes_;    // a xₖ^(a−1)
  Vector<A> products_;  // of each factor and those before it in its monomial
};

}  // namespace smale17
