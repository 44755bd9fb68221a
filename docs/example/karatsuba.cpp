// Counts the operations of two ways to multiply polynomials, and asserts the cost of the faster.
#include <cmath>
#include <cstddef>
#include <iostream>
#include <vector>

#include "bss/arithmetic/double.hpp"
#include "bss/cost_check.hpp"
#include "bss/real.hpp"

namespace {

using Polynomial = std::vector<bss::Real<bss::Double>>;

const bss::Phase products("products");
const bss::Phase sums("sums");

Polynomial schoolbook(const Polynomial& a, const Polynomial& b) {
  const bss::Scope scope(products);
  Polynomial c(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) c[i + j] += a[i] * b[j];
  }
  return c;
}

/// For two factors of one length, a power of two.
Polynomial karatsuba(const Polynomial& a, const Polynomial& b) {
  if (a.size() <= 4) return schoolbook(a, b);
  const bss::Scope scope(sums);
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

}  // namespace

int main() {
  const Polynomial ones(256, 1);
  Polynomial square;
  const bss::Ledger fast = bss::measure([&] { square = karatsuba(ones, ones); });
  const bss::Ledger slow = bss::measure([&] { schoolbook(ones, ones); });
  std::cout << "schoolbook: " << slow.total() << " operations\n"
            << "Karatsuba: " << fast.total() << " operations\n";
  for (const bss::Phase phase : fast.phases()) {
    std::cout << "  " << phase.name() << ": " << fast[phase][bss::Kind::add] << " add, "
              << fast[phase][bss::Kind::mul] << " mul\n";
  }

  const auto order = [](double n) { return std::pow(n, std::log2(3)); };
  const auto square_of = [](std::size_t n) { karatsuba(Polynomial(n, 1), Polynomial(n, 1)); };
  const bss::CostCheck cheap = bss::costs_at_most(60000, [&] { square_of(256); });
  const bss::CostCheck scales = bss::grows_at_most(order, {64, 1024}, square_of);
  std::cout << cheap << '\n' << scales << '\n';
  return read_out(square[255]) == 256 && cheap && scales ? 0 : 1;
}
