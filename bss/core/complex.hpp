// Complex numbers. Each operation costs the real ones that it is made of.
#pragma once

#include <sstream>

#include "bss/core/real.hpp"

namespace bss {
namespace detail {

/// A counted real number or a literal.
template <class T, class A>
concept RealOf = std::convertible_to<const T&, Real<A>>;
template <class T, class A>
concept UnplacedRealOf = RealOf<T, A> && !WantsLines<A>;

/// A complex operand and its line.
template <class Complex>
struct PlacedParts {
  PlacedParts(const Complex& z, Place place = Place::here()) : re(z.re), im(z.im), place(place) {}
  const typename Complex::value_type &re, &im;
  Place place;
};

}  // namespace detail

template <Arithmetic A>
struct Complex {
 private:
  static constexpr bool kLines = detail::WantsLines<A>;
  using In = std::conditional_t<kLines, detail::PlacedParts<Complex>, Complex>;
  using PlacedReal = detail::Placed<Real<A>>;

 public:
  using value_type = Real<A>;
  using Operand = std::conditional_t<detail::WantsPlaces<A>, detail::Placed<Complex>, Complex>;

  Real<A> re{}, im{};

  Complex() = default;
  template <detail::RealOf<A> R>
  Complex(const R& x) : re(x) {}
  template <detail::RealOf<A> R = Real<A>, detail::RealOf<A> I = Real<A>>
  Complex(R&& x, I&& y) : re(std::forward<R>(x)), im(std::forward<I>(y)) {}

  friend Complex operator+(const In& a, const In& b) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {kBuilt, [&] { return a.re + b.re; }, [&] { return a.im + b.im; }};
  }
  friend Complex operator-(const In& a, const In& b) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {kBuilt, [&] { return a.re - b.re; }, [&] { return a.im - b.im; }};
  }
  friend Complex operator+(const Complex& a) { return a; }
  friend Complex operator-(const In& a) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {kBuilt, [&] { return -a.re; }, [&] { return -a.im; }};
  }
  friend Complex operator*(const In& a, const In& b) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {kBuilt, [&] { return a.re * b.re - a.im * b.im; },
            [&] { return a.re * b.im + a.im * b.re; }};
  }
  friend Complex operator/(const In& a, const In& b) {
    [[maybe_unused]] const auto place = detail::at(a);
    return detail::with_room<A>([&] { return times_conj(a, b) / abs_squared(b); });
  }

  // A real operand is not made complex first: z + r costs one addition, and z·r two products.
  template <detail::RealOf<A> R>
  friend Complex operator+(const In& a, const R& r) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {a.re + r, a.im};
  }
  template <detail::RealOf<A> R>
  friend Complex operator+(const R& r, const In& a) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {r + a.re, a.im};
  }
  template <detail::RealOf<A> R>
  friend Complex operator-(const In& a, const R& r) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {a.re - r, a.im};
  }
  template <detail::RealOf<A> R>
  friend Complex operator-(const R& r, const In& a) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {r - a.re, -a.im};
  }
  template <detail::RealOf<A> R>
  friend Complex operator*(const R& r, const In& a) {
    return a * r;
  }
  template <detail::RealOf<A> R>
  friend Complex operator*(const In& a, const R& r) {
    [[maybe_unused]] const auto place = detail::at(a);
    return times(a, r);
  }
  template <detail::RealOf<A> R>
  friend Complex operator/(const In& a, const R& r) {
    [[maybe_unused]] const auto place = detail::at(a);
    return over(a, r);
  }
  template <detail::RealOf<A> R>
  friend Complex operator/(const R& r, const In& a) {
    [[maybe_unused]] const auto place = detail::at(a);
    const Real<A>& x = r;  // a literal is rounded as anywhere else
    return detail::with_room<A>([&] { return x * conj(a) / abs_squared(a); });
  }

  Complex& operator+=(const In& b) {
    [[maybe_unused]] const auto place = detail::at(b);
    re += b.re;
    im += b.im;
    return *this;
  }
  Complex& operator-=(const In& b) {
    [[maybe_unused]] const auto place = detail::at(b);
    re -= b.re;
    im -= b.im;
    return *this;
  }
  Complex& operator*=(const In& b) { return *this = beside(b) * b; }
  Complex& operator/=(const In& b) { return *this = beside(b) / b; }
  template <detail::UnplacedRealOf<A> R>
  Complex& operator+=(const R& r) {
    re += r;
    return *this;
  }
  template <detail::UnplacedRealOf<A> R>
  Complex& operator-=(const R& r) {
    re -= r;
    return *this;
  }
  template <detail::UnplacedRealOf<A> R>
  Complex& operator*=(const R& r) {
    return *this = times(*this, r);
  }
  template <detail::UnplacedRealOf<A> R>
  Complex& operator/=(const R& r) {
    return *this = over(*this, r);
  }
  Complex& operator+=(const PlacedReal& r) requires kLines { return *this = beside(r) + r.get(); }
  Complex& operator-=(const PlacedReal& r) requires kLines { return *this = beside(r) - r.get(); }
  Complex& operator*=(const PlacedReal& r) requires kLines { return *this = beside(r) * r.get(); }
  Complex& operator/=(const PlacedReal& r) requires kLines { return *this = beside(r) / r.get(); }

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
  void real(const Real<A>& x) { re = x; }
  void imag(const Real<A>& y) { im = y; }
  friend Real<A> real(const Complex& a) { return a.re; }
  friend Real<A> imag(const Complex& a) { return a.im; }
  friend Complex conj(const In& a) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {kBuilt, [&] { return a.re; }, [&] { return -a.im; }};
  }
  friend Complex fitted(const Complex& a) requires Scalar<A> {
    return {detail::fitted(a.re), detail::fitted(a.im)};
  }
  /// a·conj(b), without the negation.
  friend Complex times_conj(const In& a, const In& b) {
    [[maybe_unused]] const auto place = detail::at(a);
    return {kBuilt, [&] { return a.re * b.re + a.im * b.im; },
            [&] { return a.im * b.re - a.re * b.im; }};
  }
  /// Re(a·conj(b)).
  friend Real<A> real_product(const In& a, const In& b) {
    [[maybe_unused]] const auto place = detail::at(a);
    return a.re * b.re + a.im * b.im;
  }
  friend Real<A> abs_squared(const In& a) { return real_product(a, a); }
  friend Complex select(const Test<A>& test, const Complex& a, const Complex& b) {
    return {kBuilt, [&] { return select(test, a.re, b.re); },
            [&] { return select(test, a.im, b.im); }};
  }

 private:
  static constexpr std::in_place_t kBuilt{};
  /// Takes functions, so that the parts are built in place.
  template <class Re, class Im>
  Complex(std::in_place_t /*tag*/, Re x, Im y) : re(x()), im(y()) {}

  /// This number, as an operand on the line of `other`.
  template <class T>
  decltype(auto) beside([[maybe_unused]] const T& other) const {
    if constexpr (kLines) {
      return In(*this, other.place);
    } else {
      return *this;
    }
  }
  static Complex times(const In& a, const Real<A>& r) {
    return {kBuilt, [&] { return r * a.re; }, [&] { return r * a.im; }};
  }
  static Complex over(const In& a, const Real<A>& r) {
    return {kBuilt, [&] { return a.re / r; }, [&] { return a.im / r; }};
  }
};

template <Arithmetic A>
Complex(Real<A>, Real<A> = {}) -> Complex<A>;

namespace detail {

template <class X>
inline constexpr bool kIsScalarReal = false;
template <Scalar A>
inline constexpr bool kIsScalarReal<Real<A>> = true;
template <class X>
inline constexpr bool kIsScalarComplex = false;
template <Scalar A>
inline constexpr bool kIsScalarComplex<Complex<A>> = true;

template <class X>
concept ScalarReal = kIsScalarReal<X>;
template <class X>
concept ScalarComplex = kIsScalarComplex<X>;
template <class X>
concept ScalarNumber = ScalarReal<X> || ScalarComplex<X>;

}  // namespace detail

/// Two products, a sum and a square root.
template <Arithmetic A>
Real<A> abs(const Complex<A>& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  return detail::with_room<A>([&] { return sqrt_of_squares(abs_squared(z)); });
}

/// |z|², by the standard library's name.
template <Arithmetic A>
Real<A> norm(const Complex<A>& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  return abs_squared(z);
}

/// The root whose real part is positive, or else whose imaginary part is not negative.
template <Scalar A>
Complex<A> sqrt(const Complex<A>& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  return detail::with_room<A>([&]() -> Complex<A> {
    const Real<A> size = sqrt_of_squares(abs_squared(z));
    if (!(size > 0)) return z;
    const Real<A> larger = sqrt((size + abs(z.re)) / 2);  // so that nothing cancels
    const Real<A> smaller = z.im / (larger + larger);
    if (z.re >= 0) return {larger, smaller};
    if (z.im >= 0) return {smaller, larger};
    return {-smaller, -larger};
  });
}

template <Arithmetic A, std::integral Exponent>
Complex<A> pow(const Complex<A>& z, Exponent exponent, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  return detail::power(z, exponent);
}

// These three are free.
template <detail::ScalarNumber X>
bool isinf(const X& x) {
  if constexpr (detail::ScalarReal<X>) {
    return std::isinf(detail::sentinel_in(x));
  } else {
    return isinf(x.re) || isinf(x.im);
  }
}
template <detail::ScalarNumber X>
bool isnan(const X& x) {
  if constexpr (detail::ScalarReal<X>) {
    return std::isnan(detail::sentinel_in(x));
  } else {
    return isnan(x.re) || isnan(x.im);
  }
}
template <detail::ScalarNumber X>
bool isfinite(const X& x) {
  return !isinf(x) && !isnan(x);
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
