// The value and the Jacobian of a system in O(N) operations, for every shape.
#pragma once

#include "solver/algebra/shape.hpp"
#include "solver/algebra/vector.hpp"

namespace smale17 {

/// Horner's rule on the tree of monomials in x₁…xₙ, H(m) = c(m)·x₀^(d−grade) + Σ xₖ H(xₖm), and
/// its reverse-mode derivative (Baur–Strassen): the adjoint of H(m) is the value of m itself.
/// x₀ stays out of the tree, which would otherwise have O(d²) nodes for n = 1.
template <bss::Arithmetic A>
class Evaluator {
 public:
  /// Keeps a reference to `shape`.
  explicit Evaluator(const Shape& shape)
      : shape_(shape),
        powers_(static_cast<std::size_t>(shape.D()) + 1),
        slopes_(powers_.size()),
        monomials_(shape.count(shape.D() - 1)),
        horner_(monomials_.size()) {}

  const Shape& shape() const { return shape_; }

  /// h(z) and the n × (n+1) matrix dh(z), from h's coefficients of monomials.
  void value_and_jacobian(const Vector<A>& h, const Vector<A>& z, Vector<A>& value,
                          Matrix<A>& jacobian) {
    tabulate_powers(z);
    tabulate_adjoints(z);
    for (std::size_t i = 0; i < shape_.n(); ++i) {
      const Complex<A>* c = &h[shape_.offset(i)];
      value[i] = sweep<true>(c, shape_.degree(i), z, jacobian[i].data());
      jacobian[i][0] = partial_in_x0(c, shape_.degree(i));
    }
  }

  /// h(z) alone, at the z of the last `value_and_jacobian`, whose powers it reuses.
  void value_at_same_point(const Vector<A>& h, const Vector<A>& z, Vector<A>& value) {
    for (std::size_t i = 0; i < shape_.n(); ++i) {
      value[i] = sweep<false>(&h[shape_.offset(i)], shape_.degree(i), z, nullptr);
    }
  }

 private:
  void tabulate_powers(const Vector<A>& z) {
    powers_[1] = z[0];
    for (std::size_t p = 2; p < powers_.size(); ++p) powers_[p] = powers_[p - 1] * z[0];
  }

  void tabulate_adjoints(const Vector<A>& z) {
    for (std::size_t p = 2; p < powers_.size(); ++p) slopes_[p] = Real<A>(p) * powers_[p - 1];
    const Shape::Monomial* nodes = shape_.monomials().data();
    for (std::size_t m = 1; m < monomials_.size(); ++m) {
      monomials_[m] =
          nodes[m].parent == 0 ? z[m] : monomials_[nodes[m].parent] * z[nodes[m].variable];
    }
  }

  /// Returns H(1), and with `kGradient` sets the partials in x₁…xₙ.
  template <bool kGradient>
  Complex<A> sweep(const Complex<A>* c, int d, const Vector<A>& z, Complex<A>* gradient) {
    const std::size_t n = shape_.n();
    const Shape::Monomial* nodes = shape_.monomials().data();
    if constexpr (kGradient) {
      for (std::size_t k = 1; k <= n; ++k) gradient[k] = {};
    }
    std::size_t child = shape_.count(d);  // the children of earlier nodes come earlier
    for (std::size_t m = shape_.count(d - 1); m-- > 0;) {
      const Shape::Monomial node = nodes[m];
      const Complex<A>* children = node.grade == d - 1 ? c : horner_.data();
      Complex<A> sum = c[m] * powers_[static_cast<std::size_t>(d - node.grade)];
      for (std::size_t k = n; k >= node.variable; --k) {
        const Complex<A>& below = children[--child];
        sum += z[k] * below;
        if constexpr (kGradient) {
          if (m == 0) {
            gradient[k] += below;
          } else {
            gradient[k] += monomials_[m] * below;
          }
        }
      }
      horner_[m] = std::move(sum);
    }
    return horner_[0];
  }

  /// Σ over the grades e < d of (d−e) x₀^(d−e−1) · Σ c(m) m.
  Complex<A> partial_in_x0(const Complex<A>* c, int d) const {
    if (d == 1) return c[0];
    Complex<A> partial = slopes_[static_cast<std::size_t>(d)] * c[0];
    for (int e = 1; e < d; ++e) {
      std::size_t m = shape_.count(e - 1);
      const std::size_t end = shape_.count(e);
      Complex<A> sum = c[m] * monomials_[m];
      while (++m < end) sum += c[m] * monomials_[m];
      partial += e == d - 1 ? sum : slopes_[static_cast<std::size_t>(d - e)] * sum;
    }
    return partial;
  }

  const Shape& shape_;
  Vector<A> powers_;     // x₀^p
  Vector<A> slopes_;     // p x₀^(p−1)
  Vector<A> monomials_;  // in x₁…xₙ, below the top grade
  Vector<A> horner_;
};

}  // namespace smale17
