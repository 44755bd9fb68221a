#include <cmath>

#include "solver/run/random.hpp"
#include "solver/run/solve.hpp"
#include "solver/study/audit/verdict.hpp"
#include "tests/study/studies.hpp"

using namespace smale17;
using namespace smale17::detail;

TEST_CASE("the interval of a mean holds the truth on a law with no variance") {
  auto random = random_stream(Stream::audit, 1, 0);
  for (int repetition = 0; repetition < 50; ++repetition) {
    Mean mean;  // Pareto with the tail of μ², and mean 2
    for (std::uint64_t k = 0; k < 500; ++k) mean.add(k, 1 / std::sqrt(1 - uniform(random)));
    REQUIRE(mean.interval());
    CHECK(mean.interval()->low < 2);
    CHECK(mean.interval()->high > 2);
  }
}

TEST_CASE("the test of uniformity passes uniform values and fails their squares") {
  auto random = random_stream(Stream::audit, 2, 0);
  Uniformity plain;
  Uniformity squared;
  for (int k = 0; k < 2000; ++k) {
    const double u = uniform(random);
    plain.add(u);
    squared.add(u * u);
  }
  CHECK(plain.distance() < plain.margin());
  CHECK(squared.distance() == doctest::Approx(0.25).epsilon(0.03));
  CHECK(squared.distance() > squared.margin());
}

TEST_CASE("proportions, quantiles and fits have their closed forms") {
  CHECK(proportion_interval(0, 10, 0.05).high == doctest::Approx(1 - std::pow(0.025, 0.1)));
  Histogram law;
  for (long k = 1; k <= 100; ++k) law[k] = 1;
  const Quantile median = quantile(law, 100, 0.5);
  CHECK(median.value == 50);
  CHECK(median.low == 40);
  CHECK(median.high == 61);
  CHECK_FALSE(quantile(law, 100, 0.99).high);
  CHECK_FALSE(quantile(law, 300, 0.5).value);
  const auto fit = fit_line({0, 1, 2}, {1, 4, 5});
  CHECK(fit->slope == doctest::Approx(2));
  CHECK(fit->interval->high == doctest::Approx(2 + 12.7062047 / std::sqrt(3)));
}

TEST_CASE("a study's means are those of the runs that solve gives, cut-off samples included") {
  StudySettings settings = test::study(StudyKind::cost, {"1,2"}, 8);
  settings.options.max_steps = 4000;
  settings.options.arithmetic = Arithmetic::hardware;
  double operations = 0;
  int cut_off = 0;
  for (Options options = settings.options; options.index < settings.samples; ++options.index) {
    const Result result = solve(random_system(settings.shapes[0], 1, options.index), options);
    operations += static_cast<double>(result.ledger().total());
    cut_off += result.status == Status::step_budget ? 1 : 0;
  }
  const Json shape = run_study(settings)["shapes"][0];
  CHECK(cut_off > 0);
  CHECK(shape["cut_off"] == cut_off);
  CHECK(shape["mean_operations"] == operations / 8);
  // n = 2, D = 2, N = 9
  CHECK(shape["c"].get<double>() == doctest::Approx(operations / 8 / (2 * std::sqrt(8) * 9 * 17)));
}

TEST_CASE("the condition tracker takes the mean steps of a separate implementation") {
  struct Known {
    const char* degrees;
    double steps, error;
  };
  for (const Known& known : {Known{"2,2", 534, 17}, Known{"2,3", 1135, 50},
                             Known{"2,2,2", 1129, 49}, Known{"2,2,2,2", 2181, 125}}) {
    StudySettings settings = test::study(StudyKind::cost, {known.degrees}, 400);
    settings.options.algorithm = Algorithm::bp;
    settings.options.model = Model::ideal;
    settings.options.tracker = Tracker::condition;
    const Json shape = run_study(settings)["shapes"][0];
    INFO(known.degrees, ": ", shape["mean_steps"]);
    CHECK(std::abs(shape["mean_steps"].get<double>() - known.steps) <
          2 * std::hypot(known.error, shape["steps_error"].get<double>()));
  }
}

TEST_CASE("ci95 covers the closed form of the steps about 95 times in 100, and is narrow") {
  StudySettings settings = test::study(StudyKind::cost, {"2"}, 400);
  settings.options.algorithm = Algorithm::bp;
  settings.options.model = Model::ideal;
  settings.options.arithmetic = Arithmetic::hardware;
  const double truth = 101 * std::sqrt(8) * std::acos(-1) - 0.5;  // E μ² is 2
  int covered = 0, narrow = 0;
  for (settings.options.seed = 1; settings.options.seed <= 100; ++settings.options.seed) {
    const Json shape = run_study(settings)["shapes"][0];
    const auto [low, high] = shape["ci95"]["steps"].get<std::pair<double, double>>();
    covered += low <= truth && truth <= high ? 1 : 0;
    narrow += (high - low) / 2 < 0.09 * truth ? 1 : 0;
    CHECK(shape["predicted_steps"].get<double>() == doctest::Approx(truth));
  }
  CHECK(covered >= 89);
  CHECK(covered <= 99);
  CHECK(narrow >= 95);  // one very long path widens its seed's interval
}

TEST_CASE("only bp in the ideal model has predicted steps, and only DBP there has the bound") {
  StudySettings settings = test::study(StudyKind::cost, {"2", "1,2,2"}, 1);
  settings.options.max_steps = 1;
  const auto shapes = [&](Algorithm algorithm, Model model) {
    settings.options.algorithm = algorithm;
    settings.options.model = model;
    return run_study(settings)["shapes"];
  };
  const Json theorem = shapes(Algorithm::dbp, Model::ideal);
  CHECK(theorem[0]["bound_applies"] == false);
  CHECK(theorem[1]["bound_applies"] == true);
  CHECK(theorem[1]["predicted_steps"].is_null());
  CHECK(theorem[1]["ci95"]["steps"].is_null());
  CHECK(shapes(Algorithm::dbp, Model::bss)[1]["bound_applies"] == false);
  CHECK(shapes(Algorithm::bp, Model::ideal)[1]["bound_applies"] == false);
  CHECK(shapes(Algorithm::bp, Model::bss)[1]["predicted_steps"].is_null());
}

TEST_CASE("a plane is fitted as by hand, and not through collinear points") {
  // y = 1 + 2x + 3z, and residuals of ±1/2 that are orthogonal to 1, x and z.
  const auto fit = fit_slopes({{0, 1, 0, 1}, {0, 0, 2, 2}}, {1.5, 2.5, 6.5, 9.5});
  CHECK(fit.at(0).intercept == doctest::Approx(1));
  CHECK(fit[0].slope == doctest::Approx(2));
  CHECK(fit.at(1).slope == doctest::Approx(3));
  CHECK(fit[0].interval->high == doctest::Approx(2 + 12.7062047));
  CHECK(fit[1].interval->low == doctest::Approx(3 - 12.7062047 / 2));
  CHECK(fit_slopes({{0, 1, 2, 3}, {1, 1, 1, 1}}, {1, 2, 3, 5}).empty());
}
