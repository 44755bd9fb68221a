// What a path to a sparse system needs in place of Shape and Machine.
#pragma once

#include <algorithm>

#include "solver/algebra/sparse_evaluate.hpp"
#include "solver/algorithm/rule.hpp"

namespace smale17::detail {

/// The monomials of a target, each equation's in their order. Those of a start system follow them:
/// x₀^dᵢ and xᵢ^dᵢ in equation i, if it lacks them.
struct SparseShape {
  explicit SparseShape(const SparseSystem& target) : shape(target.shape), monomials(shape.n()) {
    std::size_t offset = 0;
    for (std::size_t i = 0; i < shape.n(); ++i) {
      std::vector<Factors>& row = monomials[i];
      for (const Term& term : target.equations[i]) row.push_back(term.factors);
      const auto d = static_cast<std::uint16_t>(shape.degree(i));
      const auto place_of_power = [&](std::size_t k) {
        const Factors power{{static_cast<std::uint16_t>(k), d}};
        const std::size_t m = std::find(row.begin(), row.end(), power) - row.begin();
        if (m == row.size()) row.push_back(power);
        return offset + m;
      };
      constants.push_back(place_of_power(0));
      pure_powers.push_back(place_of_power(i + 1));
      offset += row.size();
    }
    support = Support(monomials);
  }

  Shape shape;
  std::vector<std::vector<Factors>> monomials;
  Support support;
  std::vector<std::size_t> constants, pure_powers;  ///< Where those two are, in the support.
};

/// A system is its coefficients of the support's monomials. Building this is counted, as "setup".
template <bss::Scalar A>
struct SparseMachine {
  /// Keeps a reference to `layout`.
  SparseMachine(const SparseShape& layout, Model model) : layout(layout), model(model) {
    const bss::ScopeOf<A> scope(phase::setup);
    for (const auto& equation : layout.monomials) {
      for (const Factors& monomial : equation) weights.push_back(weight_of(monomial));
    }
  }

  /// Re⟨g, f⟩, in Weyl's inner product.
  Real<A> inner(const Vector<A>& g, const Vector<A>& f) const {
    Real<A> sum;
    for (std::size_t m = 0; m < f.size(); ++m) sum += weights[m] * real_product(g[m], f[m]);
    return sum;
  }

  void to_sphere(Vector<A>& f) const {
    const Real<A> scale = 1 / square_root(inner(f, f));
    for (Complex<A>& c : f) c = scale * c;
  }

  const SparseShape& layout;
  Model model;
  std::vector<Real<A>> weights;  ///< a₀!…aₙ!/d!

 private:
  /// The largest a! cancels against d! for free.
  static Real<A> weight_of(const Factors& monomial) {
    const auto largest = std::max_element(monomial.begin(), monomial.end(), [](Factor a, Factor b) {
      return a.exponent < b.exponent;
    });
    Real<A> weight = 1;
    int degree = largest->exponent;
    for (auto x = monomial.begin(); x != monomial.end(); ++x) {
      for (int a = 1; x != largest && a <= x->exponent; ++a) weight = weight * a / ++degree;
    }
    return weight;
  }
};

}  // namespace smale17::detail
