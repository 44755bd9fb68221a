// All that a register can be made by, as data. So an arithmetic that stands on another, or that is
// chosen at run time, has two functions to write and not thirty.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "bss/core/concept.hpp"

namespace bss {

// clang-format off
enum class Instruction : std::uint8_t {
  add, sub, neg, mul, div, sqrt, sqrt_of_squares, max, min, fma,
  round,  ///< To the present format.
  floor,
  // The oracles that a ledger knows by name.
  exp, log, cos, sin, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh,
  exp2, expm1, log2, log10, log1p, cbrt, gamma, lgamma, erf, erfc,
  pow, atan2,      // These take two operands.
  eig, eigh, svd, hash,  // These are only tallied. bss/machine/number.hpp has their functions.
  // The parts of the first four at a + ib. The imaginary part of the logarithm is atan2.
  exp_re, exp_im, log_re, cos_re, cos_im, sin_re, sin_im,
};

inline constexpr std::array<std::string_view, 30> kOracleNames{
    "exp", "log", "cos", "sin", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh",
    "acosh", "atanh", "exp2", "expm1", "log2", "log10", "log1p", "cbrt", "gamma", "lgamma", "erf",
    "erfc", "pow", "atan2", "eig", "eigh", "svd", "hash"};
// clang-format on

/// Its place in kOracleNames.
constexpr std::size_t oracle_index(Instruction oracle) {
  return static_cast<std::size_t>(oracle) - static_cast<std::size_t>(Instruction::exp);
}

constexpr std::optional<Instruction> oracle_named(std::string_view name) {
  auto id = static_cast<std::uint8_t>(Instruction::exp);
  for (const std::string_view known : kOracleNames) {
    if (known == name) return static_cast<Instruction>(id);
    ++id;
  }
  return std::nullopt;
}

/// A number that is yet to be loaded, and so has not been rounded.
struct Given {
  enum class Form : std::uint8_t {
    integer,   ///< k
    floating,  ///< x
    rational,  ///< q·2^k
    pi,
    cosine,  ///< cos(2πq)
    sine,    ///< sin(2πq)
  };
  Form form;
  long k = 0;
  double x = 0;
  mpq_srcptr q = nullptr;
};

/// The functions of a scalar arithmetic, from A::load(given) and A::execute(instruction, a, b, c).
/// An instruction that needs fewer operands is given its last one again.
template <class A, class R>
struct ByInstruction : detail::ScalarBase<R> {
  static R from_integer(long k) { return A::load({Given::Form::integer, k}); }
  static R from_double(double x) { return A::load({Given::Form::floating, 0, x}); }
  static R from_rational(mpq_srcptr q) { return A::load({Given::Form::rational, 0, 0, q}); }
  static R pi() { return A::load({Given::Form::pi}); }

  static R add(const R& a, const R& b) { return A::execute(Instruction::add, a, b, b); }
  static R sub(const R& a, const R& b) { return A::execute(Instruction::sub, a, b, b); }
  static R neg(const R& a) { return A::execute(Instruction::neg, a, a, a); }
  static R mul(const R& a, const R& b) { return A::execute(Instruction::mul, a, b, b); }
  static R div(const R& a, const R& b) { return A::execute(Instruction::div, a, b, b); }
  static R sqrt(const R& a) { return A::execute(Instruction::sqrt, a, a, a); }
  static R sqrt_nonnegative(const R& a) {
    return A::execute(Instruction::sqrt_of_squares, a, a, a);
  }
  static R max(const R& a, const R& b) { return A::execute(Instruction::max, a, b, b); }
  static R min(const R& a, const R& b) { return A::execute(Instruction::min, a, b, b); }

  static R floor(const R& x) { return A::execute(Instruction::floor, x, x, x); }
  static R atan2(const R& y, const R& x) { return A::execute(Instruction::atan2, y, x, x); }
  static void cos_sin(const R& x, R& cos, R& sin) {
    cos = A::execute(Instruction::cos, x, x, x);
    sin = A::execute(Instruction::sin, x, x, x);
  }
};

}  // namespace bss
