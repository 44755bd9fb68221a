// The enclosure of a path, against the run on MPFR at 1,000 bits, and proofs beside ties.
#include <fstream>
#include <nlohmann/json.hpp>

#include "solver/run/backends/opening.hpp"
#include "solver/run/backends/proof/enclosed_path.hpp"
#include "solver/run/drivers/driver.hpp"
#include "solver/verify/balls.hpp"
#include "tests/run/checks.hpp"

using namespace smale17;
using bss::Ball;
using bss::Mpfr;
using detail::Parallelotope;

namespace {

/// How many corners of {Dξ + θ} the enclosure misses, over maps of every rank and scale.
int missed_corners(Parallelotope::Term dropped) {
  constexpr std::size_t m = 5;
  std::mt19937_64 random(1);
  const auto uniform = [&] { return 2 * detail::uniform(random) - 1; };
  int missed = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const double scale = trial % 10 == 9 ? 0x1p-1060 : 1;
    Parallelotope::Matrix D(m, m);
    Eigen::VectorXd e(m);
    for (std::size_t k = 0; k < m * m; ++k) {
      D.data()[k] = scale * std::ldexp(uniform(), -(trial % 4) * 30 * static_cast<int>(k % m));
    }
    for (double& x : e) x = trial % 3 == 0 ? scale * std::abs(uniform()) : 0;
    const Parallelotope set = Parallelotope::around(D, e, dropped);
    detail::verify::Balls B(m, m), corners(m, 64), c(m, 64), wide(m, 2 * m), signs(2 * m, 64);
    for (long i = 0; i < D.rows(); ++i) {
      acb_set_d(wide(i, m + i), e[i]);
      for (long j = 0; j < D.cols(); ++j) {
        acb_set_d(B(i, j), set.B(i, j));
        acb_set_d(wide(i, j), D(i, j));
      }
    }
    for (std::size_t k = 0; k < 2 * m * 64; ++k)
      acb_set_si(signs(k / 64, k % 64), random() % 2 == 0 ? 1 : -1);
    acb_mat_mul(corners, wide, signs, 3000);
    const bool solved = acb_mat_solve(c, B, corners, 3000) != 0;
    for (std::size_t k = 0; k < m * 64; ++k) {
      missed +=
          solved && arf_cmpabs_2exp_si(arb_midref(acb_realref(c(k / 64, k % 64))), 0) <= 0 ? 0 : 1;
    }
  }
  return missed;
}

struct Walk {
  System system;
  Model model;
  Tracker tracker;
  long centre_bits;
  std::uint64_t most_steps = 100000;
};

/// Follows bp's first path both ways. Returns the bits of the enclosure at its end.
long check_enclosed(const Walk& walk, std::size_t width) {
  Options options;
  options.algorithm = Algorithm::bp;
  options.model = walk.model;
  options.tracker = walk.tracker;
  const detail::Plan plan{std::make_shared<detail::Problem>(
      detail::Problem{std::make_shared<System>(walk.system), options})};
  const Shape& shape = walk.system.shape;
  INFO(shape.name(), ", ", name(walk.model), ", ", name(walk.tracker), ", ", walk.centre_bits);
  detail::Evidence evidence;
  const Mpfr::Precision precision(1000);
  auto exact = detail::open_plan<Mpfr>(plan, {}, evidence).value();
  Stepper<Mpfr> exact_stepper(shape, plan.rule());
  exact_stepper.begin(exact);

  const long bits = walk.centre_bits + 64;
  Mpfr::set_format(bits + 64, bss::Rounding::nearest);
  auto start = detail::open_plan<Ball>(plan, {}, evidence).value();
  detail::CertifiedStepper<Ball>(shape, plan.rule()).begin(start);
  detail::EnclosingStepper stepper(shape, plan.rule(), start, width);
  auto state = stepper.begin(walk.centre_bits);
  long known = 0;
  for (std::uint64_t step = 0; exact.running.mask() && step < walk.most_steps; ++step) {
    Mpfr::set_format(1000, bss::Rounding::nearest);
    exact_stepper.step(exact);
    Mpfr::set_format(bits, bss::Rounding::nearest);
    stepper.step(state);
    const auto hull = state.hull();
    auto ball = hull.begin();
    bool holds = state.centre.reading().running == exact.running.mask();
    known = bits;
    exact.for_each_coordinate([&](const Real<Mpfr>& x) {
      known = std::min(known, Ball::accuracy(*ball));
      holds = arb_contains_mpfr((ball++)->get(), read_out(x).get()) != 0 && holds;
    });
    CAPTURE(step);
    REQUIRE(holds);
  }
  return known;
}

Result run(const System& system, Exactness exactness, Algorithm algorithm) {
  Options options;
  options.algorithm = algorithm;
  options.exactness = exactness;
  return solve(system, options);
}

}  // namespace

TEST_CASE("Lohner's set holds every corner of the image, and needs each of its terms") {
  using Term = Parallelotope::Term;
  CHECK(missed_corners(Term::none) == 0);
  for (const Term term : {Term::box, Term::rounding}) CHECK(missed_corners(term) > 0);
}

TEST_CASE("a proof's output is the same at every width") {
  Options options;
  options.exactness = Exactness::proved;
  options.tracker = Tracker::condition;
  const System system = random_system(Shape({2, 2}), 8, 0);
  const Result widest = solve(system, options);
  options.lanes = 1;
  const Result narrow = solve(system, options);
  REQUIRE(widest.exactness == Exactness::proved);
  REQUIRE(narrow.exactness == Exactness::proved);
  CHECK(widest.point()->text == narrow.point()->text);
}

TEST_CASE("after every step the enclosure holds MPFR's state at 1,000 bits, and loses few bits") {
  std::uint64_t index = 0;
  for (const Model model : {Model::bss, Model::ideal}) {
    for (const Tracker tracker : {Tracker::paper, Tracker::condition}) {
      for (const char* degrees : {"1", "3", "1,1", "1,2"}) {
        const long bits = model == Model::bss && index % 3 != 2 ? 106 : 191;
        const std::size_t width = index % 2 == 0 ? lane_widths().back() : 1;
        const System system = random_system(parse_shape(degrees), 3, index++);
        CHECK(check_enclosed({system, model, tracker, bits}, width) > bits - 45);
      }
    }
  }
  const auto widest = lane_widths().back();
  CHECK(check_enclosed({random_system(Shape({2, 2, 2}), 3, 0), Model::bss, Tracker::condition, 106},
                       widest) > 60);
  // More directions than one pass of slopes has.
  CHECK(check_enclosed(
            {random_system(Shape({1, 1, 1, 1, 2}), 3, 0), Model::bss, Tracker::paper, 106, 200},
            widest) > 60);
}

TEST_CASE("so it does toward a nearly double root, where slopes in doubles give out") {
  for (const Model model : {Model::bss, Model::ideal}) {
    CHECK(check_enclosed({parse_equations({"(x-1)^2 - 1e-24"}), model, Tracker::condition, 383},
                         1) > 200);
  }
}

TEST_CASE("each near tie gets its true count, which doubles miss") {
  const auto expected = nlohmann::json::parse(std::ifstream(test::data("ties/expected.json")));
  int wrong_on_doubles = 0;
  for (const auto& item : expected.items()) {
    const std::string& file = item.key();
    CAPTURE(file);
    const System system = read_system(test::data("ties/" + file));
    const Result proved = run(system, Exactness::proved, Algorithm::dbp);
    CHECK(proved.exactness == Exactness::proved);
    std::vector<std::uint64_t> steps;
    steps.reserve(proved.rounds.size());
    for (const Round& round : proved.rounds) steps.push_back(round.steps);
    CHECK(steps == item.value().get<std::vector<std::uint64_t>>());
    wrong_on_doubles +=
        solve(system, test::on(Arithmetic::hardware)).steps() != proved.steps() ? 1 : 0;
  }
  CHECK(expected.size() == 8);
  CHECK(wrong_on_doubles > 0);
}

TEST_CASE("an exact tie is not proved, and claims nothing") {
  // With Q = 36, the last two coordinates have one noise value, which the sort must compare.
  const System system = parse_equations({"1 + 2/11*i + (3/13 + 4/17*i)*x + (5/19 + 6/23*i)*y",
                                         "7/29 + 8/31*i + (9/37 + 10/41*i)*x + (1/7 + 9/14*i)*y"});
  const Result result = run(system, Exactness::proved, Algorithm::dbp);
  CHECK(result.status == Status::not_proved);
  CHECK(result.exactness == Exactness::fixed);
  CHECK(result.reason.find("exact tie") != std::string::npos);
}

TEST_CASE("a proof stops where the plain run does, also past the margin of doubles") {
  const auto system = std::make_shared<System>(parse_equations({"(x-1)^2 - 1e-30"}));
  std::vector<Round> rounds;
  for (const Arithmetic arithmetic :
       {Arithmetic::ball, Arithmetic::mpfr, Arithmetic::hardware, Arithmetic::double_word}) {
    Options options = test::on(arithmetic);
    options.algorithm = Algorithm::bp;
    options.tracker = Tracker::condition;
    detail::Plan plan{std::make_shared<detail::Problem>(system, options)};
    plan.max_steps = 100000;
    plan.mu_bits = 64;
    plan.max_unsafe_steps = [](double /*mu_bits*/) { return 100.0; };
    detail::Engine engine(0);
    engine.submit(plan, [&](Round round) { rounds.push_back(std::move(round)); });
    engine.run();
    CHECK(rounds.back().end == End::step_budget);
    CHECK(rounds.back().ledger == rounds.front().ledger);
  }
}
