// Finds one certified root of a system, and prints the bill.
#include "solver/run/solve.hpp"

#include <iostream>

#include "solver/io/read.hpp"

int main() {
  const smale17::System system = smale17::parse_equations({"x^2 + 4*y^2 - 4", "2*y^2 - x"});
  smale17::Options options;
  options.digits = 30;
  const smale17::Result result = smale17::solve(system, options);
  if (result.status != smale17::Status::solved) {
    std::cerr << result.reason << '\n';
    return 1;
  }
  for (std::size_t k = 0; k < system.variables.size(); ++k) {
    const smale17::Coordinate& value = result.certificate->root[k];
    std::cout << system.variables[k] << " = (" << value.re << ", " << value.im << ")\n";
  }
  std::cout << result.steps() << " steps, " << result.ledger().total() << " operations\n";
}
