// An Instruction or a Given on any scalar arithmetic. Nothing here is charged.
#pragma once

#include "bss/core/instruction.hpp"
#include "bss/core/literal.hpp"

namespace bss::detail {

/// Throws the Fault of an oracle that has no real value at a. The logarithm and the power see to
/// their own.
template <Scalar A>
void need_domain(Instruction oracle, const typename A::Register& a) {
  const auto above = [&](long k) { return A::less(A::from_integer(k), a); };
  const auto below = [&](long k) { return A::less(a, A::from_integer(k)); };
  using I = Instruction;
  const bool has_poles = oracle == I::gamma || oracle == I::lgamma;
  if (((oracle == I::asin || oracle == I::acos) && (below(-1) || above(1))) ||
      (oracle == I::acosh && below(1)) || (oracle == I::atanh && !(above(-1) && below(1))) ||
      (oracle == I::log1p && !above(-1)) || (has_poles && !above(0) && !A::less(A::floor(a), a))) {
    outside_domain(kOracleNames[oracle_index(oracle)]);
  }
}

/// The oracles from exp, log, cos, sin and atan2. That suits an arithmetic that loses nothing.
template <Scalar A>
class Composed {
 public:
  using R = typename A::Register;

  static R oracle(Instruction oracle, const R& a, const R& b) {
    need_domain<A>(oracle, a);
    const R one = A::from_integer(1);
    // clang-format off
    switch (oracle) {
      case Instruction::exp: return A::exp(a);
      case Instruction::log: return A::log(a);
      case Instruction::cos: return cos(a);
      case Instruction::sin: return sin(a);
      case Instruction::tan: return A::div(sin(a), cos(a));
      case Instruction::asin: return A::atan2(a, A::sqrt(A::sub(one, A::mul(a, a))));
      case Instruction::acos: return A::atan2(A::sqrt(A::sub(one, A::mul(a, a))), a);
      case Instruction::atan: return A::atan2(a, one);
      case Instruction::sinh: return sinh(a);
      case Instruction::cosh: return cosh(a);
      case Instruction::tanh: return A::div(sinh(a), cosh(a));
      case Instruction::asinh: return A::log(A::add(a, A::sqrt(A::add(A::mul(a, a), one))));
      case Instruction::acosh: return A::log(A::add(a, A::sqrt(A::sub(A::mul(a, a), one))));
      case Instruction::atanh: return half(A::log(A::div(A::add(one, a), A::sub(one, a))));
      case Instruction::exp2: return power(A::from_integer(2), a);
      case Instruction::expm1: return A::sub(A::exp(a), one);
      case Instruction::log2: return A::div(A::log(a), A::log(A::from_integer(2)));
      case Instruction::log10: return A::div(A::log(a), A::log(A::from_integer(10)));
      case Instruction::log1p: return A::log(A::add(one, a));
      case Instruction::cbrt: return cube_root(a);
      case Instruction::pow: return power(a, b);
      case Instruction::exp_re: return A::mul(A::exp(a), cos(b));
      case Instruction::exp_im: return A::mul(A::exp(a), sin(b));
      case Instruction::log_re: return half(A::log(A::add(A::mul(a, a), A::mul(b, b))));
      case Instruction::cos_re: return A::mul(cos(a), cosh(b));
      case Instruction::cos_im: return A::neg(A::mul(sin(a), sinh(b)));
      case Instruction::sin_re: return A::mul(sin(a), cosh(b));
      case Instruction::sin_im: return A::mul(cos(a), sinh(b));
      case Instruction::atan2: return A::atan2(a, b);
      default: return special(oracle, a);
    }
    // clang-format on
  }

  /// By Niven's theorem it is rational only at multiples of 30°, where no number of bits shows it.
  static R of_turn(const Given& given) {
    constexpr int kIrrational = 9;
    constexpr std::array kDoubled{2,  kIrrational, 1,  0, -1, kIrrational,
                                  -2, kIrrational, -1, 0, 1,  kIrrational};
    const bool sine = given.form == Given::Form::sine;
    const long turns = mpz_get_si(mpq_numref(given.q)), over = mpz_get_si(mpq_denref(given.q));
    if (12 * turns % over == 0) {
      const int doubled = kDoubled[(12 * turns / over + (sine ? 9 : 0)) % 12];
      if (doubled != kIrrational) return half(A::from_integer(doubled));
    }
    const R angle = A::mul(A::pi(), A::div(A::from_integer(2 * turns), A::from_integer(over)));
    return sine ? sin(angle) : cos(angle);
  }

 private:
  /// The gamma and the error functions are made of no others.
  static R special(Instruction oracle, [[maybe_unused]] const R& x) {
    if constexpr (requires { A::special(oracle, x); }) return A::special(oracle, x);
    throw Fault("rational arithmetic has no " + std::string(kOracleNames[oracle_index(oracle)]));
  }
  static R half(const R& x) { return A::div(x, A::from_integer(2)); }
  static R cos(const R& x) { return cos_sin(x)[0]; }
  static R sin(const R& x) { return cos_sin(x)[1]; }
  static std::array<R, 2> cos_sin(const R& x) {
    std::array<R, 2> both{};
    A::cos_sin(x, both[0], both[1]);
    return both;
  }
  static R cosh(const R& x) { return half(A::add(A::exp(x), A::exp(A::neg(x)))); }
  static R sinh(const R& x) { return half(A::sub(A::exp(x), A::exp(A::neg(x)))); }
  static R cube_root(const R& x) {
    const R third = A::div(A::from_integer(1), A::from_integer(3));
    return A::less(x, R()) ? A::neg(power(A::neg(x), third)) : power(x, third);
  }
  static R power(const R& x, const R& y) {
    if (A::less(R(), x)) {
      if constexpr (requires { A::positive_power(x, y); }) return A::positive_power(x, y);
      return A::exp(A::mul(y, A::log(x)));
    }
    if (!A::less(x, R())) {
      if (A::less(y, R())) divided_by_zero();
      return A::from_integer(A::less(R(), y) ? 0 : 1);
    }
    if (A::less(A::floor(y), y)) outside_domain("pow");
    const R size = power(A::neg(x), y);
    return A::less(A::floor(half(y)), half(y)) ? A::neg(size) : size;
  }
};

template <Scalar A, class R = typename A::Register>
R execute(Instruction instruction, const R& a, const R& b, const R& c) {
  if constexpr (requires { A::execute(instruction, a, b, c); }) {
    return A::execute(instruction, a, b, c);
  } else {
    // clang-format off
    switch (instruction) {
      case Instruction::add: return A::add(a, b);
      case Instruction::sub: return A::sub(a, b);
      case Instruction::neg: return A::neg(a);
      case Instruction::mul: return A::mul(a, b);
      case Instruction::div: return A::div(a, b);
      case Instruction::sqrt: return A::sqrt(a);
      case Instruction::max: return A::max(a, b);
      case Instruction::floor: return A::floor(a);
      case Instruction::sqrt_of_squares:
        if constexpr (requires { A::sqrt_nonnegative(a); }) return A::sqrt_nonnegative(a);
        return A::sqrt(a);
      case Instruction::min:
        if constexpr (requires { A::min(a, b); }) return A::min(a, b);
        return A::less(b, a) ? b : a;
      case Instruction::fma:
        if constexpr (requires { A::fused(a, b, c); }) return A::fused(a, b, c);
        return A::add(A::mul(a, b), c);
      case Instruction::round:
        if constexpr (requires { A::round(a); }) return A::round(a);
        return a;
      default:
        if constexpr (requires { A::oracle(instruction, a, b); }) {
          return A::oracle(instruction, a, b);
        } else {
          return Composed<A>::oracle(instruction, a, b);
        }
    }
    // clang-format on
  }
}

template <Scalar A>
typename A::Register load_given(const Given& given) {
  if constexpr (requires { A::load(given); }) {
    return A::load(given);
  } else {
    if (given.form == Given::Form::integer) return A::from_integer(given.k);
    if (given.form == Given::Form::floating) return from_bits<A>(given.x);
    if (given.form == Given::Form::pi) return A::pi();
    if (given.form != Given::Form::rational) return Composed<A>::of_turn(given);
    if (given.k == 0) return A::from_rational(given.q);
    return A::mul(A::from_rational(given.q), power_of_two<A>(given.k));
  }
}

}  // namespace bss::detail
