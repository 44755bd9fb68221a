// Householder's tridiagonal form of a Hermitian matrix, and Kahan's bound on its norm.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/algebra/vector.hpp"

namespace smale17 {

/// T = Uᴴ M U with U e₁ = e₁. That fixes the diagonal and the moduli beside it, which is all we
/// keep.
template <bss::Arithmetic A>
class Tridiagonal {
 public:
  explicit Tridiagonal(std::size_t n) : diagonal_(n), beside_(n - 1), m_(n, n), v_(n), w_(n) {}

  /// Reduces the leading n × n block of a Hermitian matrix, given by its lower triangle.
  void reduce(const Matrix<A>& hermitian) {
    const std::size_t n = diagonal_.size();
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j <= i; ++j) m_[i][j] = hermitian[i][j];
    }
    for (std::size_t k = 0; k + 2 < n; ++k) reflect(k);
    if (n > 1) beside_[n - 2] = modulus(m_[n - 1][n - 2]);
    for (std::size_t i = 0; i < n; ++i) diagonal_[i] = m_[i][i].re;
  }

  const std::vector<Real<A>>& diagonal() const { return diagonal_; }
  const std::vector<Real<A>>& beside() const { return beside_; }

 private:
  /// At a root this entry is about zero, where only an arithmetic that sees a modulus has its
  /// slope.
  static Real<A> modulus(const Complex<A>& x) {
    if constexpr (requires { &A::modulus; }) {
      return bss::load<A>(A::modulus(read_out(x.re), read_out(x.im)));
    } else {
      return root_of_squares(abs_squared(x));
    }
  }

  /// Applies I − βvvᴴ, which clears column k below the subdiagonal, on both sides.
  void reflect(std::size_t k) {
    const std::size_t n = diagonal_.size();
    const std::size_t first = k + 1;
    const Real<A> zero = 0;
    const Real<A> one = 1;
    for (std::size_t i = first; i < n; ++i) v_[i] = m_[i][k];
    Real<A> sigma = abs_squared(v_[first]);
    const Real<A> head = root_of_squares(sigma);
    for (std::size_t i = first + 1; i < n; ++i) sigma += abs_squared(v_[i]);
    const Real<A> norm = beside_[k] = root_of_squares(sigma);

    const Test<A> has_phase = head > zero;
    v_[first] = select(has_phase, (one + norm / select(has_phase, head, one)) * v_[first],
                       Complex<A>{norm, zero});
    const Real<A> half_vv = sigma + norm * head;
    const Real<A> beta = one / select(half_vv > zero, half_vv, one);

    // M ← M − v wᴴ − w vᴴ, where p = βMv and w = p − (β/2)(vᴴp) v.
    Real<A> vp;
    for (std::size_t i = first; i < n; ++i) {
      Complex<A> sum = m_[i][i].re * v_[i];
      for (std::size_t j = first; j < i; ++j) sum += m_[i][j] * v_[j];
      for (std::size_t j = i + 1; j < n; ++j) sum += times_conj(v_[j], m_[j][i]);
      w_[i] = beta * sum;
      vp += real_product(v_[i], w_[i]);
    }
    const Real<A> shift = beta * vp / 2;
    for (std::size_t i = first; i < n; ++i) {
      w_[i] -= shift * v_[i];
      for (std::size_t j = first; j < i; ++j) {
        m_[i][j] -= times_conj(v_[i], w_[j]) + times_conj(w_[i], v_[j]);
      }
      const Real<A> half = real_product(v_[i], w_[i]);
      m_[i][i].re -= half + half;
    }
  }

  std::vector<Real<A>> diagonal_, beside_;
  Matrix<A> m_;
  Vector<A> v_, w_;
};

/// ‖T‖₁ for a positive semidefinite T. Kahan: ‖T‖ ≤ ‖T‖₁ ≤ √3 ‖T‖.
template <bss::Arithmetic A>
Real<A> kahan_bound(const Tridiagonal<A>& t) {
  const auto& beside = t.beside();
  Real<A> bound;
  for (std::size_t k = 0; k < t.diagonal().size(); ++k) {
    Real<A> column = t.diagonal()[k];
    if (k > 0) column += beside[k - 1];
    if (k < beside.size()) column += beside[k];
    bound = k == 0 ? column : max(bound, column);
  }
  return bound;
}

}  // namespace smale17
