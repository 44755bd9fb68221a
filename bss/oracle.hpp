// Functions that a BSS machine does not have. A call is tallied apart and costs no operation.
#pragma once

#include "bss/complex.hpp"

namespace bss::oracle {

/// While it lives, whatever the thread computes is the inside of one oracle call.
/// No Scope or Account may open in that time.
template <Arithmetic A>
class Call {
 public:
  explicit Call(Kind kind) {
    detail::count<A>(kind);
    if constexpr (A::counted) before_ = detail::this_thread.pending;
  }
  ~Call() {
    if constexpr (A::counted) detail::this_thread.pending = before_;
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

 private:
  Counts before_;
};

/// exp(ix).
template <Arithmetic A>
Complex<A> cis(const Real<A>& x) {
  detail::count<A>(Kind::trigonometry);
  typename A::Register cos{};
  typename A::Register sin{};
  A::cos_sin(read_out(x), cos, sin);
  return {load<A>(std::move(cos)), load<A>(std::move(sin))};
}

template <Arithmetic A>
Real<A> cos(const Real<A>& x) {
  return cis(x).re;
}

template <Arithmetic A>
Real<A> sin(const Real<A>& x) {
  return cis(x).im;
}

/// Tallied under Kind::trigonometry, as all the elementary functions are.
template <Scalar A>
Real<A> exp(const Real<A>& x) {
  Real<A> value = load<A>(A::exp(read_out(x)));
  detail::count<A>(Kind::trigonometry);
  return value;
}

/// A Fault unless x is positive.
template <Scalar A>
Real<A> log(const Real<A>& x) {
  Real<A> value = load<A>(A::log(read_out(x)));
  detail::count<A>(Kind::trigonometry);
  return value;
}

/// The argument of z, in (−π, π].
template <Scalar A>
Real<A> arg(const Complex<A>& z) {
  detail::count<A>(Kind::trigonometry);
  return load<A>(A::atan2(read_out(z.im), read_out(z.re)));
}

template <Scalar A>
Real<A> floor(const Real<A>& x) {
  detail::count<A>(Kind::floor);
  auto integer = A::floor(read_out(x));
  if (A::counted && detail::this_thread.observer != nullptr) {
    detail::note_branch(A::digest(integer));
  }
  return load<A>(std::move(integer));
}

}  // namespace bss::oracle
