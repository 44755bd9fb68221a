// The C++ half of priced_test.py. Each line of its input names a machine, an operation and four
// operands, and it prints the operation's value and ledger. With no input it lists the operations.
#include <iostream>

#include "bss/bss.hpp"

namespace {

using bss::ComplexNumber;
using bss::Number;

struct Operands {
  Number x, y;
  ComplexNumber z, w;
};

std::string written(const Number& x) {
  mpq_class q;
  const long exponent = exact_value(x, q.get_mpq_t());
  (exponent < 0 ? mpq_div_2exp : mpq_mul_2exp)(q.get_mpq_t(), q.get_mpq_t(), std::abs(exponent));
  return q.get_str();
}
std::string written(const ComplexNumber& z) { return written(z.re) + ' ' + written(z.im); }
std::string written(long k) { return std::to_string(k); }

// clang-format off
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define PRICED(...) {#__VA_ARGS__, [](const Operands& given) { [[maybe_unused]] const Number &x = given.x, &y = given.y; [[maybe_unused]] const ComplexNumber &z = given.z, &w = given.w; [[maybe_unused]] Number whole; [[maybe_unused]] int e = 0; return written(__VA_ARGS__); }}
#define ON_BOTH(name) PRICED(name(x)), PRICED(name(z))
const std::map<std::string, std::string (*)(const Operands&)> kOperations{
    PRICED(x + y), PRICED(x - y), PRICED(-x), PRICED(x * y), PRICED(x / y), PRICED(x < y),
    PRICED(x <= y), PRICED(x > y), PRICED(x >= y), PRICED(x == y), PRICED(x != y), PRICED(x * 0.1),
    PRICED(z + w), PRICED(z - w), PRICED(-z), PRICED(z * w), PRICED(z / w), PRICED(z == w),
    PRICED(z + x), PRICED(x + z), PRICED(z - x), PRICED(x - z), PRICED(z * x), PRICED(x * z),
    PRICED(z / x), PRICED(x / z), PRICED(1 / z), PRICED(z + 1), PRICED(z == x), PRICED(conj(z)),
    PRICED(pow(x, 5)), PRICED(pow(x, -2)), PRICED(pow(x, 2.0)), PRICED(pow(x, 1.5)),
    PRICED(pow(x, y)), PRICED(pow(2, x)), PRICED(pow(z, 3)), PRICED(pow(z, -1)), PRICED(pow(z, w)),
    PRICED(pow(z, x)), PRICED(pow(x, z)), PRICED(arg(z)), PRICED(polar(x, y)),
    ON_BOTH(abs), ON_BOTH(sqrt), ON_BOTH(exp), ON_BOTH(log), ON_BOTH(log10), ON_BOTH(cos),
    ON_BOTH(sin), ON_BOTH(tan), ON_BOTH(acos), ON_BOTH(asin), ON_BOTH(atan), ON_BOTH(cosh),
    ON_BOTH(sinh), ON_BOTH(tanh), ON_BOTH(acosh), ON_BOTH(asinh), ON_BOTH(atanh),
    PRICED(exp2(x)), PRICED(expm1(x)), PRICED(log2(x)), PRICED(log1p(x)), PRICED(cbrt(x)),
    PRICED(atan2(x, y)), PRICED(fabs(x)), PRICED(fma(x, y, x)), PRICED(copysign(x, y)),
    PRICED(hypot(x, y)), PRICED(hypot(x, y, x)), PRICED(fmax(x, y)), PRICED(fmin(x, y)),
    PRICED(signbit(x)), PRICED(isfinite(x)), PRICED(ldexp(x, 5)), PRICED(ldexp(x, -25)),
    PRICED(floor(x)), PRICED(ceil(x)), PRICED(trunc(x)), PRICED(rint(x)), PRICED(lrint(x)),
    PRICED(static_cast<long>(x)), PRICED(fmod(x, y)),
    PRICED(remainder(x, y)), PRICED(modf(x, &whole)), PRICED(frexp(x, &e))};
// clang-format on

}  // namespace

int main() try {
  bool has_input = false;
  for (std::string operation; std::getline(std::cin >> std::ws, operation, ';'); has_input = true) {
    long bits = 0, emax = 0;
    int rounding = 0;
    std::array<std::string, 4> texts;
    std::cin >> bits >> emax >> rounding >> texts[0] >> texts[1] >> texts[2] >> texts[3];
    bss::Machine machine({.format = bss::FloatFormat(bits, emax),
                          .rounding = static_cast<bss::Rounding>(rounding),
                          .strict = true});
    const Number x = machine.real(texts[0]), y = machine.real(texts[1]);
    const Number u = machine.real(texts[2]), v = machine.real(texts[3]);
    try {
      std::cout << kOperations.at(operation)({x, y, {u, v}, {y, u}}) << ';';
    } catch (const bss::Fault&) {
      std::cout << "fault;";
    }
    const bss::Ledger& ledger = machine.ledger();
    for (const bss::Kind kind : bss::kOperations) std::cout << ledger.by_kind()[kind] << ' ';
    std::cout << ledger.flops() << ' ' << ledger.nonscalar() << ' ' << ledger.depth();
    for (const auto& called : ledger.oracle_calls())
      std::cout << ' ' << called.first << called.second;
    std::cout << '\n';
  }
  for (const auto& entry : kOperations) std::cout << (has_input ? "" : entry.first + '\n');
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
