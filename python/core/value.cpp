#include "python/core/value.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <functional>

#include "bss/floor.hpp"
#include "bss/sort.hpp"

namespace smale17::python {
namespace {

using bss::Complex;
using bss::Mpfr;
using bss::Rational;
using bss::Real;

template <class A>
Complex<A> as_complex(const Real<A>& x) {
  return {x, {}};
}
template <class A>
const Complex<A>& as_complex(const Complex<A>& z) {
  return z;
}

template <class T>
constexpr bool kReal = !requires(const T& z) {
  z.im;
};

/// `operation(a, b)`, on the types that they hold.
template <class Result, class Operation>
Result on_both(const Value& a, const Value& b, Operation operation) {
  const auto visitor = [&](const auto& x, const auto& y) -> Result {
    if constexpr (std::same_as<decltype(as_complex(x).re), decltype(as_complex(y).re)>) {
      return operation(x, y);
    } else {
      throw MachineError("these numbers are of two machines");
    }
  };
  return std::visit(visitor, a, b);
}

template <class Operation>
Value promoting(const Value& a, const Value& b, Operation operation) {
  return on_both<Value>(a, b, [&](const auto& x, const auto& y) {
    // Only r·z and z/r keep their real operand, so that released counts stay.
    constexpr bool left = kReal<std::decay_t<decltype(x)>>;
    constexpr bool right = kReal<std::decay_t<decltype(y)>>;
    if constexpr ((left && right) || (left && std::same_as<Operation, std::multiplies<>>) ||
                  (right && std::same_as<Operation, std::divides<>>)) {
      return operation(x, y);
    } else {
      return operation(as_complex(x), as_complex(y));
    }
  });
}

template <class Operation>
Value on_real(const Value& x, const char* name, Operation operation) {
  if (const auto* rounded = std::get_if<Real<Mpfr>>(&x)) return operation(*rounded);
  if (const auto* exact = std::get_if<Real<Rational>>(&x)) return operation(*exact);
  throw NotReal(std::string(name) + " needs a real number, and this one is complex");
}

template <class OfReal, class OfComplex>
Value on_either(const Value& x, OfReal of_real, OfComplex of_complex) {
  const auto visitor = [&]<class T>(const T& y) -> Value {
    if constexpr (kReal<T>) {
      return of_real(y);
    } else {
      return of_complex(y);
    }
  };
  return std::visit(visitor, x);
}

long length(mpz_srcptr k) { return static_cast<long>(mpz_sizeinbase(k, 2)); }

/// The bits that x takes up.
long length(const Real<Mpfr>& x) { return mpfr_get_prec(read_out(x).get()); }
long length(const Real<Rational>& x) {
  const mpq_srcptr q = read_out(x).backend().data();
  return std::max(length(mpq_numref(q)), length(mpq_denref(q)));
}

/// About the bits of its integer part.
long magnitude(const Real<Mpfr>& x) {
  return mpfr_regular_p(read_out(x).get()) ? mpfr_get_exp(read_out(x).get()) : 0;
}
long magnitude(const Real<Rational>& x) {
  const mpq_srcptr q = read_out(x).backend().data();
  return length(mpq_numref(q)) - length(mpq_denref(q));
}

[[noreturn]] void out_of_range() {
  throw std::overflow_error("the number is outside MPFR's range of exponents");
}
[[noreturn]] void too_long() {
  throw std::overflow_error("an exact number would have more than " +
                            std::to_string(kLongestRegister) + " bits");
}

void check(const Real<Mpfr>& x) {
  if (mpfr_number_p(read_out(x).get()) == 0) out_of_range();
}
void check(const Real<Rational>& x) {
  if (length(x) > kLongestRegister) too_long();
}
template <class A>
void check(const Complex<A>& z) {
  check(z.re);
  check(z.im);
}

std::string text(const Real<Mpfr>& x) {
  std::array<char, 48> buffer{};
  mpfr_snprintf(buffer.data(), buffer.size(), "%.17Rg", read_out(x).get());
  return buffer.data();
}
std::string text(const Real<Rational>& x) {
  if (length(x) <= 128) return read_out(x).str();
  const Mpfr::Precision precision(64);
  return "about " + text(bss::load<Mpfr>(Mpfr::from_rational(read_out(x).backend().data())));
}
template <class A>
std::string text(const Complex<A>& z) {
  return '(' + text(z.re) + ", " + text(z.im) + ')';
}

template <class A>
void sort_as(std::vector<Value>& values) {
  std::vector<Real<A>> reals;
  reals.reserve(values.size());
  for (Value& x : values) reals.push_back(std::get<Real<A>>(std::move(x)));
  bss::sort(reals);
  std::move(reals.begin(), reals.end(), values.begin());
}

}  // namespace

Value literal(const Machine& machine, long k) {
  return machine.exact() ? Value(Real<Rational>(k)) : Value(Real<Mpfr>(k));
}

Value loaded(const Machine& machine, mpq_srcptr q, long exponent) {
  if (machine.exact()) {
    if (std::abs(exponent) > kLongestRegister) too_long();
    Rational::Register x = Rational::from_rational(q);
    (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(x.backend().data(), x.backend().data(),
                                                 std::abs(exponent));
    return bss::load<Rational>(std::move(x));
  }
  bss::Float x = Mpfr::from_rational(q);
  if (mpfr_mul_2si(x.get(), x.get(), exponent, MPFR_RNDN) != 0) out_of_range();
  return bss::load<Mpfr>(std::move(x));
}

Value pi(const Machine& machine) {
  return machine.exact() ? Value(bss::pi<Rational>()) : Value(bss::pi<Mpfr>());
}

Value complex_of(const Value& re, const Value& im) {
  if (is_complex(im)) throw NotReal("an imaginary part must be real");
  return on_real(re, "a real part", [&]<class A>(const Real<A>& x) {
    return Complex<A>{x, std::get<Real<A>>(im)};
  });
}

Value real_part(const Value& z) {
  return std::visit([](const auto& w) { return Value(as_complex(w).re); }, z);
}

Value imaginary_part(const Value& z) {
  return std::visit([](const auto& w) { return Value(as_complex(w).im); }, z);
}

std::string digits(const Value& x) {
  return std::visit([](const auto& y) { return text(y); }, x);
}

Value add(const Value& a, const Value& b) { return promoting(a, b, std::plus()); }
Value subtract(const Value& a, const Value& b) { return promoting(a, b, std::minus()); }
Value divide(const Value& a, const Value& b) { return promoting(a, b, std::divides()); }
Value multiply(const Value& a, const Value& b) {
  if (is_complex(a) && !is_complex(b)) return multiply(b, a);
  return promoting(a, b, std::multiplies());
}

Value power(const Value& x, long exponent) {
  const auto one = [&] {
    return on_either(
        x, []<class A>(const Real<A>&) { return Real<A>(1); },
        []<class A>(const Complex<A>&) {
          return Complex<A>{1, {}};
        });
  };
  if (exponent == 0) return one();
  const unsigned long times = exponent < 0 ? 0UL - exponent : exponent;
  if (const auto* exact = std::get_if<Real<Rational>>(&x)) {
    if (static_cast<unsigned long>(length(*exact) - 1) > kLongestRegister / times) too_long();
  }
  Value result = x;
  for (unsigned long bit = std::bit_floor(times) / 2; bit > 0; bit /= 2) {
    result = multiply(result, result);
    if ((times & bit) != 0) result = multiply(result, x);
    check_size(result);
  }
  return exponent < 0 ? divide(one(), result) : result;
}

Value negative(const Value& x) {
  return std::visit([](const auto& y) { return Value(-y); }, x);
}

Value absolute(const Value& x) {
  return on_either(
      x, [](const auto& y) { return bss::abs(y); },
      [](const auto& z) { return sqrt(abs_squared(z)); });
}

Value conjugate(const Value& x) {
  return on_either(x, std::identity(), [](const auto& z) { return conj(z); });
}

Value square_root(const Value& x) {
  return on_real(x, "sqrt", [](const auto& y) { return sqrt(y); });
}

Value floor(const Value& x) {
  return on_real(x, "floor", [](const auto& y) {
    // The floor keeps a register for each bit of the integer part.
    constexpr long kGigabyte = 8L << 30;
    if (magnitude(y) > kGigabyte / (length(y) + 8 * static_cast<long>(sizeof y))) {
      throw std::overflow_error("the floor of so large a number would take over 1 GB");
    }
    return bss::floor(y);
  });
}

void sort(std::vector<Value>& values) {
  if (std::any_of(values.begin(), values.end(), is_complex)) {
    throw NotReal("complex numbers have no order");
  }
  if (values.empty()) return;
  std::holds_alternative<Real<Mpfr>>(values[0]) ? sort_as<Mpfr>(values) : sort_as<Rational>(values);
}

bool less(const Value& a, const Value& b) {
  return on_both<bool>(a, b, []<class X, class Y>(const X& x, const Y& y) -> bool {
    if constexpr (kReal<X> && kReal<Y>) {
      return static_cast<bool>(x < y);
    } else {
      throw NotReal("complex numbers have no order");
    }
  });
}

bool equal(const Value& a, const Value& b) {
  const auto same = [](const auto& x, const auto& y) { return (x <= y) & (x >= y); };
  return on_both<bool>(a, b, [&]<class X, class Y>(const X& x, const Y& y) {
    if constexpr (kReal<X> && kReal<Y>) {
      return static_cast<bool>(same(x, y));
    } else {
      const auto& z = as_complex(x);
      const auto& w = as_complex(y);
      return static_cast<bool>(same(z.re, w.re) & same(z.im, w.im));
    }
  });
}

void check_size(const Value& x) {
  std::visit([](const auto& y) { check(y); }, x);
}

}  // namespace smale17::python
