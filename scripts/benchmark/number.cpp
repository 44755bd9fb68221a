// Prints the seconds of an elimination at 127 bits, on bss::Number and on bss::Real<bss::Mpfr>.
#include <algorithm>
#include <cstdio>
#include <ctime>
#include <vector>

#include "bss/machine/machine.hpp"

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
  double chosen = 1e9;
  double fixed = 1e9;
  for (int turn = 0; turn < 9; ++turn) {
    const bss::Machine machine;
    chosen = std::min(chosen, seconds_of_elimination<bss::Number>());
    fixed = std::min(fixed, seconds_of_elimination<bss::Real<bss::Mpfr>>());
  }
  std::printf("%g %g\n", chosen, fixed);
}
