// The machine's number: +, −, ×, ÷, square root and comparison, each at a cost of one.
#pragma once

#include <cmath>
#include <compare>
#include <ostream>

#include "bss/core/execute.hpp"
#include "bss/core/ledger.hpp"
#include "bss/core/limits.hpp"

namespace bss {
namespace detail {

template <Arithmetic A>
struct NoScope {
  explicit NoScope(Phase /*phase*/) {}
};

struct Access;

/// Selects the function in bss/core/math.hpp that casts to that integer.
template <class Integer>
struct CastTo {};

}  // namespace detail

/// A Scope that vanishes when A is uncounted.
template <Arithmetic A>
using ScopeOf = std::conditional_t<A::counted, Scope, detail::NoScope<A>>;

/// The outcome of a comparison. `&`, `|` and `!` combine outcomes for free and skip no operand.
template <Arithmetic A>
class Test {
 public:
  using Mask = typename A::Mask;
  /// False.
  Test() : mask_() {}
  explicit Test(Mask mask) : mask_(mask) {}

  /// Branches.
  operator bool() const requires Scalar<A> {
    if constexpr (A::counted) detail::note_branch(mask_ ? 1 : 0);
    return mask_;
  }
  friend Test operator&(Test a, Test b) { return Test(static_cast<Mask>(a.mask_ & b.mask_)); }
  friend Test operator|(Test a, Test b) { return Test(static_cast<Mask>(a.mask_ | b.mask_)); }
  friend Test operator!(Test a) { return Test(!a.mask_); }
  const Mask& mask() const { return mask_; }

 private:
  Mask mask_;
};

/// Numbers come from literals, `load` and `pi`, and leave only through `read_out` or a cast.
template <Arithmetic A>
class Real {
  /// Of an operation that decides something.
  using Operand = std::conditional_t<detail::WantsPlaces<A>, detail::Placed<Real>, Real>;
  /// Of any other.
  using Plain = std::conditional_t<detail::WantsLines<A>, detail::Placed<Real>, Real>;

 public:
  using Register = typename A::Register;

  Real() : register_() {}
  /// A floating literal is the binary number that it holds, unless the machine is strict.
  template <detail::Literal T>
  requires(!(std::floating_point<T> && detail::WantsPlaces<A>)) Real(T x)
      : register_(detail::from_literal<A>(x)) {}
  template <std::floating_point T>
  requires detail::WantsPlaces<A> Real(T x, Place place = Place::here())
      : register_((detail::At(place), detail::from_literal<A>(x))) {}

  /// The 0 or 1 of a comparison, as in `x * (y > 0)`. It branches.
  explicit Real(const Test<A>& test) requires detail::WantsLines<A> : Real(test ? 1 : 0) {}

  // Only the number that stands in for a double has casts. They cannot know their line.
  /// Output.
  template <std::floating_point Floating>
  requires detail::WantsLines<A>
  explicit operator Floating() const { return static_cast<Floating>(A::to_double(register_)); }
  /// At the price of `x != 0`.
  explicit operator bool() const requires detail::WantsLines<A> {
    const detail::At at({"(a cast to bool)", 0, "static_cast"});
    return *this != 0;
  }
  /// At the price of `trunc`.
  template <std::integral Integer>
  requires(detail::WantsLines<A> && !std::same_as<Integer, bool>) explicit operator Integer()
      const {
    return truncated_to(detail::CastTo<Integer>(), *this);
  }

  friend Real operator+(const Real& a, const Plain& b) {
    [[maybe_unused]] const auto place = detail::at(b);
    return Real(Kind::add, [&] { return A::add(a.register_, of(b)); });
  }
  friend Real operator-(const Real& a, const Plain& b) {
    [[maybe_unused]] const auto place = detail::at(b);
    return Real(Kind::add, [&] { return A::sub(a.register_, of(b)); });
  }
  friend Real operator+(const Real& a) { return a; }
  friend Real operator-(const Plain& a) {
    [[maybe_unused]] const auto place = detail::at(a);
    Real opposite(Kind::add, [&] { return A::neg(of(a)); });
    detail::count<A>(Kind::negation);
    return opposite;
  }
  friend Real operator*(const Real& a, const Plain& b) {
    [[maybe_unused]] const auto place = detail::at(b);
    return Real(Kind::mul, [&] { return A::mul(a.register_, of(b)); });
  }
  friend Real operator*(const Test<A>& a, const Plain& b) requires detail::WantsLines<A> {
    return Real(a) * b;
  }
  friend Real operator/(const Real& a, const Operand& b) {
    [[maybe_unused]] const auto place = detail::at(b);
    return Real(Kind::div, [&] { return A::div(a.register_, of(b)); });
  }
  friend Real sqrt(const Operand& a) {
    [[maybe_unused]] const auto place = detail::at(a);
    return Real(Kind::sqrt, [&] { return A::sqrt(of(a)); });
  }
  /// The square root of a sum of squares. It cannot fault, which a ball around zero could not tell.
  friend Real sqrt_of_squares(const Plain& a) {
    if constexpr (requires(const Register& x) { A::sqrt_nonnegative(x); }) {
      [[maybe_unused]] const auto place = detail::at(a);
      return Real(Kind::sqrt, [&] { return A::sqrt_nonnegative(of(a)); });
    } else {
      return sqrt(a);
    }
  }
  Real& operator+=(const Plain& b) { return *this = *this + b; }
  Real& operator-=(const Plain& b) { return *this = *this - b; }
  Real& operator*=(const Plain& b) { return *this = *this * b; }
  Real& operator/=(const Operand& b) { return *this = *this / b; }
  friend Real& operator++(detail::Target<Real> a) { return a.x += one_at(a); }
  friend Real& operator--(detail::Target<Real> a) { return a.x -= one_at(a); }
  friend Real operator++(detail::Target<Real> a, int) {
    return std::exchange(a.x, a.x + one_at(a));
  }
  friend Real operator--(detail::Target<Real> a, int) {
    return std::exchange(a.x, a.x - one_at(a));
  }

  friend Test<A> operator<(const Operand& a, const Operand& b) {
    [[maybe_unused]] const auto place = detail::at(a);
    if constexpr (!detail::WantsLines<A>)
      detail::count<A>(Kind::compare);  // also if it is undecided
    const Test<A> below(A::less(of(a), of(b)));
    if constexpr (detail::WantsLines<A>) detail::count<A>(Kind::compare);
    return below;
  }
  friend Test<A> operator>(const Operand& a, const Operand& b) { return b < a; }
  friend Test<A> operator<=(const Operand& a, const Operand& b) { return !or_nan(b < a, a, b); }
  friend Test<A> operator>=(const Operand& a, const Operand& b) { return !or_nan(a < b, a, b); }
  /// Two comparisons.
  friend Test<A> operator!=(const Operand& a, const Operand& b) {
    return or_nan((a < b) | (b < a), a, b);
  }
  friend Test<A> operator==(const Operand& a, const Operand& b) { return !(a != b); }
  /// One comparison if a is less, and otherwise two, as the standard's containers make them.
  friend std::partial_ordering operator<=>(const Operand& a, const Operand& b) {
    if (a < b) return std::partial_ordering::less;
    if (b < a) return std::partial_ordering::greater;
    return or_nan({}, a, b).mask() ? std::partial_ordering::unordered
                                   : std::partial_ordering::equivalent;
  }
  /// For the Approx of doctest and of Catch2. The value is output.
  template <class Approx>
  requires(detail::WantsLines<A>&& requires(Approx near) { near.epsilon(1.0) == 1.0; }) friend bool
  operator==(const Real& a, const Approx& near) {
    return static_cast<double>(a) == near;
  }

  /// One comparison, and no branch.
  friend Real max(const Real& a, const Plain& b) {
    [[maybe_unused]] const auto place = detail::at(b);
    return Real(Kind::compare, [&] { return A::max(a.register_, of(b)); });
  }
  friend Real min(const Real& a, const Plain& b) {
    [[maybe_unused]] const auto place = detail::at(b);
    return Real(Kind::compare, [&] {
      if constexpr (requires { A::min(a.register_, a.register_); }) {
        return A::min(a.register_, of(b));
      } else {
        return A::select(A::less(of(b), a.register_), of(b), a.register_);
      }
    });
  }
  /// A copy of a or of b, with no branch. The comparison behind `test` has been paid for.
  friend Real select(const Test<A>& test, const Real& a, const Real& b) {
    return Real(std::in_place, A::select(test.mask(), a.register_, b.register_));
  }

 private:
  friend struct detail::Access;

  Real(std::in_place_t /*tag*/, Register value) : register_(std::move(value)) {}
  /// Takes a function, so that the result is built in place.
  template <class Operation>
  Real(Kind kind, Operation operation) : register_(operation()) {
    detail::count<A>(kind);
  }

  static const Register& of(const Real& x) { return x.register_; }
  static const Register& of(const detail::Placed<Real>& x) requires detail::WantsPlaces<A> {
    return x.get().register_;
  }
  static Test<A> or_nan(Test<A> test, [[maybe_unused]] const Operand& a,
                        [[maybe_unused]] const Operand& b) {
    if constexpr (detail::HasSentinels<A>) {
      return test | Test<A>(std::isnan(A::sentinel_in(of(a))) || std::isnan(A::sentinel_in(of(b))));
    } else {
      return test;
    }
  }
  static Plain one_at([[maybe_unused]] const detail::Target<Real>& a) {
    if constexpr (detail::WantsLines<A>) {
      return Plain(1, a.place);
    } else {
      return 1;
    }
  }

  Register register_;
};

namespace detail {

struct Access {
  template <Arithmetic A>
  static Real<A> load(typename A::Register value) {
    return Real<A>(std::in_place, std::move(value));
  }
  template <Arithmetic A>
  static const typename A::Register& read(const Real<A>& x) {
    return x.register_;
  }
};

/// By squaring, from the exponent's first bit on.
template <class Number, std::integral Exponent>
Number power(const Number& x, Exponent exponent) {
  if (exponent == 0) return 1;
  const bool negative = exponent < 1;
  const Longest times = negative ? -static_cast<Longest>(exponent) : static_cast<Longest>(exponent);
  Longest bit = 1;
  while (bit <= times / 2) bit *= 2;
  Number result = x;
  while ((bit /= 2) > 0) {
    result *= result;
    if ((times & bit) != 0) result *= x;
  }
  return negative ? 1 / result : result;
}

}  // namespace detail

/// Input: puts a value into the machine, for free.
template <Arithmetic A>
Real<A> load(typename A::Register value) {
  return detail::Access::load<A>(std::move(value));
}

/// Output: the one way to see a value, for a result or a trace. It must not feed the computation.
template <Arithmetic A>
const typename A::Register& read_out(const Real<A>& x) {
  return detail::Access::read(x);
}

namespace detail {

/// The infinity or the NaN that x holds, or else 0. Looking is free.
template <Scalar A>
double sentinel_in([[maybe_unused]] const Real<A>& x) {
  if constexpr (HasSentinels<A>) {
    return A::sentinel_in(read_out(x));
  } else {
    return 0;
  }
}

/// x, rounded for free to the present format.
template <Scalar A>
Real<A> fitted(const Real<A>& x) {
  return bss::load<A>(execute<A>(Instruction::round, read_out(x), read_out(x), read_out(x)));
}

/// What formula() gives if no step before its last can overflow or underflow. That is what the best
/// scaling by powers of two would do, and it is free. The steps may also have more bits.
template <Arithmetic A, class Formula>
auto with_room(Formula formula, [[maybe_unused]] long extra_bits = 0) {
  if constexpr (requires { typename A::Room; }) {
    typename A::Room room(extra_bits);
    auto result = formula();
    if (room.close()) result = fitted(result);
    return result;
  } else {
    return formula();
  }
}

}  // namespace detail

/// The machine's only constant.
template <Scalar A>
Real<A> pi() {
  return load<A>(A::pi());
}

/// A negation and a comparison.
template <Arithmetic A>
Real<A> abs(const Real<A>& x, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  return max(x, -x);
}

template <Arithmetic A>
Real<A> fabs(const Real<A>& x, Place place = Place::here()) {
  return abs(x, place);
}

/// By squaring. A negative exponent costs one division more.
template <Arithmetic A, std::integral Exponent>
Real<A> pow(const Real<A>& x, Exponent exponent, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  return detail::power(x, exponent);
}

/// a·b + c, for a product and a sum. An arithmetic that rounds does so once.
template <Scalar A>
Real<A> fma(const Real<A>& a, const std::type_identity_t<Real<A>>& b,
            const std::type_identity_t<Real<A>>& c, Place place = Place::here()) {
  [[maybe_unused]] const detail::AtOf<A> at(place);
  Real<A> sum =
      load<A>(detail::execute<A>(Instruction::fma, read_out(a), read_out(b), read_out(c)));
  detail::count<A>(Kind::mul);
  detail::count<A>(Kind::add);
  return sum;
}

/// Output, in the stream's precision and notation.
template <Scalar A>
std::ostream& operator<<(std::ostream& out, const Real<A>& x) {
  if constexpr (requires { out << read_out(x); }) {
    return out << read_out(x);
  } else if constexpr (requires { A::to_float(read_out(x)); }) {
    return out << A::to_float(read_out(x));
  } else {
    return out << A::to_double(read_out(x));
  }
}

}  // namespace bss
