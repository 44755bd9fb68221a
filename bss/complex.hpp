// Complex numbers. Each operation costs the real ones that it is made of.
#pragma once

#include "bss/real.hpp"

namespace bss {

template <Arithmetic A>
struct Complex {
  Real<A> re{}, im{};

  friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend Complex operator-(const Complex& a) { return {-a.re, -a.im}; }
  friend Complex operator*(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend Complex operator*(const Real<A>& r, const Complex& a) { return {r * a.re, r * a.im}; }
  friend Complex operator/(const Complex& a, const Real<A>& r) { return {a.re / r, a.im / r}; }
  friend Complex operator/(const Complex& a, const Complex& b) {
    return times_conj(a, b) / abs_squared(b);
  }
  Complex& operator+=(const Complex& b) {
    re += b.re;
    im += b.im;
    return *this;
  }
  Complex& operator-=(const Complex& b) {
    re -= b.re;
    im -= b.im;
    return *this;
  }

  friend Complex conj(const Complex& a) { return {a.re, -a.im}; }
  /// a·conj(b), without the negation.
  friend Complex times_conj(const Complex& a, const Complex& b) {
    return {a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
  }
  /// Re(a·conj(b)).
  friend Real<A> real_product(const Complex& a, const Complex& b) {
    return a.re * b.re + a.im * b.im;
  }
  friend Real<A> abs_squared(const Complex& a) { return real_product(a, a); }
  friend Complex select(const Test<A>& test, const Complex& a, const Complex& b) {
    return {select(test, a.re, b.re), select(test, a.im, b.im)};
  }
};

}  // namespace bss
