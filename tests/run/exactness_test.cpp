#include <cfenv>

#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/run/backends/opening.hpp"
#include "tests/run/checks.hpp"

using namespace smale17;

namespace {

/// Degree 1, so the Weyl coordinates are the coefficients, and the face is the 1. In round 1, Q is
/// 4, and the floor of Q·(1/2 + offset) is 2 or 1 by the offset's sign.
System beside_a_tie(const std::string& offset) {
  return parse_equations({"(1 + 0.7390851332151606416553120876738734*i)*x + (1/2" + offset +
                          ") + 0.2614972128476427837554268386086958*i"});
}

Result run(const System& system, Exactness exactness, long bits = 0) {
  Options options;
  options.algorithm = Algorithm::dbp;
  options.exactness = exactness;
  options.bits = bits;
  return solve(system, options);
}

}  // namespace

TEST_CASE("beside a floor's tie few bits take the wrong branch, and stable says where") {
  // At 40 bits these two are one input, so the first floor is wrong for exactly one of them.
  int wrong_in_round_1 = 0;
  for (const char* offset : {"- 1.234567890123456789e-20", "+ 1.234567890123456789e-20"}) {
    CAPTURE(offset);
    const System system = beside_a_tie(offset);
    const Result truth = run(system, Exactness::proved);
    REQUIRE(truth.exactness == Exactness::proved);
    const Result stable = run(system, Exactness::stable, 40);
    REQUIRE(stable.exactness == Exactness::stable);
    test::check_same_bill(stable, truth);
    CHECK_FALSE(run(system, Exactness::stable, 200).stability.value().parted);

    const auto& parted = stable.stability->parted;
    if (!parted || parted->round != 1) continue;
    ++wrong_in_round_1;
    CHECK(parted->step == 0);
    CHECK(parted->phase == "floor");
    CHECK_FALSE(run(system, Exactness::fixed, 40).ledger() == truth.ledger());
  }
  CHECK(wrong_in_round_1 == 1);
}

TEST_CASE("an exact tie in a floor is settled, on balls too") {
  const System system = beside_a_tie("");
  const Result proved = run(system, Exactness::proved);
  CHECK(proved.exactness == Exactness::proved);
  test::check_same_bill(proved, run(system, Exactness::fixed));
}

TEST_CASE("ties are found through the Weyl weights, with their signs") {
  // The Weyl coordinates are 4 − i, (1 + 3i)/√2 and −2 + i/3.
  const System system = parse_equations({"(-2 + i/3)*x^2 + (1 + 3*i)*x + 4 - i"});
  const detail::TieFinder tie(system, 4, Model::bss);
  CHECK(tie(1, 0) == Rational(-1));
  CHECK(tie(4, 0) == Rational(-2));
  CHECK_FALSE(tie(2, 0));
  CHECK_FALSE(tie(5, 0));
  CHECK(tie(3, 2) == Rational(12));
  CHECK(tie(0, 4) == Rational(8));
}

TEST_CASE("a proof that runs out of time claims nothing") {
  Options options;
  options.exactness = Exactness::proved;
  options.max_seconds = 1e-9;
  const Result result = solve(random_system(Shape({2, 2, 2, 2}), 1, 0), options);
  CHECK(result.status == Status::time_budget);
  CHECK(result.exactness == Exactness::fixed);
}

TEST_CASE("a host's rounding mode changes no run, and is given back") {
  const auto sample = [] { return run(random_system(Shape({2}), 3, 0), Exactness::proved); };
  const Result usual = sample();
  const detail::StandardArithmetic restores;
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
    std::fesetround(mode);
    mpfr_set_emin(-100);
    CHECK_FALSE(detail::StandardArithmetic::holds());
    const Result hosted = sample();
    CHECK(std::fegetround() == mode);
    CHECK(mpfr_get_emin() == -100);
    CHECK(hosted.exactness == Exactness::proved);
    CHECK(hosted.point()->text == usual.point()->text);
  }
}

TEST_CASE("doubles hand a nearly double root over to MPFR, and the bill is MPFR's") {
  const System system = parse_equations({"(x-1)^2 - 1e-18"});
  const Result doubles = solve(system, test::on(Arithmetic::hardware));
  REQUIRE(doubles.status == Status::solved);
  CHECK(doubles.rounds.back().left_doubles);
  CHECK(doubles.notes.back().find("went on in MPFR") != std::string::npos);
  test::check_same_bill(doubles, solve(system, test::on(Arithmetic::mpfr)));
}

TEST_CASE("budgets and interrupts end a run with its bill so far") {
  const System system = test::reference_system("dense-2-2.txt");
  Options options;
  options.max_steps = 100;
  const Result spent = solve(system, options);
  CHECK(spent.status == Status::step_budget);
  CHECK(spent.steps() == 100);
  CHECK(spent.ledger().total() > 100 * spent.step_cost.total());
  CHECK(spent.point() == nullptr);

  options = {};
  bool seen = false;
  options.progress = [&](const Position& at) { seen = at.steps > 0; };
  options.interrupted = [&] { return seen; };
  const Result stopped = solve(system, options);
  CHECK(stopped.status == Status::interrupted);
  CHECK(stopped.steps() > 0);
  CHECK_FALSE(stopped.certificate);
}
