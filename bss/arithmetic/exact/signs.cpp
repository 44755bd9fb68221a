#include "bss/arithmetic/exact/signs.hpp"

namespace bss::detail {
namespace {

/// 1 if a·b ≥ 0 since both are multiples of one number, −1 if a·b ≤ 0 for that reason, else 0.
int side_by_origin(const ExactNumber& a, const ExactNumber& b) {
  if (a.multiple_of != 0 && a.multiple_of == b.multiple_of) return 1;
  if (a.multiple_of != 0 && a.multiple_of == -b.multiple_of) return -1;
  // As in (x − y)·(x − y). Equal fingerprints only suggest what the histories then prove.
  const bool twins = a.fingerprint == b.fingerprint && a.history != nullptr &&
                     b.history != nullptr && same_history(*a.history, *b.history);
  return twins ? 1 : 0;
}

int side_of_result(Operation operation, const ExactNumber& a, const ExactNumber& b) {
  const int first = side_of(a.ball);
  const int second = side_of(b.ball);
  switch (operation) {
    case Operation::add:
      return first == second ? first : 0;
    case Operation::sub:
      return first == -second ? first : 0;
    case Operation::mul:
    case Operation::div:
      return first * second != 0 ? first * second : side_by_origin(a, b);
    case Operation::max:
    case Operation::min: {
      const int outwards = operation == Operation::max ? 1 : -1;
      if (first == outwards || second == outwards || side_by_origin(a, b) < 0) return outwards;
      return first == second ? first : 0;
    }
    case Operation::sqrt:
    case Operation::exp:
      return 1;
    default:
      return 0;
  }
}

}  // namespace

int side_of(const Enclosure& x) {
  if (const int sign = quick_sign(x); sign != 0) return sign;
  return arb_is_nonnegative(x.get()) != 0 ? 1 : arb_is_nonpositive(x.get()) != 0 ? -1 : 0;
}

void keep_side(Enclosure& x, int side) {
  if (side == 0 || arb_is_finite(x.get()) == 0) return;
  if (side < 0) arb_neg(x.get(), x.get());
  arb_nonnegative_part(x.get(), x.get());
  if (side < 0) arb_neg(x.get(), x.get());
}

void infer_sign(Operation operation, ExactNumber& x, const ExactNumber& a, const ExactNumber& b) {
  keep_side(x.ball, side_of_result(operation, a, b));
  if (operation != Operation::mul && operation != Operation::div) return;
  // So w·x·x is known as a square, for a weight w.
  const int first = side_of(a.ball);
  const int second = side_of(b.ball);
  if (first != 0) {
    x.multiple_of = first * b.multiple_of;
  } else if (second != 0) {
    x.multiple_of = second * a.multiple_of;
  }
}

}  // namespace bss::detail
