// The C++ half of both_test.py. It prints the price of each operation, and then what the
// instruments say of one algorithm, with each line counted from the algorithm's first.
#include <iostream>

#include "bss/bss.hpp"

namespace {

using real = bss::Number;

void print_prices() {
  const bss::Machine machine;
  const real x = 4, y = 3;
  const bss::ComplexNumber z(3, 4), w(1, 2);
  // NOLINTNEXTLINE(bugprone-macro-parentheses)
#define PRICE(...) \
  std::cout << #__VA_ARGS__ << ';' << bss::measure([&] { return __VA_ARGS__; }).total() << '\n';
  // clang-format off
  PRICE(x + y) PRICE(x - y) PRICE(-x) PRICE(x * y) PRICE(x / y) PRICE(sqrt(x)) PRICE(x < y)
  PRICE(x >= y) PRICE(max(x, y)) PRICE(pow(x, 0.5)) PRICE(x == y) PRICE(x != y) PRICE(abs(x))
  PRICE(fma(x, y, y)) PRICE(pow(x, 5)) PRICE(pow(x, -2)) PRICE(pow(x, 2.0)) PRICE(floor(x))
  PRICE(exp(x)) PRICE(atan2(x, y)) PRICE(pow(x, y)) PRICE(exp(z)) PRICE(z + w) PRICE(-z) PRICE(z * x)
  PRICE(z / x) PRICE(x - z) PRICE(abs(z)) PRICE(z == w) PRICE(z * w) PRICE(z / w) PRICE(sqrt(z))
  PRICE(z + x) PRICE(z - x) PRICE(x / z) PRICE(pow(z, -1))
  // clang-format on
}

const int kFirstLine = __LINE__ + 1;
real algorithm(bss::Machine& machine, int n) {
  const real b = machine.real("100000.1");
  real sum = 0;
  for (int k = 1; k <= n; ++k) {
    const real root = sqrt(b * b + k);
    sum += abs(b - root) * exp(1 / b);
  }
  const auto phase = machine.phase("end");
  return sum + 1 > 1 ? sum / 3 : -sum / 3;
}

}  // namespace

int main() try {
  print_prices();
  const auto of_five = [](bss::Machine& machine) { return algorithm(machine, 5); };
  const bss::Ledger ledger = bss::prove(of_five, {.lines = true}).ledger;
  std::cout << "ledger;" << ledger.total() << ' ' << ledger[bss::Phase("end")].total() << ' '
            << ledger.flops() << ' ' << ledger.nonscalar() << ' ' << ledger.depth() << ' '
            << ledger.oracle_calls()["exp"] << "\nlines;";
  for (const auto& [place, count] : ledger.by_line())
    std::cout << place.line - kFirstLine << ' ' << count << ' ';
  const bss::PrecisionStudy need = bss::precision(of_five, 8);
  std::cout << "\nbits;" << need.bits.value() << ' ' << need.checked_to << ' '
            << need.at(bss::float64).lost_at.value().line - kFirstLine << ' '
            << need.at(bss::float32).parted_at.value().line - kFirstLine;
  const bss::CostStudy study = bss::cost(algorithm, {1, 2, 3, 4, 5});
  std::cout << "\nformula;" << study.formula.value() << ' ' << study.note << "\nverdicts;"
            << name(study.against("9*n + 3").verdict) << ' '
            << name(study.against("9*n + 2").verdict) << '\n';
  // A form feed comes before each text.
  const auto third = [](bss::Machine& machine, int n) { return machine.real(n) / 3; };
  const auto of_one = [](bss::Machine& machine) {
    return std::pair(sqrt(machine.real(2)), machine.complex(0.5, -2));
  };
  std::cout << std::scientific << std::hex << '\f' << bss::prove(of_five).ledger << '\f' << study
            << '\f' << study.of("mul").against("n + 1") << '\f'
            << bss::prove(of_one, {.digits = 30}) << '\f' << need << '\f' << need.at(200) << '\f'
            << bss::errors(third, {1, 2}, {.samples = 2}) << '\f'
            << bss::bits(third, {1}, 5, {.samples = 3});
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
