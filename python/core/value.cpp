#include "python/core/value.hpp"

#include <algorithm>
#include <bit>
#include <functional>

#include "bss/floor.hpp"
#include "bss/sort.hpp"

namespace smale17::python {
namespace {

Complex as_complex(const Real& x) { return x; }
const Complex& as_complex(const Complex& z) { return z; }

Complex joined(Parts parts) {
  return {bss::load<Chosen>(std::move(parts[0])), bss::load<Chosen>(std::move(parts[1]))};
}

/// A real operand is made complex first, and pays as one.
template <class Operation>
Value promoting(const Value& a, const Value& b, Operation operation) {
  if (!is_complex(a) && !is_complex(b)) return operation(std::get<Real>(a), std::get<Real>(b));
  return std::visit(
      [&](const auto& x, const auto& y) { return operation(as_complex(x), as_complex(y)); }, a, b);
}

}  // namespace

const Real& need_real(const Value& x, const char* name) {
  if (!is_complex(x)) return std::get<Real>(x);
  throw NotReal(std::string(name) + " needs a real number, and this one is complex");
}

Value complex_of(const Value& re, const Value& im) {
  return Complex{need_real(re, "a real part"), need_real(im, "an imaginary part")};
}

Value real_part(const Value& z) { return is_complex(z) ? std::get<Complex>(z).re : z; }
Value imaginary_part(const Value& z) { return is_complex(z) ? std::get<Complex>(z).im : Real(); }

std::string digits(const Value& x) {
  if (!is_complex(x)) return Chosen::format().digits(read_out(std::get<Real>(x)));
  return '(' + digits(real_part(x)) + ", " + digits(imaginary_part(x)) + ')';
}

Value add(const Value& a, const Value& b) { return promoting(a, b, std::plus()); }
Value subtract(const Value& a, const Value& b) { return promoting(a, b, std::minus()); }

Value multiply(const Value& a, const Value& b) {
  if (is_complex(a) == is_complex(b)) return promoting(a, b, std::multiplies());
  return std::get<Real>(is_complex(a) ? b : a) * std::get<Complex>(is_complex(a) ? a : b);
}

Value divide(const Value& a, const Value& b) {
  if (is_complex(a) && !is_complex(b)) return std::get<Complex>(a) / std::get<Real>(b);
  return promoting(a, b, std::divides());
}

Value power(const Value& x, long exponent) {
  const auto one = [&] { return is_complex(x) ? Value(Complex{Real(1), {}}) : Value(Real(1)); };
  if (exponent == 0) return one();
  const unsigned long times = exponent < 0 ? 0UL - exponent : exponent;
  if (!is_complex(x)) Chosen::format().check_power(read_out(std::get<Real>(x)), times);
  Value result = x;
  for (unsigned long bit = std::bit_floor(times) / 2; bit > 0; bit /= 2) {
    result = multiply(result, result);
    if ((times & bit) != 0) result = multiply(result, x);
  }
  return exponent < 0 ? divide(one(), result) : result;
}

Value negative(const Value& x) {
  return std::visit([](const auto& y) { return Value(-y); }, x);
}

Value absolute(const Value& x) {
  return std::visit([](const auto& y) { return Value(bss::abs(y)); }, x);
}

Value conjugate(const Value& x) { return is_complex(x) ? conj(std::get<Complex>(x)) : x; }

Value square_root(const Value& x) {
  return std::visit([](const auto& y) { return Value(sqrt(y)); }, x);
}

Value floor(const Value& x) {
  const Real& y = need_real(x, "floor");
  // The floor keeps a register for each bit of the integer part.
  constexpr long kGigabyte = 8L << 30;
  const long each = Chosen::format().length(read_out(y)) + 8 * static_cast<long>(sizeof y);
  if (Chosen::format().magnitude(read_out(y)) > kGigabyte / each) {
    throw std::overflow_error("the floor of so large a number would take over 1 GB");
  }
  return bss::floor(y);
}

void sort(std::vector<Value>& values) {
  if (std::any_of(values.begin(), values.end(), is_complex)) {
    throw NotReal("complex numbers have no order");
  }
  std::vector<Real> reals;
  reals.reserve(values.size());
  for (Value& x : values) reals.push_back(std::get<Real>(std::move(x)));
  bss::sort(reals);
  std::move(reals.begin(), reals.end(), values.begin());
}

Value oracle(Oracle function, const Value& x) {
  Format& format = Chosen::format();
  const auto* z = std::get_if<Complex>(&x);
  Value result =
      z != nullptr
          ? Value(joined(format.complex_oracle(function, read_out(z->re), read_out(z->im))))
          : bss::load<Chosen>(format.oracle(function, read_out(std::get<Real>(x))));
  Turn::current().tally(function);
  return result;
}

Value root_of_unity(long k, long n) {
  Value result = joined(Chosen::format().root_of_unity(k, n));
  Turn::current().tally(Oracle::cos);
  Turn::current().tally(Oracle::sin);
  return result;
}

bool less(const Value& a, const Value& b) {
  if (is_complex(a) || is_complex(b)) {
    throw NotReal("complex numbers have no order. Compare their .real or their abs");
  }
  return static_cast<bool>(std::get<Real>(a) < std::get<Real>(b));
}

bool equal(const Value& a, const Value& b) {
  if (!is_complex(a) && !is_complex(b)) return std::get<Real>(a) == std::get<Real>(b);
  return std::visit(
      [](const auto& x, const auto& y) -> bool { return as_complex(x) == as_complex(y); }, a, b);
}

}  // namespace smale17::python
