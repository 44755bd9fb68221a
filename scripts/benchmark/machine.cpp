// Prints the CPU seconds of an elimination at 127 bits: on bss::Number, on bss::Real<bss::Mpfr>,
// and on the same with no counting.
#include <ctime>
#include <iostream>

#include "bss/bss.hpp"

namespace {

template <class real>
double seconds_of_elimination() {
  constexpr int n = 120;
  std::mt19937 random(1);
  std::vector<std::vector<real>> a(n);
  for (auto& row : a) std::generate_n(std::back_inserter(row), n, [&] { return real(random()); });
  const std::clock_t start = std::clock();
  for (int k = 0; k < n; ++k) {
    for (int i = k + 1; i < n; ++i) {
      const real factor = a[i][k] / a[k][k];
      for (int j = k + 1; j < n; ++j) a[i][j] -= factor * a[k][j];
    }
  }
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): a fault here should abort
  for (int turn = 0; turn < 25; ++turn) {
    const bss::Machine machine;
    std::cout << seconds_of_elimination<bss::Number>() << ' '
              << seconds_of_elimination<bss::Real<bss::Mpfr>>() << ' '
              << seconds_of_elimination<bss::Real<bss::Uncounted<bss::Mpfr>>>() << '\n';
  }
}
