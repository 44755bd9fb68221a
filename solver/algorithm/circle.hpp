// The Taylor polynomial that stands for exp(2iπx) on the machine (Lemma 24).
#pragma once

#include "solver/algebra/vector.hpp"

namespace smale17 {

/// The least m ≥ 13 with (2π)^m/m! ≤ 1/(8N).
template <bss::Scalar A>
std::size_t taylor_degree(std::size_t N) {
  const Real<A> two_pi = 2 * bss::pi<A>();
  Real<A> term = 8 * N;
  std::size_t m = 0;
  while (m < 13 || static_cast<bool>(term > 1)) term = term * two_pi / ++m;
  return m;
}

/// u₀…u_m of F(x) = (exp(2iπx) − 1)/(x − 1), by (k+2) uₖ₊₂ = (2iπ+k+2) uₖ₊₁ − 2iπ uₖ.
/// The paper misprints the last sign.
template <bss::Scalar A>
Vector<A> taylor_coefficients(std::size_t m) {
  const Real<A> two_pi = 2 * bss::pi<A>();
  Vector<A> u(m + 1);
  u[1].im = -two_pi;
  for (std::size_t k = 2; k <= m; ++k) {
    const Complex<A> turn = two_pi / k * (u[k - 1] - u[k - 2]);
    u[k] = {u[k - 1].re - turn.im, u[k - 1].im + turn.re};
  }
  return u;
}

/// 1 + (x−1)F(x), normalised.
template <bss::Scalar A>
Complex<A> taylor_circle(const Vector<A>& u, const Real<A>& x) {
  Complex<A> F = u.back();
  for (std::size_t k = u.size() - 1; k-- > 0;) F = x * F + u[k];
  Complex<A> point = (x - 1) * F;
  point.re += 1;
  return point / square_root(abs_squared(point));
}

}  // namespace smale17
