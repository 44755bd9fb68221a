#include <cmath>

#include "solver/io/read.hpp"
#include "solver/run/random.hpp"
#include "solver/run/solve.hpp"
#include "solver/study/experiment.hpp"
#include "tests/study/studies.hpp"

using namespace smale17;

namespace {

Result run(const System& system, long bits, const std::vector<bss::Phase>& phases = {}) {
  Options options;
  options.bits = bits;
  options.phases = phases;
  options.arithmetic = Arithmetic::mpfr;
  return solve(system, options);
}

/// Re(z₁/z₀) of the output.
Rational affine_part(const Result& result) {
  REQUIRE(result.point() != nullptr);
  const ExactPoint& z = result.point()->exact;
  return (z[1].re * z[0].re + z[1].im * z[0].im) / (z[0].re * z[0].re + z[0].im * z[0].im);
}

}  // namespace

TEST_CASE("8 bits fail with a named cause, and 96 bits repeat the exact run") {
  StudySettings settings = test::study(StudyKind::precision, {"2", "1,2"}, 6);
  settings.options.tracker = Tracker::condition;
  settings.bits = {8, 96};
  const Json result = run_study(settings);
  REQUIRE(result["shapes"].size() == 2);
  for (const Json& shape : result["shapes"]) {
    const Json& coarse = shape["by_bits"][0];
    CHECK(coarse["certified"] == 0);
    CHECK(coarse["causes"] == Json{{"noise_used_up", 6}});
    for (const char* key : {"certified", "same_root", "same_steps"}) {
      CHECK_MESSAGE(shape["by_bits"][1][key] == 6, key);
    }
  }
}

TEST_CASE("the least sufficient precision works, and one bit less does not") {
  StudySettings settings = test::study(StudyKind::precision, {"2"}, 1);
  settings.find = true;
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    settings.options.seed = seed;
    const auto least = run_study(settings)["shapes"][0]["least_bits"]["law"][0]["bits"].get<long>();
    const System system = random_system(settings.shapes[0], seed, 0);
    CHECK(run(system, least - 1).status != Status::solved);
    for (long bits = least; bits < least + detail::kWindow; ++bits) {
      CHECK(run(system, bits).status == Status::solved);
    }
  }
}

TEST_CASE("stochastic rounding of a whole run is unbiased, and rounding down is not") {
  const System system = random_system(Shape({2}), 1, 1);  // Its path is short.
  const Result exact = run(system, 200);
  Options options;
  options.bits = 48;
  options.phases = {phase::path, phase::evaluate, phase::newton, phase::condition};
  const auto error = [&] {
    return Rational(affine_part(solve(system, options)) - affine_part(exact)).convert_to<double>();
  };
  constexpr int kRuns = 64;
  double sum = 0;
  double squares = 0;
  options.rounding = bss::Rounding::stochastic;
  for (options.repetition = 0; options.repetition < kRuns; ++options.repetition) {
    const double x = error();
    sum += x;
    squares += x * x;
  }
  const double deviation = std::sqrt((squares - sum * sum / kRuns) / (kRuns - 1));
  CHECK(deviation > 0);
  CHECK(std::abs(sum / kRuns) < 4 * deviation / std::sqrt(kRuns));
  options.rounding = bss::Rounding::down;
  CHECK(std::abs(error()) > 4 * deviation);
}

TEST_CASE("--phase lowers the precision of that phase alone") {
  const System system = random_system(Shape({2}), 1, 0);
  const Result exact = run(system, 200);
  const auto error = [&](const Result& result) {
    return Rational(abs(affine_part(result) - affine_part(exact))).convert_to<double>();
  };
  // So few bits leave the floor no noise, whatever the other phases have.
  const long bits = 12;
  CHECK(run(system, bits, {phase::floor}).status == Status::noise_used_up);

  // A coarse μ moves the steps a little, but not the start.
  const Result coarse_mu = run(system, bits, {phase::condition});
  REQUIRE(coarse_mu.status == Status::solved);
  REQUIRE(coarse_mu.rounds.size() == exact.rounds.size());
  for (const bss::Phase phase : {phase::floor, phase::sibuya, phase::start_pair}) {
    CHECK(coarse_mu.ledger()[phase] == exact.ledger()[phase]);
  }
  CHECK(error(coarse_mu) > 0);

  // The output is Newton's: it has few bits only if that phase has.
  const auto digits = [](const Result& result) { return result.point()->text[1][0].size(); };
  CHECK(digits(coarse_mu) > 30);
  CHECK(digits(run(system, 24, {phase::newton})) < 16);
}

TEST_CASE("input is cut to significant digits, and one digit is too few") {
  const System cut = detail::cut_to_digits(parse_equations({"0.0012345*x - 9996 + 2/3*i"}), 3);
  CHECK(cut.coefficients == parse_equations({"0.00123*x - 10000 + 0.667*i"}).coefficients);

  StudySettings settings = test::study(StudyKind::precision, {"1,1"}, 6);
  settings.input_digits = {1, 40};
  const Json rows = run_study(settings)["shapes"][0]["by_digits"];
  CHECK(rows[0]["certified"] < 3);
  CHECK(rows[0]["same_steps"] == 0);
  CHECK(rows[1]["same_steps"] == 6);
}

TEST_CASE("stochastic rounding on one system estimates its significant digits") {
  StudySettings settings = test::study(StudyKind::precision, {"2"}, 12);
  settings.system = random_system(settings.shapes[0], 1, 0);
  settings.options.rounding = bss::Rounding::stochastic;
  settings.options.tracker = Tracker::condition;
  settings.bits = {60, 90};
  const Json rows = run_study(settings)["shapes"][0]["by_bits"];
  const auto coarse = rows[0]["significant_digits"].get<double>();
  CHECK(coarse < 60 * std::log10(2));
  const double gain = rows[1]["significant_digits"].get<double>() - coarse;
  CHECK(std::abs(gain - 30 * std::log10(2)) < 0.5);
}

TEST_CASE("log2 Q* has the percentiles of a separate measurement, and decides the check") {
  StudySettings settings = test::study(StudyKind::cost, {"2,2"}, 400);
  settings.options.algorithm = Algorithm::bp;
  settings.options.tracker = Tracker::condition;
  const Json q_star = run_study(settings)["shapes"][0]["log2_q_star"];
  CHECK(std::abs(q_star["50"].get<double>() - 17.6) < 0.4);
  CHECK(std::abs(q_star["90"].get<double>() - 20.5) < 0.8);

  // Q = 2^19 lies between them, so between a tenth and a half of the rounds fail.
  settings.options.algorithm = Algorithm::dbp;
  settings.options.schedule = parse_schedule("19");
  const Json shape = run_study(settings)["shapes"][0];
  CHECK(shape["cut_off"] > 40);
  CHECK(shape["cut_off"] < 200);
  CHECK(shape["log2_q_star"]["50"] < 19);
  CHECK(shape["log2_q_star"]["90"].is_null());
}

TEST_CASE("under widest, 32 bits certify three quadrics, where the paper's schedule has no noise") {
  StudySettings settings = test::study(StudyKind::precision, {"2,2,2"}, 40);
  settings.options.tracker = Tracker::condition;
  settings.options.arithmetic = Arithmetic::hardware;
  settings.bits = {20, 32};
  CHECK(run_study(settings)["shapes"][0]["by_bits"][1]["certified"] < 20);
  settings.options.schedule = parse_schedule("widest");
  settings.find = true;
  const Json shape = run_study(settings)["shapes"][0];
  CHECK(shape["by_bits"][1]["certified"] >= 36);
  CHECK(shape["by_bits"][0]["causes"]["too_coarse"] >= 30);
  CHECK(shape["least_bits"]["levels"][1]["bits"] <= 32);
  CHECK(shape["least_bits"]["levels"][0]["bits"] > shape["log2_q_star"]["50"]);
}

TEST_CASE("under widest, a further bit goes to Q or to the noise, and both grow") {
  Options options;
  options.schedule = parse_schedule("widest");
  for (const char* degrees : {"1", "2,2,2", "200", "1,1,9"}) {
    const auto system = std::make_shared<const System>(random_system(parse_shape(degrees), 1, 0));
    const auto log2_Q = [&](long bits) {
      options.bits = bits;
      return *detail::Plan{std::make_shared<detail::Problem>(system, options)}.log2_Q();
    };
    for (long bits = 2; bits < 120; ++bits) {
      CHECK(log2_Q(bits) < bits);
      CHECK(static_cast<unsigned long>(log2_Q(bits + 1) - log2_Q(bits)) <= 1);
    }
    CHECK(120 - log2_Q(120) > 20 - log2_Q(20));
    CHECK(log2_Q(120) > 90);
  }
}
