// Boost's own algorithms on counted numbers, against closed forms.
#include <doctest/doctest.h>

#include <boost/math/quadrature/trapezoidal.hpp>
#include <boost/math/tools/roots.hpp>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_cash_karp54.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_dopri5.hpp>

#include "bss/bss.hpp"

namespace boost_test {

using bss::Number;
namespace odeint = boost::numeric::odeint;
namespace tools = boost::math::tools;
using State = std::vector<Number>;

/// The error at t = 1 of x″ = −x, whose solution is the cosine.
template <class Stepper>
Number oscillator_error(const Stepper& stepper) {
  State x{1, 0};
  const auto system = [](const State& y, State& slope, const Number& /*t*/) {
    slope[0] = y[1];
    slope[1] = -y[0];
  };
  odeint::integrate_adaptive(stepper, system, x, Number(0), Number(1), Number(0.125));
  return abs(x[0] - cos(Number(1)));
}

TEST_CASE("Odeint's controlled steppers pass a double's precision") {
  bss::Machine machine;
  const Number tolerance = 1e-19;
  using Dopri = odeint::runge_kutta_dopri5<State, Number>;
  using CashKarp = odeint::runge_kutta_cash_karp54<State, Number>;
  CHECK(oscillator_error(odeint::make_controlled<Dopri>(tolerance, tolerance)) < 1e-18);
  CHECK(oscillator_error(odeint::make_controlled<CashKarp>(tolerance, tolerance)) < 1e-18);
  CHECK(machine.ledger().oracle_calls().contains("pow"));  // of the step's control
}

TEST_CASE("a run of Odeint is proved, and takes the branches of a rounded one") {
  const auto run = [](bss::Machine&) {
    using Dopri = odeint::runge_kutta_dopri5<State, Number>;
    return oscillator_error(odeint::make_controlled<Dopri>(Number(1e-6), Number(1e-6))) < 1e-5;
  };
  const auto proof = bss::prove(run);
  CHECK(proof.value);
  bss::Machine machine;
  CHECK(run(machine));
  CHECK(machine.ledger().total() == proof.ledger.total());
}

TEST_CASE("Boost's root finders give the cube root of 2 to the machine's precision") {
  bss::Machine machine({.bits = 200});
  const auto is_root = [](const Number& x) -> bool { return abs(x - cbrt(Number(2))) < 0x1p-190; };
  const auto f = [](const Number& x) { return x * x * x - 2; };
  const auto with_slope = [&](const Number& x) { return std::pair(f(x), 3 * x * x); };
  const auto with_two = [&](const Number& x) { return std::tuple(f(x), 3 * x * x, 6 * x); };
  const Number low = 1, high = 2, guess = 1.5;
  const tools::eps_tolerance<Number> close;
  boost::uintmax_t steps = 100;
  CHECK(is_root(tools::bisect(f, low, high, close).first));
  CHECK(is_root(tools::toms748_solve(f, low, high, close, steps).first));
  steps = 100;
  CHECK(is_root(tools::bracket_and_solve_root(f, guess, high, true, close, steps).first));
  CHECK(is_root(tools::newton_raphson_iterate(with_slope, guess, low, high, 200)));
  CHECK(is_root(tools::halley_iterate(with_two, guess, low, high, 200)));
  CHECK(is_root(tools::schroder_iterate(with_two, guess, low, high, 200)));
}

TEST_CASE("Halley's method recovers from a step far out of its bracket") {
  for (const bss::FloatFormat format : {bss::float64, bss::FloatFormat(200)}) {
    bss::Machine machine({.format = format});
    const auto f = [](const Number& x) { return std::tuple(x * x * x - 2, 3 * x * x, Number(0)); };
    const Number root = tools::halley_iterate(f, Number(0.125), Number(0), Number(2), 50);
    CHECK(abs(root - cbrt(Number(2))) < 0x1p-49);
  }
}

TEST_CASE("neighbouring numbers are told as Boost tells them") {
  const bss::Machine machine({.format = bss::float64});
  const std::array near{1 - 0x1p-52, 1 - 0x1p-53, 1.0, 1 + 0x1p-52, 1 + 0x1p-51, -1.0, 0.0};
  for (const double a : near) {
    for (const double b : near) {
      CHECK((fabs(float_distance(Number(a), Number(b))) < 2) ==
            (std::fabs(boost::math::float_distance(a, b)) < 2));
    }
  }
}

TEST_CASE("Boost's constants are exact in a proof, and its errors reach the caller") {
  namespace constants = boost::math::constants;
  CHECK(bss::prove([](bss::Machine& machine) {
          return constants::pi<Number>() == machine.pi() && 3 * constants::third<Number>() == 1;
        }).value);
  const bss::Machine machine;
  const auto f = [](const Number& x) { return x * x + 1; };
  CHECK_THROWS_AS(tools::bisect(f, Number(0), Number(1), tools::eps_tolerance<Number>()),
                  boost::math::evaluation_error);
}

TEST_CASE("Boost's trapezoidal rule integrates a periodic function on each machine") {
  for (const long bits : {40, 200}) {
    bss::Machine machine({.bits = bits});
    const Number pi = machine.pi();
    const Number integral = boost::math::quadrature::trapezoidal(
        [](const Number& x) { return 1 / (5 - 4 * cos(x)); }, Number(0), 2 * pi);
    CHECK(abs(integral - 2 * pi / 3) < 64 * std::numeric_limits<Number>::epsilon());
  }
}

}  // namespace boost_test
