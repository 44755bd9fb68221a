// Real<A> and Complex<A> as Eigen's scalars, for every scalar arithmetic. Include this before any
// use of Eigen with them.
//
// A count is that of Eigen's own code, so it belongs to Eigen's version. For large matrices it also
// depends on the processor's caches, unless Eigen::setCpuCacheSizes fixes them.
#pragma once

#if __has_include(<Eigen/Core>)
#include <Eigen/Core>
#else
#include <eigen3/Eigen/Core>
#endif

#if defined(EIGEN_HAS_OPENMP)
#error "Eigen's threads would keep their operations off your ledger: define EIGEN_DONT_PARALLELIZE"
#endif

#include "bss/core/complex.hpp"

namespace bss {

/// Eigen's stableNorm finds this by its arguments. It would scale the entries to keep their squares
/// below the largest number, but with no rounding there is none, and nothing overflows.
template <class Vector, Scalar A>
requires(detail::Unrounded<A> || detail::KnowsLimits<A>) void stable_norm_impl_inner_step(
    const Vector& entries, Real<A>& squares, Real<A>& scale, Real<A>& inverse_scale) {
  if (!detail::is_unrounded<A>()) {
    return Eigen::internal::stable_norm_impl_inner_step<Vector, Real<A>>(entries, squares, scale,
                                                                         inverse_scale);
  }
  scale = 1;
  squares += entries.squaredNorm();
}

namespace detail {

template <Scalar A, class Number>
struct EigenTraits {
  using Real = bss::Real<A>;
  using NonInteger = Number;
  using Nested = Number;
  using Literal = Number;
  using Limits = std::numeric_limits<Real>;

  // The costs are the same for every arithmetic, since Eigen chooses its evaluation by them.
  enum {
    IsComplex = !std::same_as<Number, Real>,
    IsInteger = 0,
    IsSigned = 1,
    RequireInitialization = 1,
    ReadCost = 1,
    AddCost = Eigen::HugeCost,
    MulCost = Eigen::HugeCost
  };

  static Real epsilon() { return Limits::epsilon(); }
  /// What isApprox allows: three quarters of the bits, about as for a double.
  static Real dummy_precision() {
    return is_unrounded<A>() ? Real(0) : load<A>(power_of_two<A>(-digits() * 3L / 4));
  }
  static Real highest() { return Limits::max(); }
  static Real lowest() { return Limits::lowest(); }
  static Real infinity() { return Limits::infinity(); }
  static Real quiet_NaN() { return Limits::quiet_NaN(); }

  static int digits() {
    if constexpr (requires { A::range(); }) {
      return A::range().bits;
    } else {
      return Limits::digits;
    }
  }
  static int digits10() {
    return Limits::is_exact ? Limits::digits10 : static_cast<int>((digits() - 1) * 30103L / 100000);
  }
  static int max_digits10() { return Limits::max_digits10; }
  static int min_exponent() { return Limits::min_exponent; }
  static int max_exponent() { return Limits::max_exponent; }
};

}  // namespace detail
}  // namespace bss

namespace Eigen {

template <bss::Scalar A>
struct NumTraits<bss::Real<A>> : bss::detail::EigenTraits<A, bss::Real<A>> {};

template <bss::Scalar A>
struct NumTraits<bss::Complex<A>> : bss::detail::EigenTraits<A, bss::Complex<A>> {};

}  // namespace Eigen
