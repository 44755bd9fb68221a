// The floor from the machine's own operations, in O(log(1 + |x|)) of them.
#pragma once

#include "bss/core/real.hpp"

namespace bss {
namespace detail {

/// For x ≥ 0: ⌊x⌋ is 0 below 1, and otherwise 2⌊x/2⌋ or one more. A loop, since x may be huge.
/// `digit` is told the result's binary digits, from the first on.
template <Scalar A, class Digit>
Real<A> floor_by_halving(Real<A> x, Digit digit) {
  const Real<A> one = 1;
  const Real<A> half = one / 2;
  std::vector<Real<A>> halves;
  halves.reserve(64);
  while (x >= one) {
    Real<A> next = x * half;
    halves.push_back(std::exchange(x, std::move(next)));
  }
  Real<A> floor = 0;
  for (auto y = halves.rbegin(); y != halves.rend(); ++y) {
    floor += floor;
    Real<A> odd = floor + one;
    const bool is_odd = *y >= odd;
    if (is_odd) floor = std::move(odd);
    digit(is_odd);
  }
  return floor;
}

template <Scalar A>
void need_finite(const Real<A>& x) {
  if (sentinel_in(x) != 0) throw Fault("an infinity or a NaN has no digits to round");
}

template <Scalar A>
auto room_for_floor(const Real<A>& x) {
  need_finite(x);
  if constexpr (requires { A::room_for_floor(read_out(x)); }) {
    return A::room_for_floor(read_out(x));
  } else {
    return nullptr;
  }
}

}  // namespace detail

/// The largest integer that is at most x, which must be finite.
template <Scalar A>
Real<A> floor(const Real<A>& x, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  [[maybe_unused]] const auto room = detail::room_for_floor(x);
  const auto unwatched = [](bool /*digit*/) {};
  if (x >= 0) return detail::floor_by_halving(x, unwatched);
  const Real<A> ceiling = -detail::floor_by_halving(-x, unwatched);
  return x < ceiling ? ceiling - 1 : ceiling;
}

}  // namespace bss
