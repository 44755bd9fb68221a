#include "bss/machine/cell.hpp"

#include <numbers>

#include "bss/core/execute.hpp"

namespace bss::detail {
namespace {

/// Beside a sentinel, at most the sign of a real number matters.
double stand_in(Registers registers, const Cell& x) {
  if (sentinel_in(x) != 0) return sentinel_in(x);
  const Cell zero = load_cell(registers, {Given::Form::integer});
  return less_cells(registers, zero, x) ? 1 : less_cells(registers, x, zero) ? -1 : 0;
}

/// NaN where the answer would depend on more than signs.
double on_floats(Registers registers, Instruction instruction, const Cell& a, const Cell& b,
                 const Cell& c) {
  using I = Instruction;
  if (instruction == I::add) return sentinel_in(a) + sentinel_in(b);
  if (instruction == I::sub) return sentinel_in(a) - sentinel_in(b);
  const double x = stand_in(registers, a), y = stand_in(registers, b);
  if (instruction == I::mul) return x * y;
  if (instruction == I::fma) return x * y + sentinel_in(c);
  if (instruction == I::div) return y == 0 ? (divided_by_zero(), 0) : x / y;
  if (instruction == I::sqrt || instruction == I::sqrt_of_squares) return std::sqrt(x);
  if (instruction == I::pow) return x == HUGE_VAL ? std::pow(x, y) : NAN;
  if (instruction >= I::exp_re || std::isunordered(x, y)) return NAN;
  const Mpfr::Precision precision(53);
  return Mpfr::to_double(Mpfr::oracle(instruction, Mpfr::from_double(x), Mpfr::from_double(y)));
}

}  // namespace

bool less_with_sentinel(const Cell& a, const Cell& b) {
  return std::isless(sentinel_in(a), sentinel_in(b));
}

Cell execute_with_sentinel(Registers registers, Instruction instruction, const Cell& a,
                           const Cell& b, const Cell& c) {
  using I = Instruction;
  if (instruction == I::round || instruction == I::floor) return a;
  if (instruction == I::neg) return -sentinel_in(a);
  if (instruction == I::max) return less_with_sentinel(a, b) ? b : a;
  if (instruction == I::min) return less_with_sentinel(b, a) ? b : a;
  const double result = on_floats(registers, instruction, a, b, c);
  if (std::isnan(result)) throw Fault("the result would be a NaN, which the machine does not make");
  if (std::isinf(result)) return result;
  if (result == std::floor(result)) return load_cell(registers, {Given::Form::floating, 0, result});
  const Cell share = load_cell(registers, {Given::Form::floating, 0, result / std::numbers::pi});
  return execute_cells(registers, I::mul, load_cell(registers, {Given::Form::pi}), share, share);
}

}  // namespace bss::detail
