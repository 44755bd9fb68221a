// Lanes that round every result to nearest at P ≤ 51 bits, exactly as MPFR does.
#pragma once

#include "bss/arithmetic/lanes.hpp"

namespace bss {

/// Up to P = 25, rounding the double's result again is already right. Beyond, the first rounding
/// can land on a tie of the second. So each operation also finds the sign of its own error and
/// rounds to odd, after which two spare bits are enough (Boldo and Melquiond). This fails only on
/// underflow.
template <std::size_t W>
struct RoundedLanes : Lanes<W> {
  using Register = typename Lanes<W>::Register;
  using Mask = typename Lanes<W>::Mask;

  /// Sets the precision of one lane in this thread.
  static void set_bits(std::size_t lane, long bits) { ulp_[lane] = std::int64_t{1} << (53 - bits); }

  static Register from_integer(long k) { return round(Lanes<W>::from_integer(k), Register{}); }
  static Register add(Register a, Register b) {
    const Register sum = a + b;
    const Register b_part = sum - a;
    return round(sum, (a - (sum - b_part)) + (b - b_part));  // Knuth's TwoSum
  }
  static Register sub(Register a, Register b) { return add(a, -b); }
  static Register mul(Register a, Register b) {
    const Register product = a * b;
    return round(product, fma(a, b, -product));
  }
  static Register div(Register a, Register b) {
    const Register quotient = a / b;
    const Register remainder = fma(-quotient, b, a);
    return round(quotient, b < 0 ? -remainder : remainder);
  }
  static Register sqrt(Register a) {
    const Register root = Lanes<W>::sqrt(a);
    return round(root, fma(-root, root, a));
  }

 private:
  using Lanes<W>::fma;

  /// The P-bit number nearest to x + error, where x is the nearest double.
  static Register round(Register x, Register error) {
    auto bits = reinterpret_cast<Mask>(x);
    const Mask toward_zero = (bits ^ reinterpret_cast<Mask>(error)) >> 63;
    bits = error != 0 ? (bits + toward_zero) | 1 : bits;
    const Mask half = ulp_ >> 1;
    bits += (bits & ulp_) != 0 ? half : half - 1;  // ties to even
    return reinterpret_cast<Register>(bits & -ulp_);
  }

  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local Mask ulp_{};
};

}  // namespace bss
