// Paths that share vector lanes, against the same paths alone.
#include "bss/arithmetic/double_word.hpp"
#include "solver/algorithm/step.hpp"
#include "solver/run/backends/lane_pool.hpp"
#include "solver/run/drivers/driver.hpp"
#include "tests/run/checks.hpp"

using namespace smale17;

namespace {

/// More samples than lanes, so that lanes are refilled.
std::vector<Result> on_lanes(std::size_t width, const Shape& shape, const Options& options,
                             const std::vector<long>& bits) {
  detail::Engine engine(width);
  std::vector<Result> results(bits.size(), Result(shape));
  for (std::size_t k = 0; k < bits.size(); ++k) {
    detail::Problem problem{std::make_shared<System>(random_system(shape, 5, k)), options};
    problem.bits = bits[k];
    detail::submit_run(engine, problem,
                       [&results, k](Result result) { results[k] = std::move(result); });
  }
  engine.run();
  return results;
}

void check_bit_for_bit(const std::vector<Result>& a, const std::vector<Result>& b) {
  std::size_t outputs = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    CAPTURE(k);
    test::check_same_bill(a[k], b[k]);
    if (a[k].point() == nullptr || b[k].point() == nullptr) continue;
    ++outputs;
    CHECK(a[k].point()->text == b[k].point()->text);
    CHECK(a[k].rounds.back().max_mu == b[k].rounds.back().max_mu);
  }
  CHECK(2 * outputs >= a.size());
}

/// The first path of on_lanes' sample k, before its first step.
std::unique_ptr<detail::PathRun> opened_path(const Shape& shape, const Options& options,
                                             std::size_t k, long bits) {
  detail::Problem problem{std::make_shared<System>(random_system(shape, 5, k)), options};
  problem.bits = bits;
  detail::Plan plan{std::make_shared<detail::Problem>(problem)};
  plan.max_steps = options.max_steps;
  auto path =
      std::make_unique<detail::PathRun>(plan, nullptr, [](const Position&) { return true; });
  path->open();
  return path;
}

/// The steps of that path which rounded lanes take and keep, with no help from MPFR.
std::uint64_t rounded_steps(std::unique_ptr<detail::PathRun> path, std::size_t width) {
  if (path->lane_format() != detail::Format::rounded) return 0;
  detail::LanePool pool(path->plan(), detail::Format::rounded, width, false);
  pool.add(std::move(path));
  for (;;) {
    const auto left = pool.advance();
    if (!left.empty()) return left[0]->monitor().round().steps;
  }
}

}  // namespace

TEST_CASE("each lane is the scalar run bit for bit, at every width") {
  const Shape shape({1, 2, 2});
  const std::vector<long> bits(11, 0);
  for (const Model model : {Model::bss, Model::ideal}) {
    for (const Tracker tracker : {Tracker::paper, Tracker::condition}) {
      Options options = test::on(Arithmetic::hardware);
      options.model = model;
      options.tracker = tracker;
      const auto scalar = on_lanes(1, shape, options, bits);
      for (const std::size_t width : lane_widths()) {
        INFO(name(model), ", ", name(tracker), ", width ", width);
        if (width > 1) check_bit_for_bit(scalar, on_lanes(width, shape, options, bits));
      }
    }
  }
}

TEST_CASE("lanes that round to P bits are MPFR at P bits, bit for bit") {
  const std::vector<long> bits{8, 12, 16, 18, 20, 22, 23, 24, 25, 25, 26, 32, 40, 48, 51, 51};
  for (const Shape& shape : {Shape({2}), Shape({1, 2})}) {
    Options options = test::on(Arithmetic::mpfr);
    options.algorithm = Algorithm::bp;  // DBP would have no noise, and take no step, at few bits
    options.max_steps = 20000;
    const auto mpfr = on_lanes(1, shape, options, bits);
    options.arithmetic = Arithmetic::hardware;
    for (const std::size_t width : lane_widths()) {
      INFO(shape.name(), ", width ", width);
      check_bit_for_bit(mpfr, on_lanes(width, shape, options, bits));
      for (std::size_t k = bits.size() - 6; k < bits.size(); ++k) {
        REQUIRE(mpfr[k].steps() > 0);
        CHECK(rounded_steps(opened_path(shape, options, k, bits[k]), width) ==
              mpfr[k].rounds[0].steps);
      }
    }
  }
}

TEST_CASE("restarts depend on the seed alone, and the bill has the failed paths") {
  // Two of its eight paths end at a finite root.
  const System system = parse_equations({"x*y - 1", "x*z - 2", "x*y + x*z + x^2 - 7"});
  std::size_t restarts = 0;
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    Options options = test::on(Arithmetic::hardware);
    options.seed = seed;
    options.lanes = 1;
    const Result alone = solve(system, options);
    REQUIRE(alone.status == Status::solved);
    restarts += alone.rounds.size() - 1;
    CHECK(alone.ledger().total() > alone.steps() * alone.step_cost.total());
    options.lanes = 0;
    options.threads = 3;
    check_bit_for_bit({alone}, {solve(system, options)});
  }
  CHECK(restarts > 0);
}

TEST_CASE("so is each lane of two vectors, of double words and of the adaptive tracker") {
  const Shape shape({1, 2});
  for (const auto& [arithmetic, tracker] : {std::pair{Arithmetic::hardware, Tracker::paper},
                                            {Arithmetic::hardware, Tracker::condition},
                                            {Arithmetic::hardware, Tracker::adaptive},
                                            {Arithmetic::double_word, Tracker::condition},
                                            {Arithmetic::double_word, Tracker::adaptive}}) {
    Options options = test::on(arithmetic);
    options.tracker = tracker;
    const std::vector<long> bits(40, 0);  // enough to fill two vectors, and then to leave them
    const auto scalar = on_lanes(1, shape, options, bits);
    for (const std::size_t width : lane_widths()) {
      INFO(name(options.arithmetic), ", ", name(*options.tracker), ", width ", width);
      check_bit_for_bit(scalar, on_lanes(width, shape, options, bits));
    }
  }
}

// On one lane, double words still run in the two-lane kernel. This is the scalar arithmetic itself.
TEST_CASE("each kernel of double words steps as bss::DoubleWord does, bit for bit") {
  using bss::DoubleWord;
  using detail::Format;
  constexpr std::uint64_t kSteps = 3;
  const Shape shape({2, 2, 3});
  for (const Tracker tracker : {Tracker::paper, Tracker::condition, Tracker::adaptive}) {
    Options options = test::on(Arithmetic::double_word);
    options.algorithm = Algorithm::bp;
    options.tracker = tracker;
    options.max_steps = kSteps + 1;
    const auto path = opened_path(shape, options, 0, 0);
    const detail::Plan& plan = path->plan();
    REQUIRE(path->lane_format() == Format::double_words);
    path->lend(Format::double_words);

    auto state = Homotopy<DoubleWord>::blank(shape, tracker);
    const double* word = path->loan.numbers.data();
    state.for_each_number([&](Real<DoubleWord>& x) {
      x = bss::load<DoubleWord>({word[0], word[1]});
      word += 2;
    });
    Stepper<DoubleWord> stepper(shape, plan.rule());
    for (std::uint64_t step = 0; step < kSteps; ++step) stepper.step(state);
    std::vector<double> expected;
    state.for_each_variable([&](const Real<DoubleWord>& x) {
      expected.insert(expected.end(), {read_out(x).hi, read_out(x).lo});
    });

    for (const std::size_t width : lane_widths()) {
      INFO(name(tracker), ", width ", width);
      const std::unique_ptr<detail::Kernel> kernel(detail::new_kernel(
          width, shape, plan.rule(), Format::double_words, margin_of(plan, Format::double_words)));
      kernel->load(width - 1, path->loan.numbers.data(), 0);
      REQUIRE(kernel->run(kSteps) == kSteps);
      std::vector<double> found(expected.size());
      kernel->read(width - 1, found.data());
      for (std::size_t k = 0; k < found.size(); ++k) CHECK(found[k] == expected[k]);
    }
  }
}

TEST_CASE("a classical start goes on from doubles in double words, with MPFR's bill") {
  const System system = parse_equations({"(x-1)^2 - 1e-14"});
  Options options = test::on(Arithmetic::hardware);
  options.algorithm = Algorithm::total;
  options.tracker = Tracker::condition;
  const Result lanes = solve(system, options);
  REQUIRE(lanes.status == Status::solved);
  CHECK(lanes.rounds.back().max_mu > 0x1p21);
  CHECK_FALSE(lanes.rounds.back().left_doubles);
  options.arithmetic = Arithmetic::mpfr;
  test::check_same_bill(lanes, solve(system, options));
}

TEST_CASE("dbp and bp go on from doubles in double words too, with MPFR's bill") {
  const System system = parse_equations({"(1.3 + 0.7*I)*(x - 1.1 - 0.4*I)^2 + 1e-14"});
  for (const Algorithm algorithm : {Algorithm::dbp, Algorithm::bp}) {
    Options options = test::on(Arithmetic::hardware);
    options.algorithm = algorithm;
    options.tracker = Tracker::condition;
    const Result lanes = solve(system, options);
    REQUIRE(lanes.status == Status::solved);
    CHECK(lanes.rounds.back().max_mu > 0x1p21);
    CHECK_FALSE(lanes.rounds.back().left_doubles);
    options.arithmetic = Arithmetic::mpfr;
    test::check_same_bill(lanes, solve(system, options));
  }
}

TEST_CASE("a path of bp to a double root ends at the same step on doubles as on MPFR") {
  const auto system =
      std::make_shared<System>(parse_equations({"(1.3 + 0.7*I)*(x - 1.1 - 0.4*I)^2"}));
  Options options = test::on(Arithmetic::hardware);
  options.algorithm = Algorithm::bp;
  options.tracker = Tracker::condition;
  const Result lanes = detail::run_alone({system, options});
  CHECK(lanes.rounds.back().end == End::too_coarse);
  options.arithmetic = Arithmetic::mpfr;
  test::check_same_bill(lanes, detail::run_alone({system, options}));
}
