// The numbers of MPFR, MPC, GMP and Boost.Multiprecision, into the machine and out of it.
//
//   bss::Complex<bss::Mpfr> z = bss::load<bss::Mpfr>(some_mpc_t);
//   bss::read_out(z * z, some_mpc_complex);
//
// Nothing is ever rounded here. A register takes all the bits of its source, and a target is
// widened to those of the register. Where that cannot be, std::domain_error is thrown.
#pragma once

#include <mpc.h>

#include "bss/arithmetic/mpfr.hpp"
#include "bss/core/complex.hpp"

namespace bss {
namespace detail {

/// Boost's numbers are told by their form, so that this header needs none of Boost's.
template <class T>
concept BoostNumber = requires(const T& x) {
  x.backend().data();
};

/// The C object of x.
template <class T>
auto* handle(T& x) {
  if constexpr (BoostNumber<T>) {
    return &x.backend().data()[0];
  } else {
    return &x[0];
  }
}

template <class T, class Pointer>
concept Holds = (BoostNumber<T> || std::is_pointer_v<std::decay_t<T>>)&&requires(T& x) {
  { handle(x) } -> std::convertible_to<Pointer>;
};

/// False for a type such as mpfr_float_50.
template <class T>
constexpr bool may_widen() {
  if constexpr (BoostNumber<T>) {
    return std::numeric_limits<typename T::value_type>::digits == std::numeric_limits<int>::max();
  } else {
    return true;
  }
}

// Each gives the same number in another form, or throws.
Float exact_float(mpfr_srcptr x);
Float exact_float(mpq_srcptr q);
Float exact_float(double x);
double exact_double(const Float& x);
void set_exactly(mpq_ptr target, mpq_srcptr q);
void set_exactly(mpq_ptr target, mpfr_srcptr x);
void set_exactly(mpfr_ptr target, const Float& x, bool widen);
void set_exactly(mpc_ptr target, const Float& re, const Float& im, bool widen);

template <Scalar A, class Source>
Real<A> load_exactly(Source source) {
  using Register = typename A::Register;
  if constexpr (std::same_as<Register, Float>) {
    return bss::load<A>(exact_float(source));
  } else if constexpr (std::same_as<Register, double>) {
    return bss::load<A>(exact_double(exact_float(source)));
  } else if constexpr (Holds<Register, mpq_ptr>) {
    Register q;
    set_exactly(handle(q), source);
    return bss::load<A>(std::move(q));
  } else {
    return bss::load<A>(A::around(exact_float(source), Float()));
  }
}

/// A ball is not one number, so it has no such form.
template <Scalar A>
Float float_of(const Real<A>& x) {
  if constexpr (std::same_as<typename A::Register, Float>) {
    return exact_float(read_out(x).get());
  } else if constexpr (std::same_as<typename A::Register, double>) {
    return exact_float(read_out(x));
  } else {
    return exact_float(handle(read_out(x)));
  }
}

}  // namespace detail

/// From mpfr_t, mpq_t, mpfr_float or mpq_rational. Only Rational holds a number such as 1/3.
template <Scalar A, class T>
requires(!std::same_as<T, typename A::Register> &&
         (detail::Holds<const T, mpfr_srcptr> ||
          detail::Holds<const T, mpq_srcptr>)) Real<A> load(const T& x) {
  return detail::load_exactly<A>(detail::handle(x));
}

/// From mpc_t or mpc_complex.
template <Scalar A, class T>
requires detail::Holds<const T, mpc_srcptr> Complex<A> load(const T& z) {
  const mpc_srcptr parts = detail::handle(z);
  return {detail::load_exactly<A, mpfr_srcptr>(mpc_realref(parts)),
          detail::load_exactly<A, mpfr_srcptr>(mpc_imagref(parts))};
}

/// Into mpfr_t or mpfr_float.
template <Scalar A, detail::Holds<mpfr_ptr> T>
void read_out(const Real<A>& x, T& target) {
  detail::set_exactly(detail::handle(target), detail::float_of(x), detail::may_widen<T>());
}

/// Into mpq_t or mpq_rational.
template <Scalar A, detail::Holds<mpq_ptr> T>
void read_out(const Real<A>& x, T& target) {
  if constexpr (detail::Holds<typename A::Register, mpq_ptr>) {
    detail::set_exactly(detail::handle(target), detail::handle(read_out(x)));
  } else {
    detail::set_exactly(detail::handle(target), detail::float_of(x).get());
  }
}

/// Into mpc_t or mpc_complex.
template <Scalar A, detail::Holds<mpc_ptr> T>
void read_out(const Complex<A>& z, T& target) {
  detail::set_exactly(detail::handle(target), detail::float_of(z.re), detail::float_of(z.im),
                      detail::may_widen<T>());
}

}  // namespace bss
