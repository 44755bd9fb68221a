// The products of Karatsuba's multiplication of polynomials.
#include <iostream>
#include <vector>

#include "bss/bss.hpp"

using real = bss::Number;  // was: using real = double;
using Polynomial = std::vector<real>;

/// For two factors of one length, a power of two.
Polynomial karatsuba(const Polynomial& a, const Polynomial& b) {
  if (a.size() == 1) return {a[0] * b[0]};
  const std::size_t half = a.size() / 2;
  const auto middle = static_cast<std::ptrdiff_t>(half);
  Polynomial a0(a.begin(), a.begin() + middle);
  Polynomial b0(b.begin(), b.begin() + middle);
  const Polynomial low = karatsuba(a0, b0);
  const Polynomial high = karatsuba({a.begin() + middle, a.end()}, {b.begin() + middle, b.end()});
  for (std::size_t k = 0; k < half; ++k) {
    a0[k] += a[half + k];
    b0[k] += b[half + k];
  }
  const Polynomial both = karatsuba(a0, b0);

  Polynomial c = low;
  c.emplace_back(0);
  c.insert(c.end(), high.begin(), high.end());
  for (std::size_t k = 0; k < both.size(); ++k) c[half + k] += both[k] - low[k] - high[k];
  return c;
}

void of_random(bss::Machine& machine, int n) {
  Polynomial a(n);
  for (real& coefficient : a) coefficient = machine.real(machine.rng()() % 100);
  karatsuba(a, a);
}

int main() try {
  const bss::CostStudy study = bss::cost(of_random, {1, 2, 4, 8, 16, 32}, {.samples = 5});
  std::cout << "products: " << study.of("nonscalar").formula.value()
            << "\nall operations: " << study.formula.value() << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
