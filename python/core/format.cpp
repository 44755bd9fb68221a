#include "python/core/format.hpp"

namespace smale17::python {

Register Format::from_double(double x) {
  Quotient q;
  mpq_set_d(q.get(), x);
  return from_rational(q.get(), 0);
}

Parts Format::complex_oracle(Oracle function, In x, In y) {
  const Register two = from_integer(2);
  if (function == Oracle::log) {
    return {div(oracle(Oracle::log, add(mul(x, x), mul(y, y))), two), argument(x, y)};
  }
  if (function == Oracle::exp) {
    const Register modulus = oracle(Oracle::exp, x);
    return {mul(modulus, oracle(Oracle::cos, y)), mul(modulus, oracle(Oracle::sin, y))};
  }
  const Register up = oracle(Oracle::exp, y);
  const Register down = oracle(Oracle::exp, neg(y));
  const Register cosh = div(add(up, down), two);
  const Register sinh = div(sub(up, down), two);
  const Register cos = oracle(Oracle::cos, x);
  const Register sin = oracle(Oracle::sin, x);
  if (function == Oracle::cos) return {mul(cos, cosh), neg(mul(sin, sinh))};
  return {mul(sin, cosh), mul(cos, sinh)};
}

Parts Format::root_of_unity(long k, long n) {
  if (4 * k % n == 0) {
    constexpr std::array kCosines{1, 0, -1, 0, 1};
    const auto quarters = static_cast<std::size_t>(4 * k / n);
    return {from_integer(kCosines[quarters]), from_integer(-kCosines[quarters + 1])};
  }
  const Register angle = mul(pi(), div(from_integer(2 * k), from_integer(n)));
  return {oracle(Oracle::cos, angle), oracle(Oracle::sin, angle)};
}

std::string digits_of(const bss::Float& x) {
  std::array<char, 48> buffer{};
  mpfr_snprintf(buffer.data(), buffer.size(), "%.17Rg", x.get());
  return buffer.data();
}

}  // namespace smale17::python
