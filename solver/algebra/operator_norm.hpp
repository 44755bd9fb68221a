// The ideal model's oracle for the operator norm: the largest eigenvalue of a tridiagonal matrix.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "bss/arithmetic/mpfr.hpp"
#include "solver/algebra/kahan.hpp"

namespace smale17::detail {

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

}  // namespace smale17::detail
