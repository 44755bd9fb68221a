// A step rule or a start of one's own.
#include <cmath>
#include <stdexcept>

#include "solver/algorithm/starts/all.hpp"
#include "solver/io/read.hpp"
#include "tests/run/checks.hpp"

using namespace smale17;

namespace {

struct Scaled {
  std::string name = "scaled";
  int constant = 101;
  template <class A>
  Real<A> step_rule(const StepAt<A>& at) const {
    return 1 / (constant * at.D_3_2) / at.mu2;
  }
};

/// The good pair at another scale, with its point moved by `shift`.
struct Shifted {
  std::string name = "shifted";
  double shift = 0;
  template <class A>
  StartPair<A> start(const Machine<A>& machine) const {
    StartPair<A> pair = good_pair(machine);
    pair.eta[0].re = 5;
    pair.eta[1].re = shift;
    return pair;
  }
};

struct Throwing {
  std::string name = "throwing";
  template <class A>
  Real<A> step_rule(const StepAt<A>& at) const {
    if (at.t > 0.5) throw std::domain_error("halfway");
    return 1 / (101 * at.D_3_2 * at.mu2);
  }
};

Result solve_with(auto own, const System& system, Options options = {}) {
  options.variant = variant_of(own);
  return solve(system, options);
}

}  // namespace

TEST_CASE(
    "the paper's rule as a variant takes the built-in steps, and pays for its own operations") {
  for (const char* degrees : {"3", "1,2"}) {
    const System system = random_system(parse_shape(degrees), 4, 0);
    const Result built_in = solve(system), own = solve_with(Scaled(), system);
    REQUIRE(own.status == Status::solved);
    CHECK(own.variant == "scaled");
    CHECK(own.tracker == Tracker::own);
    CHECK(own.steps() == built_in.steps());
    CHECK(own.point()->text == built_in.point()->text);
    // The built-in rule divides once a step, and finds 1/(101 D^{3/2}) once a round.
    CHECK(own.step_cost.total() == built_in.step_cost.total() + 2);
    CHECK(own.ledger().total() == built_in.ledger().total() + 2 * own.steps());
  }
}

TEST_CASE("a bolder rule takes fewer steps, also in a search") {
  const System system = parse_equations({"x^2 + y^2 - 5", "x*y - 2"});
  const Result usual = solve_with(Scaled(), system), bold = solve_with(Scaled{"bold", 20}, system);
  CHECK(bold.status == Status::solved);
  CHECK(bold.algorithm == Algorithm::bp);
  const double ratio = static_cast<double>(usual.rounds.back().steps) /
                       static_cast<double>(bold.rounds.back().steps);
  CHECK(std::abs(ratio / (101.0 / 20) - 1) < 0.01);
}

TEST_CASE("a start of one's own is brought to norm 1, and refused if its point is no root") {
  const System system = random_system(Shape({1, 2}), 4, 0);
  const Result own = solve_with(Shifted(), system);
  REQUIRE(own.status == Status::solved);
  CHECK(own.algorithm == Algorithm::own);
  const bss::Mpfr::Precision precision(200);
  const Machine<bss::Mpfr> machine(system.shape, Model::bss);
  const auto pair = good_pair(machine);
  CHECK(own.steps() == hc(machine, machine.input(system), pair.g, pair.eta).steps);

  CHECK(solve_with(Shifted{"in doubles", 1e-15}, system).steps() == own.steps());
  CHECK_THROWS_WITH_AS(solve_with(Shifted{"wrong", 1e-6}, system), doctest::Contains("not a root"),
                       InputError);
}

TEST_CASE("what a variant throws reaches the caller, from any thread") {
  Options options;
  options.threads = 2;
  CHECK_THROWS_AS(solve_with(Throwing(), random_system(Shape({2}), 1, 0)), std::domain_error);
  CHECK_THROWS_AS(solve_with(Throwing(), parse_equations({"x^2 - 2"}), options), std::domain_error);
  CHECK_THROWS_WITH_AS(solve_with(Scaled{"backward", -101}, random_system(Shape({2}), 1, 0)),
                       doctest::Contains("not positive"), InputError);
}

TEST_CASE("a variant is refused beside a choice that it would override") {
  const System system = random_system(Shape({2}), 1, 0);
  Options tracked, started, proved;
  tracked.tracker = Tracker::condition;
  started.algorithm = Algorithm::total;
  proved.exactness = Exactness::proved;
  CHECK_THROWS_AS(solve_with(Scaled(), system, tracked), InputError);
  CHECK_THROWS_AS(solve_with(Shifted(), system, started), InputError);
  CHECK_THROWS_AS(solve_with(Scaled(), system, proved), InputError);
  CHECK(solve_with(Scaled(), system, started).status == Status::solved);
  CHECK(solve_with(Shifted(), system, tracked).status == Status::solved);
}

TEST_CASE("solve takes the rounds and the steps of dbp(), and has its ledger by phase and kind") {
  for (const Model model : {Model::bss, Model::ideal}) {
    for (const Tracker tracker : {Tracker::paper, Tracker::condition}) {
      INFO(name(model), " ", name(tracker));
      const System system = random_system(Shape({1, 2}), 9, 0);
      const bss::Mpfr::Precision precision(300);
      std::vector<Outcome<bss::Mpfr>> rounds;
      const bss::Ledger ledger = bss::measure([&] {
        const Machine<bss::Mpfr> machine(system.shape, model);
        rounds = dbp(machine, machine.input(system), tracker);
      });
      for (const Arithmetic arithmetic : {Arithmetic::mpfr, Arithmetic::hardware}) {
        Options options = test::on(arithmetic);
        options.model = model;
        options.tracker = tracker;
        const Result result = solve(system, options);
        REQUIRE(rounds.size() == result.rounds.size());
        for (std::size_t k = 0; k < rounds.size(); ++k)
          CHECK(rounds[k].steps == result.rounds[k].steps);
        CHECK(result.ledger() == ledger);
      }
    }
  }
}
