// What a register holds. tests/bss/conformance_test.cpp runs on every model.
#pragma once

#include <gmp.h>

#include <concepts>

namespace bss {

/// The five operations on a `Register`, which is zero by default. A comparison gives a `Mask`:
/// a bool, or a truth value for each lane.
template <class A>
concept Arithmetic = requires(const typename A::Register& x, const typename A::Mask& mask) {
  { A::counted } -> std::convertible_to<bool>;
  { A::from_integer(1L) } -> std::same_as<typename A::Register>;
  { A::add(x, x) } -> std::same_as<typename A::Register>;
  { A::sub(x, x) } -> std::same_as<typename A::Register>;
  { A::neg(x) } -> std::same_as<typename A::Register>;
  { A::mul(x, x) } -> std::same_as<typename A::Register>;
  { A::div(x, x) } -> std::same_as<typename A::Register>;
  { A::sqrt(x) } -> std::same_as<typename A::Register>;
  { A::less(x, x) } -> std::same_as<typename A::Mask>;
  { A::max(x, x) } -> std::same_as<typename A::Register>;
  { A::select(mask, x, x) } -> std::same_as<typename A::Register>;
  { A::any(mask) } -> std::same_as<bool>;
};

/// One number a register. Only such a machine can branch, load a rational or be read as a double.
template <class A>
concept Scalar = Arithmetic<A> && std::same_as<typename A::Mask, bool> &&
    requires(const typename A::Register& x, mpq_srcptr q) {
  { A::from_rational(q) } -> std::same_as<typename A::Register>;
  { A::pi() } -> std::same_as<typename A::Register>;
  { A::to_double(x) } -> std::same_as<double>;
};

/// A binary format, as std::numeric_limits tells it. An arithmetic that rounds has a constant
/// `fixed_range` or a function `range()`, and one that does not has `unrounded = true`.
struct Range {
  int bits, min_exponent, max_exponent;
};

/// The same numbers with no ledger, for code whose cost is measured once and then charged.
template <Arithmetic A>
struct Uncounted : A {
  static constexpr bool counted = false;
};

namespace detail {

/// Its registers can hold an infinity or a NaN that was loaded.
template <class A>
concept HasSentinels = A::has_sentinels;

/// What every counted scalar arithmetic has in common.
template <class R>
struct ScalarBase {
  using Register = R;
  using Mask = bool;
  static constexpr bool counted = true;
  static R select(bool mask, const R& a, const R& b) { return mask ? a : b; }
  static bool any(bool mask) { return mask; }
};

}  // namespace detail
}  // namespace bss
