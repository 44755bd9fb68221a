// What Boost.Math's root finders ask of a counted number. It needs none of Boost's headers.
#pragma once

#include "bss/core/real.hpp"

namespace bss {
namespace detail {

/// It answers only `fabs(float_distance(a, b)) < 2`: is there no number between a and b?
template <Scalar A>
struct Gap {
  struct Two {
    consteval Two(int steps) {
      if (steps != 2) throw Fault("a counted number's float_distance is compared only with 2");
    }
  };
  Real<A> a, b;

  friend Gap fabs(const Gap& gap) { return gap; }
  friend bool operator<(const Gap& gap, Two /*steps*/) {
    const Real<A> unit = std::numeric_limits<Real<A>>::epsilon() * max(abs(gap.a), abs(gap.b));
    return gap.a == gap.b || abs(gap.b - gap.a) < unit;
  }
};

}  // namespace detail

/// Halley's and Schröder's methods find this by its arguments. Boost's own needs the number of bits
/// when it is compiled.
template <detail::KnowsLimits A>
detail::Gap<A> float_distance(const Real<A>& a, const Real<A>& b) {
  return {a, b};
}

}  // namespace bss
