#include "bss/arithmetic/interval.hpp"

#include "bss/arithmetic/ball.hpp"
#include "bss/core/execute.hpp"

namespace bss::detail {
namespace {

/// Below it, the error of a product may be too small for a double.
constexpr double kLeastWithError = 0x1p-900;

/// Around a rounded result. The error has the sign of the true result less that, or is a NaN.
Interval around_result(double x, double error) {
  return {error >= 0 && x < HUGE_VAL ? x : std::nextafter(x, -HUGE_VAL),
          error <= 0 && x > -HUGE_VAL ? x : std::nextafter(x, HUGE_VAL)};
}

/// Of x·y − z.
double error_of(double x, double y, double z) {
  const double size = std::abs(z);
  return size > kLeastWithError && size < HUGE_VAL ? std::fma(x, y, -z) : NAN;
}

Interval sum_of_ends(double x, double y) {
  const double sum = x + y, of_y = sum - x;
  return around_result(sum, (x - (sum - of_y)) + (y - of_y));
}

/// An infinite end stands for large real numbers, so its product with zero is zero.
Interval product_of_ends(double x, double y) {
  return x == 0 || y == 0 ? Interval{0, 0} : around_result(x * y, error_of(x, y, x * y));
}

Interval root_of_end(double x) {
  const double root = std::sqrt(x);
  return x > 0 ? around_result(root, -error_of(root, root, x)) : Interval{0, 0};
}

Interval ends_of(const Enclosure& ball) {
  if (arb_is_finite(ball.get()) == 0) return kWholeLine;
  Enclosure low, high;
  arb_get_interval_arf(arb_midref(low.get()), arb_midref(high.get()), ball.get(), Mpfr::bits());
  return {arf_get_d(arb_midref(low.get()), ARF_RND_FLOOR),
          arf_get_d(arb_midref(high.get()), ARF_RND_CEIL)};
}

Enclosure ball_around(Interval x) {
  Enclosure low, high;
  arb_set_d(low.get(), x.low);
  arb_set_d(high.get(), x.high);
  arb_union(low.get(), low.get(), high.get(), Mpfr::bits());
  return low;
}

constexpr long kBitsOfEnds = 64;

}  // namespace

Interval operator+(Interval a, Interval b) {
  return {sum_of_ends(a.low, b.low).low, sum_of_ends(a.high, b.high).high};
}

Interval operator*(Interval a, Interval b) {
  return hull(hull(product_of_ends(a.low, b.low), product_of_ends(a.low, b.high)),
              hull(product_of_ends(a.high, b.low), product_of_ends(a.high, b.high)));
}

Interval operator/(Interval a, Interval b) {
  if (b.low < 0 && b.high > 0) return a * kWholeLine;
  const auto of_end = [](double x) { return around_result(1 / x, -error_of(1 / x, x, 1)); };
  const Interval inverse = hull(of_end(std::abs(b.low)), of_end(std::abs(b.high)));
  return a * (b.low < 0 ? -inverse : inverse);
}

Interval root_of(Interval a) { return {root_of_end(a.low).low, root_of_end(a.high).high}; }

double middle_of(Interval x) {
  if (std::isinf(x.low)) return std::isinf(x.high) ? 0 : x.high - std::abs(x.high) - 1;
  return std::isinf(x.high) ? x.low + std::abs(x.low) + 1 : x.low / 2 + x.high / 2;
}

Interval interval_of(const Given& given) {
  const Mpfr::Precision precision(kBitsOfEnds);
  return ends_of(load_given<Ball>(given));
}

Interval on_intervals(Instruction instruction, Interval a, Interval b, bool& may_fault) {
  using I = Instruction;
  // clang-format off
  switch (instruction) {
    case I::add: return a + b;
    case I::sub: return a - b;
    case I::neg: return -a;
    case I::mul: return a * b;
    case I::div: return a / b;
    case I::sqrt:
    case I::sqrt_of_squares: return root_of(a);
    case I::max: return {std::max(a.low, b.low), std::max(a.high, b.high)};
    case I::min: return {std::min(a.low, b.low), std::min(a.high, b.high)};
    case I::floor: return {std::floor(a.low), std::floor(a.high)};
    default: break;
  }
  // clang-format on
  try {
    const Mpfr::Precision precision(kBitsOfEnds);
    const Enclosure second = ball_around(b);
    return ends_of(execute<Ball>(instruction, ball_around(a), second, second));
  } catch (const Undecided&) {
    may_fault = true;
  } catch (const Fault&) {
    may_fault = true;
  }
  return kWholeLine;
}

}  // namespace bss::detail
