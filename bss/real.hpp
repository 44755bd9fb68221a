// The machine's number: +, −, ×, ÷, square root and comparison, each at a cost of one.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "bss/arithmetic/concept.hpp"
#include "bss/ledger.hpp"

namespace bss {
namespace detail {

template <Arithmetic A>
void count(Kind kind) {
  if constexpr (A::counted) ++this_thread.pending[kind];
}

template <Arithmetic A>
struct NoScope {
  explicit NoScope(Phase /*phase*/) {}
};

struct Access;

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
  explicit operator bool() const requires Scalar<A> {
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

/// Numbers come from integer literals, `load` and `pi`, and leave only through `read_out`.
template <Arithmetic A>
class Real {
 public:
  using Register = typename A::Register;

  Real() : register_() {}
  template <std::integral Literal>
  Real(Literal k) : register_(A::from_integer(static_cast<long>(k))) {}

  friend Real operator+(const Real& a, const Real& b) {
    return Real(Kind::add, [&] { return A::add(a.register_, b.register_); });
  }
  friend Real operator-(const Real& a, const Real& b) {
    return Real(Kind::add, [&] { return A::sub(a.register_, b.register_); });
  }
  friend Real operator-(const Real& a) {
    return Real(Kind::add, [&] { return A::neg(a.register_); });
  }
  friend Real operator*(const Real& a, const Real& b) {
    return Real(Kind::mul, [&] { return A::mul(a.register_, b.register_); });
  }
  friend Real operator/(const Real& a, const Real& b) {
    return Real(Kind::div, [&] { return A::div(a.register_, b.register_); });
  }
  friend Real sqrt(const Real& a) {
    return Real(Kind::sqrt, [&] { return A::sqrt(a.register_); });
  }
  /// The square root of a sum of squares. It cannot fault, which a ball around zero could not tell.
  friend Real sqrt_of_squares(const Real& a) {
    if constexpr (requires { A::sqrt_nonnegative(a.register_); }) {
      return Real(Kind::sqrt, [&] { return A::sqrt_nonnegative(a.register_); });
    } else {
      return sqrt(a);
    }
  }
  Real& operator+=(const Real& b) { return *this = *this + b; }
  Real& operator-=(const Real& b) { return *this = *this - b; }
  Real& operator*=(const Real& b) { return *this = *this * b; }
  Real& operator/=(const Real& b) { return *this = *this / b; }

  friend Test<A> operator<(const Real& a, const Real& b) {
    detail::count<A>(Kind::compare);
    return Test<A>(A::less(a.register_, b.register_));
  }
  friend Test<A> operator>(const Real& a, const Real& b) { return b < a; }
  friend Test<A> operator<=(const Real& a, const Real& b) { return !(b < a); }
  friend Test<A> operator>=(const Real& a, const Real& b) { return !(a < b); }

  /// One comparison, and no branch.
  friend Real max(const Real& a, const Real& b) {
    return Real(Kind::compare, [&] { return A::max(a.register_, b.register_); });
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

/// The machine's only constant.
template <Scalar A>
Real<A> pi() {
  return load<A>(A::pi());
}

/// A negation and a comparison.
template <Arithmetic A>
Real<A> abs(const Real<A>& x) {
  return max(x, -x);
}

}  // namespace bss
