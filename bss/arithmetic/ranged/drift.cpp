#include "bss/arithmetic/ranged/drift.hpp"

#include <cfloat>

#include "bss/core/execute.hpp"

namespace bss::detail {
namespace {

using I = Instruction;

constexpr Interval kOne{1, 1};

/// From −2^exponent to 2^exponent, or wider where a double cannot hold that.
Interval within_power(double exponent) {
  const double size = std::exp2(std::max<double>(exponent, DBL_MIN_EXP - DBL_MANT_DIG));
  return {-size, size};
}

bool have_one_sign(Interval a, Interval b) {
  return (a.low >= 0 && b.low >= 0) || (a.high <= 0 && b.high <= 0);
}

/// The arithmetic in which Composed builds the oracles. It throws Undecided where in doubt.
struct Drifting : ByInstruction<Drifting, Drift> {
  static Drift load(const Given& given) { return Drift::none(interval_of(given)); }
  static Drift execute(I instruction, const Drift& a, const Drift& b, const Drift& /*c*/) {
    bool may_fault = false;
    const Drift x = Drift::after(instruction, a, b, may_fault);
    if (may_fault) throw Undecided("an oracle may have no value");
    return x;
  }
  static double to_double(const Drift& x) { return middle_of(x.exact); }
  static Drift exp(const Drift& x) { return execute(I::exp, x, x, x); }
  static Drift log(const Drift& x) { return execute(I::log, x, x, x); }
  static bool less(const Drift& a, const Drift& b) {
    const Interval x = hull(a.exact, a.rounded), y = hull(b.exact, b.rounded);
    if (x.high >= y.low && x.low < y.high) throw Undecided("a comparison is undecided");
    return x.high < y.low;
  }
};

/// By the mean value theorem, with the derivative taken between the exact and the rounded operands.
Interval error_of_oracle(I oracle, const Drift& a, const Drift& b) {
  const Interval x = hull(a.exact, a.rounded), y = hull(b.exact, b.rounded);
  bool ignored = false;
  if (oracle == I::exp) return on_intervals(I::exp, x, x, ignored) * a.error;
  if (oracle == I::log) return x.low > 0 ? a.error / x : kWholeLine;
  if (oracle == I::cos) return -on_intervals(I::sin, x, x, ignored) * a.error;
  if (oracle == I::sin) return on_intervals(I::cos, x, x, ignored) * a.error;
  if (oracle == I::atan2) {
    if (least_of(x) == 0 && y.low <= 0) return kWholeLine;  // It jumps on the negative axis.
    const Interval p{least_of(x), most_of(x)}, q{least_of(y), most_of(y)};
    return (y * a.error - x * b.error) / (p * p + q * q);
  }
  try {
    return Composed<Drifting>::oracle(oracle, a, b).error;
  } catch (const Undecided&) {
    return kWholeLine;
  } catch (const Fault&) {
    return kWholeLine;
  }
}

/// Fills in the error of x, which is the result of that instruction.
void propagate(Drift& x, I instruction, const Drift& a, const Drift& b) {
  if (instruction == I::add) {
    x.error = a.error + b.error;
    if (have_one_sign(a.exact, b.exact)) x.share = hull(a.share, b.share);
  } else if (instruction == I::mul) {
    x.error = a.exact * b.error + a.error * b.rounded;
    x.share = a.share + b.share + a.share * b.share;
  } else if (instruction == I::div) {
    if (least_of(b.exact) == 0 || least_of(b.rounded) == 0) return;
    x.error = (a.error - x.exact * b.error) / b.rounded;
    if (most_of(b.share) < 1) x.share = (a.share - b.share) / (kOne + b.share);
  } else if (instruction == I::sqrt || instruction == I::sqrt_of_squares) {
    const double steepest = root_of({0, most_of(a.error)}).high;
    x.error = overlap(hull(a.error, {0, 0}) / (x.exact + x.rounded), {-steepest, steepest});
    if (most_of(a.share) < 1) x.share = a.share / (kOne + root_of(kOne + a.share));
  } else if (instruction == I::max || instruction == I::min) {
    x.error = hull(a.error, b.error);
    const double most = std::max(most_of(a.share), most_of(b.share));
    if (most < 1) x.share = {-most, most};
  } else if (instruction != I::floor) {
    x.error = error_of_oracle(instruction, a, b);
  }
}

Bits bits_after(I instruction, const Drift& a, const Drift& b) {
  const auto [p, q] = std::pair(a.bits, b.bits);
  if (instruction == I::mul) return {p.quantum + q.quantum, p.length + q.length};
  if (instruction == I::div && q.length == 0 && b.rounded.low == b.rounded.high)
    return {p.quantum - std::logb(b.rounded.low), p.length};
  if (instruction == I::max || instruction == I::min)
    return {std::min(p.quantum, q.quantum), std::max(p.length, q.length)};
  if (instruction != I::add) return {};
  if (most_of(a.rounded) == 0 || most_of(b.rounded) == 0) return most_of(a.rounded) == 0 ? q : p;
  return {std::min(p.quantum, q.quantum)};
}

}  // namespace

Bits Bits::of(const mpq_class& q) {
  if (q == 0) return {0, 0};
  if (mpz_popcount(q.get_den_mpz_t()) != 1) return {};
  const auto zeros = [](mpz_srcptr k) { return static_cast<double>(mpz_scan1(k, 0)); };
  const double length =
      static_cast<double>(mpz_sizeinbase(q.get_num_mpz_t(), 2)) - zeros(q.get_num_mpz_t());
  return {zeros(q.get_num_mpz_t()) - zeros(q.get_den_mpz_t()), length == 1 ? 0 : length};
}

double Grid::quantum_at(double size) const {
  const double least = format.emax != 0 ? static_cast<double>(1 - format.emax) : -HUGE_VAL;
  return std::max(std::logb(size), least) + 1 - static_cast<double>(format.bits);
}

Interval Grid::rounded(Interval x) const {
  const auto end = [&](double y, double (*whole)(double)) {
    const double quantum = quantum_at(std::abs(y));
    if (y == 0 || std::isinf(y) || std::logb(y) - quantum >= DBL_MANT_DIG) return y;
    const double units = std::ldexp(y, -static_cast<int>(quantum));
    const double near = rounding == Rounding::nearest ? std::nearbyint(units) : whole(units);
    return std::ldexp(near, static_cast<int>(quantum));
  };
  return {std::min(end(x.low, std::floor), DBL_MAX), std::max(end(x.high, std::ceil), -DBL_MAX)};
}

bool Grid::may_overflow(Interval x) const {
  if (format.emax == 0) return false;
  const double size = most_of(rounded(x)), top = std::exp2(format.emax + 1);
  return size >= (format.has_top_binade ? 2 * top - std::exp2(quantum_at(top)) : top);
}

bool Grid::holds(Interval x, Bits bits) const {
  if (most_of(x) == 0) return true;
  const auto length = static_cast<double>(format.bits);
  return bits.quantum >= quantum_at(0) &&
         (bits.length <= length || std::logb(most_of(x)) < bits.quantum + length);
}

Drift Drift::after(I instruction, const Drift& a, const Drift& b, bool& may_fault) {
  if (instruction == I::neg) return {-a.exact, -a.rounded, -a.error, a.share, a.bits};
  if (instruction == I::sub) return after(I::add, a, after(I::neg, b, b, may_fault), may_fault);
  Drift x{on_intervals(instruction, a.exact, b.exact, may_fault),
          on_intervals(instruction, a.rounded, b.rounded, may_fault)};
  may_fault = may_fault || (instruction == I::sqrt && std::min(a.exact.low, a.rounded.low) < 0) ||
              (instruction == I::div && std::min(least_of(b.exact), least_of(b.rounded)) == 0);
  if (a.is_exact() && b.is_exact()) {
    x.error = {0, 0};
  } else {
    propagate(x, instruction, a, b);
  }
  x.bits = bits_after(instruction, a, b);
  x.narrow(kWholeLine);
  return x;
}

Drift Drift::on(const Grid& grid, bool& may_overflow) const {
  may_overflow = may_overflow || grid.may_overflow(rounded);
  if (grid.holds(rounded, bits)) return *this;
  const auto length = static_cast<double>(grid.format.bits);
  const double halved = grid.rounding == Rounding::nearest ? 1 : 0;
  Drift x{exact, grid.rounded(rounded)};
  // A power of two at the end is not moved, so the binade below it counts.
  const double size = most_of(rounded), below = size < HUGE_VAL ? std::nextafter(size, 0) : size;
  x.error = error + overlap(within_power(grid.quantum_at(below) - halved), x.rounded - rounded);
  const bool keeps_share =
      grid.format.emax == 0 || bits.quantum >= grid.quantum_at(0) ||
      std::logb(least_of(rounded)) >= static_cast<double>(1 - grid.format.emax);
  if (keeps_share) x.share = share + within_power(1 - length - halved) * (kOne + share);
  x.bits = {std::max(bits.quantum, grid.quantum_at(least_of(rounded))),
            std::min(bits.length, length)};
  return x;
}

void Drift::narrow(Interval range) {
  exact = overlap(exact, range);
  if (is_exact()) share = {0, 0};
  if (most_of(share) < HUGE_VAL) {
    error = overlap(error, exact * share);
    rounded = overlap(rounded, exact * (kOne + share));
  } else {
    share = kWholeLine;
  }
  rounded = overlap(overlap(rounded, range), exact + error);
  error = overlap(error, rounded - exact);
  if (least_of(exact) > 0) share = overlap(share, error / exact);
}

}  // namespace bss::detail
