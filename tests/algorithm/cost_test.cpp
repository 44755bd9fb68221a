// The orders of the paper's section 2.5, as counts.
#include <doctest/doctest.h>

#include "bss/arithmetic/lanes.hpp"
#include "bss/instruments/cost_check.hpp"
#include "tests/algorithm/samples.hpp"

using namespace smale17;
using bss::Double;

namespace {

using Degrees = std::vector<int>;

bss::Ledger step_cost(const Shape& shape, Rule rule, std::uint64_t seed = 1) {
  std::mt19937_64 random(seed);
  const Machine<Double> machine(shape, rule.model);
  const auto g = test::random_unit(random, shape.N());
  const auto z = test::random_unit(random, shape.n() + 1);
  Homotopy<Double> state =
      homotopy(machine, test::random_unit(random, shape.N()), g, z, rule.tracker);
  Stepper<Double> stepper(shape, rule);
  stepper.begin(state);
  return bss::measure([&] { stepper.step(state); });
}

void check_step(const Degrees& degrees, std::uint64_t constant) {
  const Shape shape(degrees);
  const std::uint64_t unit = shape.N() + shape.n() * shape.n() * shape.n();
  CAPTURE(shape.name());
  for (const Tracker tracker : {Tracker::paper, Tracker::condition}) {
    CAPTURE(static_cast<int>(tracker));
    CHECK(step_cost(shape, {Model::bss, tracker}).total() <= constant * unit);
  }
}

/// Shapes that grow tenfold in N or more: in the degree, in n, and in both.
const std::vector<std::array<Degrees, 2>>& tenfold() {
  static const std::vector<std::array<Degrees, 2>> pairs{{{{29}, {299}}},
                                                         {{{6, 6}, {23, 23}}},
                                                         {{Degrees(4, 2), Degrees(10, 2)}},
                                                         {{Degrees(7, 1), Degrees(24, 1)}},
                                                         {{{3, 3, 3}, {5, 5, 5, 5, 2}}},
                                                         {{{1, 1, 1, 3}, {1, 1, 1, 9}}}};
  return pairs;
}

/// `block` gets a machine and a point of the sphere, neither of which it is charged for.
void check_order(double (*order)(double),
                 const std::function<void(const Machine<Double>&, const Vector<Double>&)>& block) {
  std::mt19937_64 random(2);
  for (const auto& pair : tenfold()) {
    const Machine<Double> small(Shape(pair[0]), Model::bss);
    const Machine<Double> large(Shape(pair[1]), Model::bss);
    CAPTURE(large.shape.name());
    REQUIRE(large.shape.N() >= 10 * small.shape.N());
    CHECK(bss::grows_at_most(order, {small.shape.N(), large.shape.N()}, [&](std::size_t N) {
      block(N == small.shape.N() ? small : large, test::random_unit(random, N));
    }));
  }
}

double n_log_n(double N) { return N * std::log(N); }

}  // namespace

TEST_CASE("a step takes at most 60 (N + n³) on linear and quadratic systems with n ≥ 3") {
  for (const std::size_t n : {3, 4, 5, 6, 8, 12, 20, 30}) {
    for (const std::size_t quadrics : {std::size_t{0}, std::size_t{1}, n / 2, n}) {
      Degrees degrees(n, 1);
      std::fill_n(degrees.begin(), quadrics, 2);
      check_step(degrees, 60);
    }
  }
}

TEST_CASE("a step takes at most 130 (N + n³) on every shape") {
  for (int d = 1; d <= 12; ++d) {
    check_step({d}, 130);
    for (int e = 1; e <= d; ++e) check_step({d, e}, 130);
    check_step({d, d, d}, 130);
    check_step({1, d, 1}, 130);
  }
  for (const Degrees& degrees : std::vector<Degrees>{{50},
                                                     {200},
                                                     {1000},
                                                     {16, 16},
                                                     {1, 100},
                                                     {100, 100},
                                                     {1, 1, 40},
                                                     {1, 1, 1, 7},
                                                     {1, 1, 1, 1, 1, 1, 1, 8},
                                                     {5, 5, 5, 5, 5},
                                                     Degrees(10, 3)}) {
    check_step(degrees, 130);
  }
}

TEST_CASE("a step costs the same on any data and on lanes, and lies in four phases") {
  for (const char* name : {"1", "4", "2,3", "1,2,2,3"}) {
    const Shape shape = parse_shape(name);
    for (const Model model : {Model::bss, Model::ideal}) {
      for (const Tracker tracker : {Tracker::paper, Tracker::condition}) {
        const Rule rule{model, tracker};
        const bss::Ledger cost = step_cost(shape, rule);
        CHECK(step_cost(shape, rule, 2) == cost);
        CHECK(cost.phases() == std::vector(phase::all.begin() + 4, phase::all.end()));
        auto zeros = Homotopy<bss::Lanes<2>>::blank(shape);
        Stepper<bss::Lanes<2>> stepper(shape, rule);
        CHECK(bss::measure([&] { stepper.step(zeros); }) == cost);
      }
    }
  }
}

TEST_CASE("the setup takes O(N)") {
  check_order([](double N) { return N; },
              [](const Machine<Double>& machine, const Vector<Double>& /*u*/) {
                std::mt19937_64 random(3);
                Machine<Double>(machine.shape, Model::bss)
                    .input(test::random_system(random, machine.shape));
              });
}

TEST_CASE("the truncation takes O(N log Q)") {
  check_order([](double N) { return N; },
              [](const Machine<Double>& /*machine*/, const Vector<Double>& u) {
                split(u, Real<Double>(1000000), Model::bss);
              });
  std::mt19937_64 random(4);
  const auto u = test::random_unit(random, 30);
  CHECK(bss::grows_at_most([](double bits) { return bits; }, {40, 400},
                           [&](std::size_t bits) {
                             split(u, bss::load<Double>(std::ldexp(1, static_cast<int>(bits))),
                                   Model::bss);
                           }));
}

TEST_CASE("Sibuya's map takes O(N log N), on sorted noise too") {
  for (const int order : {0, 1, -1}) {
    check_order(n_log_n, [&](const Machine<Double>& machine, const Vector<Double>& /*u*/) {
      std::mt19937_64 random(5);
      auto noise = test::random_noise<Double>(random, machine.shape);
      std::stable_sort(noise.begin(), noise.end(), [&](const auto& a, const auto& b) {
        return order * read_out(a) < order * read_out(b);
      });
      sibuya(machine, noise);
    });
  }
}

TEST_CASE("the start pair takes O(N²)") {
  check_order([](double N) { return N * N; },
              [](const Machine<Double>& machine, const Vector<Double>& u) {
                CHECK(start_pair(machine, u).has_value());
              });
}
