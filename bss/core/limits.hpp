// std::numeric_limits of a counted number. real.hpp includes this.
#pragma once

#include "bss/core/literal.hpp"

namespace bss {

template <Arithmetic A>
class Real;
template <Arithmetic A>
Real<A> load(typename A::Register value);

namespace detail {

template <class A>
concept Unrounded = A::unrounded;

/// `fixed` where the bits are known when compiling. Otherwise Boost's mark for "no fixed number".
template <class A>
constexpr int of_format(int (*fixed)(Range)) {
  if constexpr (requires { A::fixed_range; }) {
    return fixed(A::fixed_range);
  } else {
    return std::numeric_limits<int>::max();
  }
}

enum class Limit { epsilon, least, subnormal, largest, lowest };
/// It is known only at run time whether it rounds, and how.
template <class A>
concept KnowsLimits = requires {
  A::limit(Limit::epsilon);
};

template <class A>
bool is_unrounded() {
  if constexpr (KnowsLimits<A>) {
    return A::is_unrounded();
  } else {
    return Unrounded<A>;
  }
}

}  // namespace detail
}  // namespace bss

/// Nothing here is charged. What the machine does not have is a Fault, where the primary template
/// would give 0. Code takes its tolerances from `epsilon` and `min`, so with no rounding they are
/// a double's. Only on the arithmetic Rational are they 0.
template <bss::Arithmetic A>
struct std::numeric_limits<bss::Real<A>> {
  static constexpr bool is_specialized = true, is_signed = true, is_integer = false,
                        is_exact = bss::detail::Unrounded<A>, is_bounded = !is_exact,
                        is_iec559 = false, is_modulo = false,
                        has_infinity = bss::detail::HasSentinels<A>, has_quiet_NaN = has_infinity,
                        has_signaling_NaN = false, has_denorm_loss = false, traps = true,
                        tinyness_before = false;
  static constexpr std::float_denorm_style has_denorm =
      bss::detail::KnowsLimits<A> ? std::denorm_indeterminate : std::denorm_absent;
  static constexpr std::float_round_style round_style = std::round_indeterminate;
  static constexpr int radix = 2;
  // Boost.Math computes digits + 1 for its constants, which it keeps in static variables. So they
  // compile for a Number, whose statics serve every machine, and not where they would go stale.
  static constexpr int digits = bss::detail::of_format<A>([](bss::Range r) { return r.bits; }) -
                                (bss::detail::KnowsLimits<A> ? 1 : 0);
  static constexpr int digits10 =
      bss::detail::of_format<A>([](bss::Range r) { return (r.bits - 1) * 30103 / 100000; });
  static constexpr int max_digits10 =
      bss::detail::of_format<A>([](bss::Range r) { return 2 + r.bits * 30103 / 100000; });
  static constexpr int min_exponent =
      -bss::detail::of_format<A>([](bss::Range r) { return -r.min_exponent; });
  static constexpr int max_exponent =
      bss::detail::of_format<A>([](bss::Range r) { return r.max_exponent; });
  static constexpr int min_exponent10 = static_cast<int>(min_exponent * 30103LL / 100000);
  static constexpr int max_exponent10 = static_cast<int>(max_exponent * 30103LL / 100000);

  static bss::Real<A> epsilon() {
    if constexpr (bss::detail::KnowsLimits<A>) {
      return bss::load<A>(A::limit(Limit::epsilon));
    } else if constexpr (is_exact) {
      return bss::detail::WantsPlaces<A> ? Doubles::epsilon() : 0;
    } else {
      return bss::load<A>(power(1 - range().bits));
    }
  }
  static bss::Real<A> min() {
    if constexpr (bss::detail::KnowsLimits<A>) {
      return bss::load<A>(A::limit(Limit::least));
    } else if constexpr (is_exact) {
      return bss::detail::WantsPlaces<A> ? Doubles::min() : 0;
    } else {
      return bss::load<A>(power(range().min_exponent - 1));
    }
  }
  static bss::Real<A> denorm_min() {
    if constexpr (bss::detail::KnowsLimits<A>) return bss::load<A>(A::limit(Limit::subnormal));
    return min();
  }
  static bss::Real<A> max() { return largest(1); }
  static bss::Real<A> lowest() { return largest(-1); }
  static bss::Real<A> round_error() { return is_exact ? 0 : 1; }
  static bss::Real<A> infinity() { return Doubles::infinity(); }
  static bss::Real<A> quiet_NaN() { return Doubles::quiet_NaN(); }
  static bss::Real<A> signaling_NaN() { return quiet_NaN(); }

 private:
  using Limit = bss::detail::Limit;
  using Doubles = std::numeric_limits<double>;
  static bss::Range range() {
    if constexpr (requires { A::fixed_range; }) {
      return A::fixed_range;
    } else {
      return A::range();
    }
  }
  static typename A::Register power(long exponent) {
    return bss::detail::power_of_two<A>(exponent);
  }
  static bss::Real<A> largest(long sign) {
    if constexpr (bss::detail::KnowsLimits<A>) {
      return bss::load<A>(A::limit(sign > 0 ? Limit::largest : Limit::lowest));
    } else if constexpr (is_exact) {
      throw bss::Fault("a machine that does not round has no largest number");
    } else {
      const auto mantissa = A::sub(A::from_integer(2), power(1 - range().bits));
      return bss::load<A>(
          A::mul(A::mul(A::from_integer(sign), mantissa), power(range().max_exponent - 1)));
    }
  }
};
