#include "solver/study/regress.hpp"

#include "tests/study/studies.hpp"

using namespace smale17;

TEST_CASE("a bound on the mean fails a mean, and not one long run") {
  OwnCases own;
  own.shapes = {Shape({1, 2, 2})};
  own.samples = 2;
  own.options.arithmetic = Arithmetic::hardware;
  Json measured = measure_again(plan_baseline(own));
  const auto failed = [&] { return compare_baselines(measured, measured)["failed"]; };
  CHECK(failed() == 0);
  Json& c = measured["cases"][0];
  c["steps"] = 2000000000;
  c["steps_ci95"] = {0, 9e9};  // as from one long run
  CHECK(failed() == 0);
  c["steps_ci95"] = {9e8, 11e8};
  CHECK(failed() == 1);

  measured["cases"][0] = {{"name", "2,2,2 dbp bss paper mpfr"},
                          {"status", "solved"},
                          {"rounds", 3},
                          {"steps", 2000000000},
                          {"per_step", 2000},
                          {"by_phase", Json::object()}};
  CHECK(failed() == 0);
}
