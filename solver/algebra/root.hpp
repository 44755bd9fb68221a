// Every square root that the algorithm takes. The plain machine has no such operation, and
// approximates it.
#pragma once

#include "bss/arithmetic/mpfr.hpp"
#include "bss/core/real.hpp"

namespace smale17 {

/// While it lives, this thread's roots on MPFR are made of field operations and comparisons, with a
/// relative error under 2^−bits. With 0 they are the machine's own.
class PlainRoots : bss::detail::Setting<long> {
 public:
  explicit PlainRoots(long bits) : Setting(bits_, bits) {}

  static bool active() { return bits_ > 0; }
  /// In O(log |log x| + log bits) operations. Throws bss::Fault if x < 0.
  static bss::Real<bss::Mpfr> of(const bss::Real<bss::Mpfr>& x);

 private:
  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local long bits_ = 0;
};

template <bss::Arithmetic A>
bss::Real<A> square_root(const bss::Real<A>& x) {
  if constexpr (std::same_as<A, bss::Mpfr>) {
    if (PlainRoots::active()) return PlainRoots::of(x);
  }
  return sqrt(x);
}

/// Of a sum of squares, which cannot fault.
template <bss::Arithmetic A>
bss::Real<A> root_of_squares(const bss::Real<A>& x) {
  if constexpr (std::same_as<A, bss::Mpfr>) return square_root(x);
  return sqrt_of_squares(x);
}

}  // namespace smale17
