// Functions that a BSS machine does not have. A call is tallied apart and costs no operation.
#pragma once

#include "bss/core/complex.hpp"

namespace bss::detail {

/// The value of one call of an oracle, which is tallied under `name`.
template <Arithmetic A>
Real<A> answer(Instruction name, typename A::Register value) {
  if (count<A>(Kind::trigonometry)) tally<A>(name);
  return load<A>(std::move(value));
}

/// exp(ix), for one call that is tallied under `name`.
template <Arithmetic A>
Complex<A> on_circle(const Real<A>& x, Instruction name) {
  typename A::Register cos{};
  typename A::Register sin{};
  A::cos_sin(read_out(x), cos, sin);
  return {answer<A>(name, std::move(cos)), load<A>(std::move(sin))};
}

}  // namespace bss::detail

namespace bss::oracle {

/// While it lives, whatever the thread computes is the inside of one oracle call.
/// No Scope or Account may open in that time.
template <Arithmetic A>
class Call : detail::Pinned {
 public:
  explicit Call(Kind kind) {
    if constexpr (detail::WantsLines<A>) A::from_integer(0);  // which finds the phase to charge
    detail::count<A>(kind);
    if constexpr (!A::counted) return;
    before_ = detail::this_thread.pending;
    outer_ = std::exchange(detail::this_thread.waived, true);
  }
  ~Call() {
    if constexpr (!A::counted) return;
    detail::this_thread.pending = before_;
    detail::this_thread.waived = outer_;
  }

 private:
  Counts before_;
  bool outer_ = false;
};

/// exp(ix).
template <Arithmetic A>
Complex<A> cis(const Real<A>& x) {
  detail::tally<A>(Instruction::cos);
  return detail::on_circle(x, Instruction::sin);
}

/// The elementary function of that name, at x and y. It is a Fault where it has no real value.
/// Every one is tallied under Kind::trigonometry, and by its name.
template <Scalar A>
Real<A> call(Instruction oracle, const Real<A>& x, const Real<A>& y, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  return detail::answer<A>(oracle,
                           detail::execute<A>(oracle, read_out(x), read_out(y), read_out(y)));
}

/// exp, log, cos or sin of a complex number. It is one call.
template <Scalar A>
Complex<A> call(Instruction oracle, const Complex<A>& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  using I = Instruction;
  constexpr std::array kRealParts{I::exp_re, I::log_re, I::cos_re, I::sin_re};
  constexpr std::array kImaginaryParts{I::exp_im, I::atan2, I::cos_im, I::sin_im};
  const std::size_t k = oracle_index(oracle);
  if (k >= kRealParts.size()) throw std::invalid_argument("this oracle needs a real number");
  const auto part = [](I which, const Real<A>& a, const Real<A>& b) {
    return load<A>(detail::execute<A>(which, read_out(a), read_out(b), read_out(b)));
  };
  Complex<A> value{part(kRealParts[k], z.re, z.im), oracle == I::log
                                                        ? part(I::atan2, z.im, z.re)
                                                        : part(kImaginaryParts[k], z.re, z.im)};
  if (detail::count<A>(Kind::trigonometry)) detail::tally<A>(oracle);
  return value;
}

template <Arithmetic A>
Real<A> cos(const Real<A>& x) {
  return detail::on_circle(x, Instruction::cos).re;
}

template <Arithmetic A>
Real<A> sin(const Real<A>& x) {
  return detail::on_circle(x, Instruction::sin).im;
}

template <Scalar A>
Real<A> exp(const Real<A>& x) {
  return call(Instruction::exp, x, x);
}

/// A Fault unless x is positive.
template <Scalar A>
Real<A> log(const Real<A>& x) {
  return call(Instruction::log, x, x);
}

/// The argument of z, in (−π, π].
template <Scalar A>
Real<A> arg(const Complex<A>& z) {
  return detail::answer<A>(Instruction::atan2, A::atan2(read_out(z.im), read_out(z.re)));
}

template <Scalar A>
Real<A> floor(const Real<A>& x) {
  auto integer = A::floor(read_out(x));
  detail::count<A>(Kind::floor);
  if (A::counted && detail::this_thread.observer != nullptr) {
    detail::note_branch(A::digest(integer));
  }
  return load<A>(std::move(integer));
}

}  // namespace bss::oracle

namespace bss {

/// An oracle.
template <Scalar A>
Real<A> pow(const Real<A>& x, const Real<A>& y, Place place = Place::here()) {
  return oracle::call(Instruction::pow, x, y, place);
}

/// exp(w log z), for two oracles and a product.
template <Scalar A>
Complex<A> pow(const Complex<A>& z, const Complex<A>& w, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  try {
    return oracle::call(Instruction::exp, w * oracle::call(Instruction::log, z));
  } catch (const Fault&) {  // so only a power of zero pays for this test
    if (z != Complex<A>() || !(w.re > 0 || w == Complex<A>())) throw;
    return Complex<A>(Real<A>(w.re > 0 ? 0 : 1));
  }
}

/// A whole exponent costs its squarings, and a half one a root more. Any other is for the oracle.
template <template <class> class Kind, Scalar A, std::floating_point Exponent>
Kind<A> pow(const Kind<A>& x, Exponent y, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  const auto halves = y > -0x1p61 && y < 0x1p61 ? static_cast<long>(2 * y) : 0;
  if (static_cast<Exponent>(halves) != 2 * y) return pow(x, Kind<A>(y));
  return halves % 2 == 0 ? pow(x, halves / 2) : pow(sqrt(x), halves);
}

}  // namespace bss
