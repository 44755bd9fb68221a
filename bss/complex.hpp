// Complex numbers. Each operation costs the real ones that it is made of.
#pragma once

#include <sstream>

#include "bss/real.hpp"

namespace bss {
namespace detail {

/// A counted real number or a literal.
template <class T, class A>
concept RealOf = std::convertible_to<const T&, Real<A>>;

}  // namespace detail

template <Arithmetic A>
struct Complex {
  using value_type = Real<A>;
  using Operand = std::conditional_t<detail::WantsPlaces<A>, detail::Placed<Complex>, Complex>;

  Real<A> re{}, im{};

  Complex() = default;
  template <detail::RealOf<A> R>
  Complex(const R& x) : re(x) {}
  template <detail::RealOf<A> R = Real<A>, detail::RealOf<A> I = Real<A>>
  Complex(R&& x, I&& y) : re(std::forward<R>(x)), im(std::forward<I>(y)) {}

  friend Complex operator+(const Complex& a, const Complex& b) {
    return {kBuilt, [&] { return a.re + b.re; }, [&] { return a.im + b.im; }};
  }
  friend Complex operator-(const Complex& a, const Complex& b) {
    return {kBuilt, [&] { return a.re - b.re; }, [&] { return a.im - b.im; }};
  }
  friend Complex operator+(const Complex& a) { return a; }
  friend Complex operator-(const Complex& a) {
    return {kBuilt, [&] { return -a.re; }, [&] { return -a.im; }};
  }
  friend Complex operator*(const Complex& a, const Complex& b) {
    return {kBuilt, [&] { return a.re * b.re - a.im * b.im; },
            [&] { return a.re * b.im + a.im * b.re; }};
  }
  friend Complex operator/(const Complex& a, const Complex& b) {
    return times_conj(a, b) / abs_squared(b);
  }

  // A real operand is not made complex first: z + r costs one addition, and z·r two products.
  template <detail::RealOf<A> R>
  friend Complex operator+(const Complex& a, const R& r) {
    return {a.re + r, a.im};
  }
  template <detail::RealOf<A> R>
  friend Complex operator+(const R& r, const Complex& a) {
    return {r + a.re, a.im};
  }
  template <detail::RealOf<A> R>
  friend Complex operator-(const Complex& a, const R& r) {
    return {a.re - r, a.im};
  }
  template <detail::RealOf<A> R>
  friend Complex operator-(const R& r, const Complex& a) {
    return {r - a.re, -a.im};
  }
  template <detail::RealOf<A> R>
  friend Complex operator*(const R& r, const Complex& a) {
    return a.times(r);
  }
  template <detail::RealOf<A> R>
  friend Complex operator*(const Complex& a, const R& r) {
    return a.times(r);
  }
  template <detail::RealOf<A> R>
  friend Complex operator/(const Complex& a, const R& r) {
    return a.over(r);
  }
  template <detail::RealOf<A> R>
  friend Complex operator/(const R& r, const Complex& a) {
    return r * conj(a) / abs_squared(a);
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
  Complex& operator*=(const Complex& b) { return *this = *this * b; }
  Complex& operator/=(const Complex& b) { return *this = *this / b; }
  template <detail::RealOf<A> R>
  Complex& operator+=(const R& r) {
    re += r;
    return *this;
  }
  template <detail::RealOf<A> R>
  Complex& operator-=(const R& r) {
    re -= r;
    return *this;
  }
  template <detail::RealOf<A> R>
  Complex& operator*=(const R& r) {
    return *this = times(r);
  }
  template <detail::RealOf<A> R>
  Complex& operator/=(const R& r) {
    return *this = over(r);
  }

  /// Two comparisons for each part.
  friend Test<A> operator==(const Operand& a, const Operand& b) {
    if constexpr (detail::WantsPlaces<A>) {
      const detail::At at(a.place);
      return (a.get().re == b.get().re) & (a.get().im == b.get().im);
    } else {
      return (a.re == b.re) & (a.im == b.im);
    }
  }
  friend Test<A> operator!=(const Operand& a, const Operand& b) { return !(a == b); }

  const Real<A>& real() const { return re; }
  const Real<A>& imag() const { return im; }
  friend Real<A> real(const Complex& a) { return a.re; }
  friend Real<A> imag(const Complex& a) { return a.im; }
  friend Complex conj(const Complex& a) {
    return {kBuilt, [&] { return a.re; }, [&] { return -a.im; }};
  }
  /// a·conj(b), without the negation.
  friend Complex times_conj(const Complex& a, const Complex& b) {
    return {kBuilt, [&] { return a.re * b.re + a.im * b.im; },
            [&] { return a.im * b.re - a.re * b.im; }};
  }
  /// Re(a·conj(b)).
  friend Real<A> real_product(const Complex& a, const Complex& b) {
    return a.re * b.re + a.im * b.im;
  }
  friend Real<A> abs_squared(const Complex& a) { return real_product(a, a); }
  friend Complex select(const Test<A>& test, const Complex& a, const Complex& b) {
    return {kBuilt, [&] { return select(test, a.re, b.re); },
            [&] { return select(test, a.im, b.im); }};
  }

 private:
  static constexpr std::in_place_t kBuilt{};
  /// Takes functions, so that the parts are built in place.
  template <class Re, class Im>
  Complex(std::in_place_t /*tag*/, Re x, Im y) : re(x()), im(y()) {}

  Complex times(const Real<A>& r) const {
    return {kBuilt, [&] { return r * re; }, [&] { return r * im; }};
  }
  Complex over(const Real<A>& r) const {
    return {kBuilt, [&] { return re / r; }, [&] { return im / r; }};
  }
};

template <Arithmetic A>
Complex(Real<A>, Real<A>) -> Complex<A>;

/// Two products, a sum and a square root.
template <Arithmetic A>
Real<A> abs(const Complex<A>& z) {
  return sqrt_of_squares(abs_squared(z));
}

/// |z|², by the standard library's name.
template <Arithmetic A>
Real<A> norm(const Complex<A>& z) {
  return abs_squared(z);
}

/// The root whose real part is positive, or else whose imaginary part is not negative.
template <Scalar A>
Complex<A> sqrt(const Complex<A>& z) {
  const Real<A> size = abs(z);
  if (!(size > 0)) return z;
  const Real<A> larger = sqrt((size + abs(z.re)) / 2);  // so that nothing cancels
  const Real<A> smaller = z.im / (larger + larger);
  if (z.re >= 0) return {larger, smaller};
  if (z.im >= 0) return {smaller, larger};
  return {-smaller, -larger};
}

template <Arithmetic A, std::integral Exponent>
Complex<A> pow(const Complex<A>& z, Exponent exponent) {
  return detail::power(z, exponent);
}

/// As std::complex is written.
template <Scalar A>
std::ostream& operator<<(std::ostream& out, const Complex<A>& z) {
  std::ostringstream text;
  text.flags(out.flags());
  text.precision(out.precision());
  text << '(' << z.re << ',' << z.im << ')';
  return out << text.str();
}

}  // namespace bss
