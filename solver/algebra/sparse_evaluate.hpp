// The value and the Jacobian of a sparse system, in operations that follow its terms.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/algebra/support.hpp"
#include "solver/algebra/vector.hpp"

namespace smale17 {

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
