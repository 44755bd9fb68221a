// Prints the cost model's table of nonscalar cost and depth. It runs the solver's own templates on
// numbers that carry their lineage.
#include <iostream>
#include <random>

#include "bss/arithmetic/carrying.hpp"
#include "bss/arithmetic/double.hpp"
#include "bss/arithmetic/lineage.hpp"
#include "solver/algorithm/dbp.hpp"

namespace {

using namespace smale17;
using Traced = bss::Carrying<bss::Double, bss::Lineage>;

/// Forgets how x was made.
void restart(Real<Traced>& x, bool input) {
  x = bss::load<Traced>({read_out(x).value, {.depth = 0, .input = input}});
}

Real<Traced> uniform(std::mt19937_64& random) {
  Real<Traced> x = std::ldexp(static_cast<double>(random() >> 11), -53);
  restart(x, true);
  return x;
}

Vector<Traced> unit_vector(std::mt19937_64& random, std::size_t size) {
  Vector<Traced> v(size);
  for_each_part(v, [&](Real<Traced>& x) { x = 2 * uniform(random) - 1; });
  normalise(v);
  for_each_part(v, [](Real<Traced>& x) { restart(x, true); });
  return v;
}

bss::Ledger step(const Machine<Traced>& machine, std::mt19937_64& random) {
  const Shape& shape = machine.shape;
  const auto f = unit_vector(random, shape.N());
  const auto g = unit_vector(random, shape.N());
  auto state = homotopy(machine, f, g, unit_vector(random, shape.n() + 1), Tracker::paper);
  Stepper<Traced> stepper(shape, {Model::bss, Tracker::paper, /*checked=*/true});
  stepper.begin(state);
  state.for_each_number([](Real<Traced>& x) { restart(x, true); });
  restart(state.step_scale, false);
  return bss::measure([&] { stepper.step(state); });
}

/// Of the first round, whose Q is N².
bss::Ledger floors(const Machine<Traced>& machine, std::mt19937_64& random) {
  const std::size_t N = machine.shape.N();
  const auto f = unit_vector(random, N);
  return bss::measure([&] { split(f, Real<Traced>(N * N), Model::bss); });
}

bss::Ledger sibuya_map(const Machine<Traced>& machine, std::mt19937_64& random) {
  std::vector<Real<Traced>> noise(2 * machine.shape.N() - 1);
  for (Real<Traced>& x : noise) x = uniform(random);
  return bss::measure([&] { sibuya(machine, noise); });
}

bss::Ledger kahan(const Machine<Traced>& machine, std::mt19937_64& random) {
  const std::size_t n = machine.shape.n();
  Matrix<Traced> hermitian(n, n);
  for (std::size_t i = 0; i < n; ++i)
    std::ranges::copy(unit_vector(random, n), hermitian[i].begin());
  Tridiagonal<Traced> tridiagonal(n);
  return bss::measure([&] {
    tridiagonal.reduce(hermitian);
    kahan_bound(tridiagonal);
  });
}

}  // namespace

int main() try {
  std::cout << "| Degrees | N | One step | Floor | Sibuya's map | Kahan's bound |\n"
               "|---|--:|--:|--:|--:|--:|\n";
  for (const char* degrees : {"2,2", "2,2,2", "2,2,2,2,2,2,2,2", "5,5,5,5,5", "16,16"}) {
    Machine<Traced> machine(parse_shape(degrees), Model::bss);
    for_each_part(machine.taylor, [](Real<Traced>& x) { restart(x, false); });
    std::cout << "| (" << degrees << ") | " << machine.shape.N() << " |";
    for (const auto part : {step, floors, sibuya_map, kahan}) {
      std::mt19937_64 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the table is fixed
      const bss::Ledger cost = part(machine, random);
      std::cout << ' ' << cost.total() << " / " << cost.nonscalar() << " / " << cost.depth()
                << " |";
    }
    std::cout << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
