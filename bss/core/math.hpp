// The functions of <cmath> and <complex> on counted numbers. docs/machine/cpp.md has their prices.
//
// Each deduces a whole type X, and not the A of a Real<A>. So a function of the same name that is
// written for Real<A>, in bss::oracle or by the user, is more specialised and is preferred.
#pragma once

#include <span>

#include "bss/core/floor.hpp"
#include "bss/core/oracle.hpp"

namespace bss {
namespace detail {

/// The counted real number among some arguments, of which the others are the same or literals.
template <class... T>
using Mixed =
    std::enable_if_t<ScalarReal<std::common_type_t<T...>> && ((ScalarReal<T> || Literal<T>)&&...),
                     std::common_type_t<T...>>;

template <Scalar A>
AtOf<A> at_of(const Real<A>&);
template <Scalar A>
AtOf<A> at_of(const Complex<A>&);
/// The AtOf of a number's arithmetic.
template <class X>
using AtFor = decltype(at_of(std::declval<X>()));

/// A Whole takes the first three, and a Division all but the second.
enum class Toward { zero, nearest_away, nearest_even, down };

/// A number rounded to an integer. The floor's branches spell that integer, so no value is read.
template <Scalar A>
class Whole {
 public:
  Whole(const Real<A>& x, Toward toward) {
    [[maybe_unused]] const auto room = room_for_floor(x);
    negative_ = x < 0;
    const Real<A> size = negative_ ? -x : x;
    size_ = floor_by_halving(size, [this](bool digit) { (digits_ <<= 1) += digit ? 1 : 0; });
    if (toward == Toward::zero) return;
    const Real<A> fraction = size - size_;  // exact, which size + 1/2 is not
    const bool tie_goes_up = toward == Toward::nearest_away || mpz_odd_p(digits_.get_mpz_t());
    if (tie_goes_up ? fraction >= 0.5 : fraction > 0.5) {
      size_ += 1;
      ++digits_;
    }
  }

  Real<A> number() const { return negative_ ? -size_ : size_; }
  mpz_class digits() const { return negative_ ? -digits_ : digits_; }

  template <std::integral Integer>
  Integer integer() const {
    using Limits = std::numeric_limits<Integer>;
    const auto most = static_cast<unsigned long>(negative_ ? -static_cast<Longest>(Limits::min())
                                                           : static_cast<Longest>(Limits::max()));
    if (digits_ > most) throw Overflow("overflow: the integer's type is too small");
    return static_cast<Integer>(negative_ ? -digits_.get_ui() : digits_.get_ui());
  }

 private:
  Real<A> size_;
  mpz_class digits_;  ///< Those of size_.
  bool negative_ = false;
};

template <class Integer, Scalar A>
Integer truncated_to(CastTo<Integer> /*type*/, const Real<A>& x) {
  const At at({"(a cast to an integer)", 0, "static_cast"});  // and not the floor's own lines
  return Whole<A>(x, Toward::zero).template integer<Integer>();
}

/// x = ny + rest, with n the quotient rounded to an integer, by long division. Each difference is
/// exact (Sterbenz), while x − y trunc(x/y) may be wrong by a whole y.
template <Scalar A>
struct Division {
  Division(const Real<A>& x, const Real<A>& y, Toward toward) {
    need_finite(x);
    bool is_y_negative = false;
    const auto size_with_sign = [&] {  // at the price of abs
      const Real<A> opposite = -y;
      is_y_negative = y < opposite;
      return is_y_negative ? opposite : y;
    };
    Real<A> step = toward == Toward::down ? size_with_sign() : abs(y);
    if (!(step > 0)) {
      rest = x / step;  // which is the fault
      return;
    }
    const bool negative = x < 0;
    rest = negative ? -x : x;
    long doublings = 0;
    for (; sentinel_in(step) == 0 && rest - step >= step; ++doublings) step += step;  // no overflow
    bool odd = false;
    for (;; step *= 0.5) {
      odd = rest >= step;
      if (odd) rest -= step;
      (quotient <<= 1) += odd ? 1 : 0;
      if (doublings-- == 0) break;
    }
    const bool signs_differ = toward == Toward::down && negative != is_y_negative;
    if (toward == Toward::nearest_even ? (odd ? rest >= step - rest : rest > step - rest)
                                       : signs_differ && rest > 0) {
      rest -= step;
      ++quotient;
    }
    if (negative) rest = -rest;
    if (signs_differ) quotient = -quotient;
  }

  Real<A> rest;
  mpz_class quotient;  ///< It has its sign only if it is rounded down.
};

template <Scalar A>
Real<A> scaled(const Real<A>& x, long exponent) {
  // 2^−k could underflow to 0 unseen, but 2^k cannot overflow so.
  const mpq_class one = 1;
  return with_room<A>([&] {
    const Real<A> scale =
        load<A>(load_given<A>({Given::Form::rational, std::abs(exponent), 0, one.get_mpq_t()}));
    return exponent < 0 ? x / scale : x * scale;
  });
}

/// The Euclidean length of one or more coordinates.
template <Scalar A>
Real<A> length_of(std::span<const Real<A>> coordinates) {
  return with_room<A>([&] {
    Real<A> squares = coordinates[0] * coordinates[0];
    for (const Real<A>& x : coordinates.subspan(1)) squares += x * x;
    return sqrt_of_squares(squares);
  });
}

template <Scalar A, std::same_as<Real<A>>... More>
Real<A> length_of(const Real<A>& x, const More&... more) {
  const std::array coordinates{x, more...};
  return length_of<A>(std::span(coordinates));
}

/// For an adapter, in whose namespace another sqrt hides the number's own.
template <Scalar A>
Real<A> square_root(const Real<A>& x) {
  return sqrt(x);
}

/// i·conj(z). It turns an odd function into its hyperbolic twin, and back, with no negation.
template <Scalar A>
Complex<A> swapped(const Complex<A>& z) {
  return {z.im, z.re};
}

template <ScalarNumber X>
X ask(Instruction oracle, const X& x) {
  if constexpr (ScalarReal<X>) {
    return oracle::call(oracle, x, x);
  } else {
    return oracle::call(oracle, x);
  }
}

}  // namespace detail

// Each of these defines a function that charges `value` to its caller's line.
#define BSS_UNARY(Concept, Result, name, value)          \
  template <detail::Concept X>                           \
  Result name(const X& x, Place place = Place::here()) { \
    [[maybe_unused]] const detail::AtFor<X> at(place);   \
    return value;                                        \
  }
#define BSS_BINARY(name, value)                                             \
  template <class S, class T, class X = detail::Mixed<S, T>>                \
  auto name(const S& first, const T& second, Place place = Place::here()) { \
    [[maybe_unused]] const detail::AtFor<X> at(place);                      \
    const X &x = first, &y = second;                                        \
    return X(value);                                                        \
  }
#define BSS_TERNARY(name, value)                                                         \
  template <class R, class S, class T, class X = detail::Mixed<R, S, T>>                 \
  X name(const R& first, const S& second, const T& third, Place place = Place::here()) { \
    [[maybe_unused]] const detail::AtFor<X> at(place);                                   \
    const X &x = first, &y = second, &z = third;                                         \
    return value;                                                                        \
  }
#define BSS_ORACLE(Concept, name) BSS_UNARY(Concept, X, name, detail::ask(Instruction::name, x))
#define BSS_WHOLE(Result, name, toward, read) \
  BSS_UNARY(ScalarReal, Result, name, detail::Whole(x, detail::Toward::toward).read())

BSS_ORACLE(ScalarNumber, exp)
BSS_ORACLE(ScalarNumber, log)
BSS_ORACLE(ScalarNumber, cos)
BSS_ORACLE(ScalarNumber, sin)
BSS_ORACLE(ScalarReal, tan)
BSS_ORACLE(ScalarReal, asin)
BSS_ORACLE(ScalarReal, acos)
BSS_ORACLE(ScalarReal, atan)
BSS_ORACLE(ScalarReal, sinh)
BSS_ORACLE(ScalarReal, cosh)
BSS_ORACLE(ScalarReal, tanh)
BSS_ORACLE(ScalarReal, asinh)
BSS_ORACLE(ScalarReal, acosh)
BSS_ORACLE(ScalarReal, atanh)
BSS_ORACLE(ScalarReal, exp2)
BSS_ORACLE(ScalarReal, expm1)
BSS_ORACLE(ScalarReal, log2)
BSS_ORACLE(ScalarReal, log10)
BSS_ORACLE(ScalarReal, log1p)
BSS_ORACLE(ScalarReal, cbrt)
BSS_ORACLE(ScalarReal, lgamma)
BSS_ORACLE(ScalarReal, erf)
BSS_ORACLE(ScalarReal, erfc)
BSS_UNARY(ScalarReal, X, tgamma, detail::ask(Instruction::gamma, x))
BSS_BINARY(atan2, oracle::call(Instruction::atan2, x, y))

BSS_UNARY(ScalarReal, X, ceil, (detail::room_for_floor(x), -floor(-x)))
BSS_WHOLE(X, trunc, zero, number)
BSS_WHOLE(X, round, nearest_away, number)
BSS_WHOLE(X, nearbyint, nearest_even, number)
BSS_WHOLE(X, rint, nearest_even, number)
BSS_WHOLE(long, lround, nearest_away, template integer<long>)
BSS_WHOLE(long, lrint, nearest_even, template integer<long>)
BSS_WHOLE(long long, llround, nearest_away, template integer<long long>)
BSS_WHOLE(long long, llrint, nearest_even, template integer<long long>)
BSS_BINARY(fmod, detail::Division(x, y, detail::Toward::zero).rest)
BSS_BINARY(remainder, detail::Division(x, y, detail::Toward::nearest_even).rest)

// The machine has no −0.
BSS_UNARY(ScalarReal, bool, signbit, x < 0)
BSS_UNARY(ScalarReal, bool, isnormal, isfinite(x) && abs(x) >= std::numeric_limits<X>::min())
BSS_UNARY(ScalarReal, int, fpclassify,
          isnan(x)      ? FP_NAN
          : isinf(x)    ? FP_INFINITE
          : isnormal(x) ? FP_NORMAL
          : x == 0      ? FP_ZERO
                        : FP_SUBNORMAL)
BSS_BINARY(copysign, y < 0 ? -abs(x) : abs(x))
BSS_BINARY(fmax, max(isnan(x) ? y : x, y))
BSS_BINARY(fmin, min(isnan(x) ? y : x, y))
BSS_BINARY(fdim, max(x - y, X(0)))
BSS_BINARY(hypot, detail::length_of(x, y))
BSS_TERNARY(hypot, detail::length_of(x, y, z))
BSS_TERNARY(lerp, x + z * (y - x))

template <detail::Literal R, class S, class T, class X = detail::Mixed<S, T>>
X fma(R a, const S& b, const T& c, Place place = Place::here()) {
  return fma(X(a), b, c, place);
}

template <detail::Literal T, detail::ScalarNumber X>
X pow(T base, const X& exponent, Place place = Place::here()) {
  return pow(X(base), exponent, place);
}

template <detail::ScalarReal X>
X modf(const X& x, X* whole, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  X integer = trunc(x);
  X fraction = x - integer;
  *whole = std::move(integer);  // last, since it may be x
  return fraction;
}

template <detail::ScalarReal X>
X ldexp(const X& x, int exponent, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  return detail::scaled(x, exponent);
}

template <detail::ScalarReal X>
X scalbn(const X& x, int exponent, Place place = Place::here()) {
  return ldexp(x, exponent, place);
}

template <detail::ScalarReal X>
X frexp(const X& x, int* exponent, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  detail::need_finite(x);
  const bool negative = x < 0;
  X size = negative ? -x : x;
  *exponent = 0;
  if (!(size > 0)) return x;
  for (; size >= 1; ++*exponent) size *= 0.5;
  for (; size < 0.5; --*exponent) size += size;
  return negative ? -size : size;
}

/// The neighbour of x in the present format, or among the doubles where nothing is rounded.
template <Scalar A>
Real<A> nextafter(const Real<A>& x, const std::type_identity_t<Real<A>>& toward,
                  Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  using Limits = std::numeric_limits<Real<A>>;
  const bool rises = x < toward;
  if (!rises && !(x > toward)) return toward;
  int exponent = 0;
  const Real<A> fraction = frexp(x, &exponent);
  if (fraction == (rises ? -0.5 : 0.5)) --exponent;  // Below a power of two the gaps are halved.
  // MPFR's range has no gap beside zero, so there it is a double's.
  if (fraction == 0) exponent = std::numeric_limits<double>::min_exponent;
  const Real<A> gap = max(ldexp(Real<A>(1), exponent - 1), Limits::min()) * Limits::epsilon();
  return rises ? x + gap : x - gap;
}

// Complex numbers. On a branch cut the value is that of std::complex with a part of +0.
BSS_UNARY(ScalarComplex, auto, arg, atan2(x.im, x.re))
BSS_UNARY(ScalarReal, X, norm, x* x)
BSS_UNARY(ScalarComplex, X, proj, x)
BSS_UNARY(ScalarComplex, X, log10, log(x) / log(typename X::value_type(10)))
BSS_UNARY(ScalarComplex, X, tan, sin(x) / cos(x))
BSS_UNARY(ScalarComplex, X, cosh, cos(X(-x.im, x.re)))
BSS_UNARY(ScalarComplex, X, sinh, detail::swapped(sin(detail::swapped(x))))
BSS_UNARY(ScalarComplex, X, tanh, detail::swapped(tan(detail::swapped(x))))

template <class S, class T, class X = detail::Mixed<S, T>>
auto polar(const S& size, const T& angle, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  return X(size) * oracle::cis(X(angle));
}

// These four follow Kahan's formulas, which avoid the cancellation in the textbook's logarithms.
template <detail::ScalarComplex X>
X asin(const X& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  const X a = sqrt(X(1 - z.re, z.im)), b = sqrt(z + 1);
  return {atan2(z.re, real_product(a, b)), asinh(a.re * b.im + a.im * b.re)};
}

template <detail::ScalarComplex X>
X acos(const X& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  const X a = sqrt(X(1 - z.re, z.im)), b = sqrt(z + 1);
  return {2 * atan2(a.re, b.re), -asinh(a.re * b.im + a.im * b.re)};
}

template <detail::ScalarComplex X>
X acosh(const X& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  const X a = sqrt(z - 1), b = sqrt(z + 1);
  return {asinh(real_product(a, b)), 2 * atan2(a.im, b.re)};
}

template <detail::ScalarComplex X>
X atanh(const X& z, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtFor<X> at(place);
  const auto x = abs(z.re), gap = 1 - x, y2 = z.im * z.im;
  const auto re = log1p(4 * x / (gap * gap + y2)) / 4;
  return {select(z.re < 0, -re, re), atan2(2 * z.im, gap * (1 + x) - y2) / 2};
}

BSS_UNARY(ScalarComplex, X, asinh, detail::swapped(asin(detail::swapped(x))))
BSS_UNARY(ScalarComplex, X, atan, detail::swapped(atanh(detail::swapped(x))))

template <Scalar A>
Complex<A> pow(const Complex<A>& z, const Real<A>& y, Place place = Place::here()) {
  return pow(z, Complex<A>(y), place);
}

template <Scalar A>
Complex<A> pow(const Real<A>& x, const Complex<A>& w, Place place = Place::here()) {
  return pow(Complex<A>(x), w, place);
}

#undef BSS_UNARY
#undef BSS_BINARY
#undef BSS_TERNARY
#undef BSS_ORACLE
#undef BSS_WHOLE

}  // namespace bss
