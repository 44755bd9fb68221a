// std::sqrt(x), std::fabs(x) and their kin on counted numbers, for code that writes them so.
// Include this before that code. It is opt-in, since the standard does not allow additions to std.
#pragma once

#include <algorithm>
#include <complex>

#include "bss/c_library.hpp"
#include "bss/core/math.hpp"

/// What only argument-dependent lookup finds has no name that std could borrow. So it gets one.
namespace bss::named {

template <detail::ScalarReal X>
X sqrt(const X& x, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  return detail::square_root(x);
}

template <detail::ScalarComplex X>
X conj(const X& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  return {z.re, -z.im};
}

template <detail::ScalarNumber X>
auto real(const X& z) {
  return Complex(z).re;
}

template <detail::ScalarNumber X>
auto imag(const X& z) {
  return Complex(z).im;
}

// For std::max(x, 0.0). Two counted numbers go to the standard's own.
template <class S, class T, class X = detail::Mixed<S, T>>
requires(!std::same_as<S, T>) X max(const S& x, const T& y, Place place = Place::here()) {
  return bss::fmax(x, y, place);
}

template <class S, class T, class X = detail::Mixed<S, T>>
requires(!std::same_as<S, T>) X min(const S& x, const T& y, Place place = Place::here()) {
  return bss::fmin(x, y, place);
}

template <class R, class S, class T, class X = detail::Mixed<R, S, T>>
requires(!std::same_as<R, S> || !std::same_as<S, T>) X
    clamp(const R& x, const S& low, const T& high, Place place = Place::here()) {
  return bss::fmin(bss::fmax(X(x), low, place), high, place);
}

}  // namespace bss::named

namespace std {

// NOLINTBEGIN(misc-unused-using-decls)
using bss::abs, bss::fabs, bss::fma, bss::fmax, bss::fmin, bss::fdim, bss::hypot, bss::copysign;
using bss::acos, bss::asin, bss::atan, bss::atan2, bss::cos, bss::sin, bss::tan;
using bss::acosh, bss::asinh, bss::atanh, bss::cosh, bss::sinh, bss::tanh;
using bss::arg, bss::norm, bss::proj, bss::named::conj, bss::named::real, bss::named::imag;
using bss::erf, bss::erfc, bss::lgamma, bss::tgamma, bss::lerp, bss::to_string;
using bss::exp, bss::exp2, bss::expm1, bss::log, bss::log2, bss::log10, bss::log1p;
using bss::floor, bss::ceil, bss::trunc, bss::round, bss::nearbyint, bss::rint;
using bss::fmod, bss::remainder, bss::modf, bss::frexp, bss::ldexp, bss::scalbn;
using bss::isfinite, bss::isinf, bss::isnan, bss::signbit, bss::isnormal, bss::fpclassify;
using bss::lround, bss::llround, bss::lrint, bss::llrint, bss::nextafter;
using bss::pow, bss::cbrt, bss::sqrt, bss::named::sqrt;
using bss::named::max, bss::named::min, bss::named::clamp;
// NOLINTEND(misc-unused-using-decls)

}  // namespace std
