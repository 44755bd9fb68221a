// A routine that was written for double is counted, proved, and asked for its bits.
#include <iostream>
#include <vector>

#include "bss/bss.hpp"

using real = bss::Number;  // was: using real = double;

static const real two = 2;

/// By the textbook's formula for one pass, which cancels.
real variance(const std::vector<real>& values) {
  real sum = 0;
  real squares = 0;
  for (const real& x : values) {
    sum += x;
    squares += pow(x, 2);
  }
  const real n = values.size();
  return (squares - sum * sum / n) / n;
}

real of_size(bss::Machine& /*machine*/, int n) {
  std::vector<real> values;
  for (int k = 1; k <= n; ++k) values.push_back(1e6 + sqrt(two) / k);
  return variance(values);
}

int main() try {
  const auto of_ten = [](bss::Machine& machine) { return of_size(machine, 10); };
  const bss::CostStudy study = bss::cost(of_size, {1, 2, 3, 4, 5, 6});
  const auto proof = bss::prove(of_ten);
  const bss::PrecisionStudy need = bss::precision(of_ten, 8);
  const int line = need.at(bss::float64).lost_at.value().line;
  std::cout << "operations: " << study.formula.value() << "\nproved variance: " << proof.value
            << '\n'
            << need.bits.value() << " bits give 8 digits, and most is lost on line " << line
            << '\n';
  return study.formula == "6*n + 4" && proof.ledger.total() == 64 && need.bits > 53 && line == 20
             ? 0
             : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
