// Several vectors a register. A chain of dependent operations leaves most of a core idle, and the
// chains of the other vectors fill it.
#pragma once

#include <cstddef>

#include "bss/core/concept.hpp"

namespace bss {

/// The lanes of L twice over, each bit for bit the run on L. It pays only if the compiler inlines
/// these functions and keeps the halves in the processor's registers: see solver/CMakeLists.txt.
template <Arithmetic L>
struct Packed {
  struct Register {
    typename L::Register a{}, b{};
  };
  struct Mask {
    typename L::Mask a{}, b{};
    friend Mask operator&(const Mask& x, const Mask& y) { return {x.a & y.a, x.b & y.b}; }
    friend Mask operator|(const Mask& x, const Mask& y) { return {x.a | y.a, x.b | y.b}; }
    friend Mask operator!(const Mask& x) { return {!x.a, !x.b}; }
  };
  static constexpr bool counted = true;
  static constexpr std::size_t width = 2 * L::width;

  static Register from_integer(long k) { return {L::from_integer(k), L::from_integer(k)}; }
  static Register add(const Register& x, const Register& y) {
    return {L::add(x.a, y.a), L::add(x.b, y.b)};
  }
  static Register sub(const Register& x, const Register& y) {
    return {L::sub(x.a, y.a), L::sub(x.b, y.b)};
  }
  static Register neg(const Register& x) { return {L::neg(x.a), L::neg(x.b)}; }
  static Register mul(const Register& x, const Register& y) {
    return {L::mul(x.a, y.a), L::mul(x.b, y.b)};
  }
  static Register div(const Register& x, const Register& y) {
    return {L::div(x.a, y.a), L::div(x.b, y.b)};
  }
  static Register sqrt(const Register& x) { return {L::sqrt(x.a), L::sqrt(x.b)}; }
  static Mask less(const Register& x, const Register& y) {
    return {L::less(x.a, y.a), L::less(x.b, y.b)};
  }
  static Register max(const Register& x, const Register& y) {
    return {L::max(x.a, y.a), L::max(x.b, y.b)};
  }
  static Register select(const Mask& mask, const Register& x, const Register& y) {
    return {L::select(mask.a, x.a, y.a), L::select(mask.b, x.b, y.b)};
  }
  static bool any(const Mask& mask) { return L::any(mask.a) || L::any(mask.b); }

  static void cos_sin(const Register& x, Register& cos, Register& sin) {
    L::cos_sin(x.a, cos.a, sin.a);
    L::cos_sin(x.b, cos.b, sin.b);
  }
};

}  // namespace bss
