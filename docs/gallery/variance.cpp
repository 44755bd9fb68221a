// What the one-pass formula for a variance costs, and the bits that it loses.
#include <iomanip>
#include <iostream>
#include <vector>

#include "bss/bss.hpp"

using real = bss::Number;  // was: using real = double;

static const real two = 2;

real variance(const std::vector<real>& values) {
  real sum = 0;
  real squares = 0;
  for (const real& x : values) {
    sum += x;
    squares += x * x;
  }
  const real n = values.size();
  return (squares - sum * sum / n) / n;
}

/// Of n values whose spread is near 1.
real around(bss::Machine& machine, double mean, int n) {
  std::vector<real> values(n);
  for (real& x : values) x = mean + sqrt(two) * (machine.rng()() % 1000) / 400;
  return variance(values);
}

int main() try {
  const auto of_size = [](bss::Machine& machine, int n) { return around(machine, 1e6, n); };
  const auto of_mean = [](bss::Machine& machine, double mean) { return around(machine, mean, 10); };
  const auto one = [](bss::Machine& machine) { return around(machine, 1e6, 10); };
  const bss::LineFit line =
      bss::bits(of_mean, {1e2, 1e4, 1e6, 1e8, 1e10}, 8, {.names = {"mean"}}).fit("log2(mean)");
  std::cout << std::fixed << std::setprecision(2)
            << "operations: " << bss::cost(of_size, {1, 2, 3, 4, 5, 6}).formula.value()
            << "\nproved at n = 10: " << bss::prove(one).ledger.total() << "\nslope: " << line.slope
            << " (" << line.low << " to " << line.high << ")\nmost is lost on line "
            << bss::precision(one, 8).at(bss::float64).lost_at.value().line << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
