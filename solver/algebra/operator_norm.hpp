// The norm of a Hermitian matrix, from Householder's tridiagonal form: Kahan's bound on it, and the
// largest eigenvalue, which is the ideal model's oracle.
#pragma once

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

namespace detail {

/// Whether x exceeds every eigenvalue, which is when the pivots of xI − T are all positive.
/// If so, `slope` is χ′(x)/χ(x) for the characteristic polynomial χ.
template <bss::Arithmetic A>
Test<A> above_spectrum(const std::vector<Real<A>>& diagonal, const std::vector<Real<A>>& beside,
                       const Real<A>& x, Real<A>& slope) {
  const Real<A> zero = 0;
  const Real<A> one = 1;
  Test<A> above = !Test<A>();
  Real<A> inverse;  // of the last pivot
  Real<A> term;     // its logarithmic derivative
  slope = zero;
  for (std::size_t k = 0; k < diagonal.size(); ++k) {
    const Real<A> coupling = k == 0 ? zero : beside[k - 1] * beside[k - 1] * inverse;
    const Real<A> pivot = x - diagonal[k] - coupling;
    above = above & (pivot > zero);
    inverse = one / select(above, pivot, one);
    term = (one + coupling * term) * inverse;
    slope += term;
  }
  return above;
}

/// Newton's method on χ falls to the largest root from any x above it. A lane that has arrived
/// stays put, so its result does not depend on the other lanes.
template <bss::Arithmetic A>
Real<A> descend(const std::vector<Real<A>>& diagonal, const std::vector<Real<A>>& beside,
                Real<A> x) {
  const Real<A> one = 1;
  for (Real<A> slope;;) {
    const Test<A> above = above_spectrum(diagonal, beside, x, slope);
    const Real<A> next = x - one / select(above, slope, one);
    const Test<A> falls = above & (next < x);
    if (!A::any(falls.mask())) return x;
    x = select(falls, next, x);
  }
}

/// Descends on the arithmetic E, to which `convert` takes a register.
template <bss::Arithmetic E, bss::Arithmetic A>
auto descend_on(const Tridiagonal<A>& t, const Real<A>& start, auto convert) {
  const auto converted = [&](const Real<A>& x) { return bss::load<E>(convert(read_out(x))); };
  std::vector<Real<E>> diagonal, beside;
  for (const auto& x : t.diagonal()) diagonal.push_back(converted(x));
  for (const auto& x : t.beside()) beside.push_back(converted(x));
  return read_out(descend(diagonal, beside, converted(start)));
}

/// Whether two pivot tests prove that the largest eigenvalue is within `radius` of `middle`.
template <bss::Arithmetic A>
bool is_within(const Tridiagonal<A>& t, const Real<A>& middle, const Real<A>& radius) {
  try {
    Real<A> slope;
    return above_spectrum(t.diagonal(), t.beside(), middle + radius, slope).mask() &&
           !above_spectrum(t.diagonal(), t.beside(), middle - radius, slope).mask();
  } catch (const bss::Undecided&) {
    return false;
  }
}

/// On balls: descends on the midpoints, then proves a ball around the result by two pivot tests.
template <bss::Arithmetic A>
Real<A> enclose_largest_eigenvalue(const Tridiagonal<A>& t) {
  using M = bss::Uncounted<bss::Mpfr>;
  const Real<A> bound = kahan_bound(t);
  const bss::Float centre = descend_on<M>(t, bound, [](const auto& x) { return A::midpoint(x); });
  const auto exact = [](const bss::Float& x) { return bss::load<A>(A::around(x, {})); };

  bss::Float radius = M::from_integer(2);
  mpfr_mul_2si(radius.get(), radius.get(), -A::accuracy(read_out(bound)), MPFR_RNDU);
  for (int tries = 0; tries < 64; ++tries, radius = M::add(radius, radius)) {
    if (is_within(t, exact(centre), exact(radius))) return bss::load<A>(A::around(centre, radius));
  }
  throw bss::Undecided("an operator norm is undecided");
}

/// χ(x) and χ′(x) for the characteristic polynomial χ.
template <bss::Arithmetic A>
std::pair<Real<A>, Real<A>> characteristic(const Tridiagonal<A>& t, const Real<A>& x) {
  std::pair<Real<A>, Real<A>> before;
  std::pair<Real<A>, Real<A>> now{1, 0};
  for (std::size_t k = 0; k < t.diagonal().size(); ++k) {
    const Real<A> gap = x - t.diagonal()[k];
    const Real<A> coupling = k == 0 ? Real<A>() : t.beside()[k - 1] * t.beside()[k - 1];
    before = std::exchange(now, {gap * now.first - coupling * before.first,
                                 now.first + gap * now.second - coupling * before.second});
  }
  return now;
}

/// On slopes. Pivot tests prove a range for the eigenvalues λ and λ̃ of both runs. Then
/// χ(λ,T) − χ(λ,T̃) = −χ′(η,T̃)(λ − λ̃) for some η in it, which gives the slope.
template <bss::Arithmetic A>
Real<A> slope_of_largest_eigenvalue(const Tridiagonal<A>& t) {
  const auto estimate = [](const auto& x) { return A::estimate(x); };
  const auto centre = descend_on<typename A::Estimate>(t, kahan_bound(t), estimate);
  const Real<A> middle = bss::load<A>(A::point(centre));

  Real<A> reach = middle;
  long bits = 0;
  // A bisection for the narrowest range that the tests prove, so as to throw few exceptions.
  for (long most = A::bits() - 8; most - bits > 6;) {
    const long more = (most - bits + 1) * 3 / 4;
    Real<A> radius = reach;
    for (long left = more; left > 0; left -= 40) radius = radius / (1L << (left < 40 ? left : 40));
    if (is_within(t, middle, radius)) {
      bits += more;
      reach = radius;
    } else {
      most = bits + more - 1;
    }
  }
  if (bits == 0) A::give_up();
  const auto range = A::near(centre, bits);
  const auto [value, derivative] = characteristic(t, bss::load<A>(range));
  return bss::load<A>(
      A::with_range(read_out(-value / bss::load<A>(A::fixed(read_out(derivative)))), range));
}

/// ‖T‖ for a positive semidefinite T.
template <bss::Arithmetic A>
Real<A> largest_eigenvalue(const Tridiagonal<A>& t) {
  if (t.beside().empty()) return t.diagonal()[0];
  if constexpr (requires { &A::midpoint; }) {
    return enclose_largest_eigenvalue(t);
  } else if constexpr (requires { &A::with_range; }) {
    return slope_of_largest_eigenvalue(t);
  } else {
    return descend(t.diagonal(), t.beside(), kahan_bound(t));
  }
}

}  // namespace detail
}  // namespace smale17
