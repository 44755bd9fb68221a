// The classical starts, the adaptive tracker, and the search that is built on them.
#include "solver/run/search/search.hpp"
#include "bss/arithmetic/double.hpp"
#include "solver/algorithm/dbp.hpp"
#include "solver/algorithm/starts/all.hpp"
#include "solver/run/model/plan.hpp"
#include "solver/run/search/harvest.hpp"
#include "solver/run/search/paces.hpp"
#include "tests/run/checks.hpp"

using namespace smale17;
using bss::Mpfr;

namespace {

Options by(Algorithm algorithm, Tracker tracker, Arithmetic arithmetic = Arithmetic::automatic) {
  Options options = test::on(arithmetic);
  options.algorithm = algorithm;
  options.tracker = tracker;
  return options;
}

double value(const Real<Mpfr>& x) { return Mpfr::to_double(read_out(x)); }

}  // namespace

TEST_CASE("the total-degree pair has each tuple of roots of unity once") {
  const Shape shape({3, 1, 7});
  for (const Model model : {Model::bss, Model::ideal}) {
    const Machine<Mpfr> machine(shape, model);
    for (unsigned root = 0; root < 21; ++root) {
      const auto pair = total_degree_pair(machine, root);
      CHECK(std::abs(value(norm_squared(pair.g) - 1)) < 1e-30);
      const std::array turns{Real<Mpfr>(root % 3) / 3, Real<Mpfr>(0), Real<Mpfr>(root / 3) / 7};
      for (std::size_t k = 0; k < 3; ++k) {
        const auto omega = bss::oracle::cis(2 * bss::pi<Mpfr>() * turns[k]);
        CHECK(value(abs_squared(pair.eta[k + 1] / pair.eta[0] - omega)) < 1e-45);
      }
    }
  }
}

TEST_CASE("every start goes with every tracker, in both models") {
  const System system = random_system(Shape({1, 2}), 2, 0);
  for (const Algorithm algorithm :
       {Algorithm::dbp, Algorithm::bp, Algorithm::total, Algorithm::good}) {
    for (const Tracker tracker : {Tracker::paper, Tracker::condition, Tracker::adaptive}) {
      for (const Model model : {Model::bss, Model::ideal}) {
        INFO(name(algorithm), " ", name(tracker), " ", name(model));
        Options options = by(algorithm, tracker, Arithmetic::hardware);
        options.model = model;
        const Result result = solve(system, options);
        CHECK(result.status == Status::solved);
        CHECK(result.algorithm == algorithm);
        CHECK(result.ledger()[bss::Phase()] == bss::Counts());
      }
    }
  }
}

TEST_CASE(
    "on random systems the adaptive tracker stays on its path, with one bill on every arithmetic") {
  for (std::uint64_t index = 0; index < 24; ++index) {
    const System system =
        random_system(parse_shape(std::array{"2,2,2", "9", "3,4"}[index % 3]), 4, index);
    const Algorithm algorithm =
        std::array{Algorithm::total, Algorithm::good, Algorithm::bp, Algorithm::dbp}[index % 4];
    CAPTURE(index);
    const Result mpfr = solve(system, by(algorithm, Tracker::adaptive, Arithmetic::mpfr));
    REQUIRE(mpfr.status == Status::solved);
    for (const Arithmetic arithmetic : {Arithmetic::hardware, Arithmetic::double_word}) {
      test::check_same_bill(mpfr, solve(system, by(algorithm, Tracker::adaptive, arithmetic)));
    }
    if (algorithm == Algorithm::dbp) continue;  // its rounds see μ at other points
    const Result proved = solve(system, by(algorithm, Tracker::condition, Arithmetic::hardware));
    CHECK(proved.certificate->root[0].re.substr(0, 12) ==
          mpfr.certificate->root[0].re.substr(0, 12));
  }
}

TEST_CASE("the adaptive tracker resolves the last 1e-300 of a path, on doubles") {
  // h = (1 − t)(x^100 − 1) + t·(x^100 − 1e-305) has |x|^100 ≈ 1 − t, so its root moves until then.
  using A = bss::Double;
  const System system = parse_equations({"x^100 - 1e-305"});
  const Machine<A> machine(system.shape, Model::bss);
  const auto pair = total_degree_pair(machine);
  const auto outcome = hc(machine, machine.input(system), pair.g, pair.eta, Tracker::adaptive);
  REQUIRE(outcome.z);
  CHECK(read_out(((*outcome.z)[1] / (*outcome.z)[0]).re) ==
        doctest::Approx(std::pow(10, -3.05)).epsilon(1e-8).scale(0));
}

TEST_CASE("the balance undoes a scaling by powers of two") {
  const auto plain = detail::balance_of(parse_equations({"x^2*y + 3*x - 5", "x*y^2 - 7*y + 2"}));
  const auto scaled = detail::balance_of(parse_equations(
      {"(2^40*x)^2*(y/2^25) + 3*2^40*x - 5", "(2^40*x*(y/2^25)^2 - 7*y/2^25 + 2)*2^90"}));
  CHECK(scaled.variables == std::vector{0L, plain.variables[1] - 40, plain.variables[2] + 25});
  CHECK(scaled.equations == std::vector{plain.equations[0], plain.equations[1] - 90});
}

TEST_CASE("retries that fail come to an end, and one that reaches a root renews their budget") {
  const auto terms = std::make_shared<const SparseSystem>(to_sparse(parse_system("x^40 - 2")));
  detail::Problem problem(terms, Options());
  problem.use(Algorithm::total, Tracker::adaptive);
  problem.balance = detail::balance_of(*terms);
  const Result so_far = problem.blank_result();
  const auto paths = detail::path_queues(problem, true, so_far);
  Round failed;
  failed.end = End::stalled;
  failed.ledger.add(detail::step_cost(terms->shape, Rule()), 100000);
  while (paths->has_work()) {
    for (const detail::Try& attempt : paths->next_batch(1, HUGE_VAL)) {
      detail::Plan plan{std::make_shared<detail::Problem>(problem)};
      paths->set(plan, attempt, HUGE_VAL);
      paths->book(attempt, plan, failed);
    }
  }
  CHECK(paths->account().waiting > 0);
  paths->note_progress();
  CHECK(paths->has_work());
}

TEST_CASE("a path whose certificate is interrupted has not reached a root") {
  Options options;
  options.algorithm = Algorithm::newton;
  bool arrived = false;
  options.trace = [&](const Position& at) { arrived = at.t > 1 - 1e-9; };
  options.interrupted = [&, polls = 0]() mutable { return arrived && ++polls > 1; };
  const Result result = solve(parse_system("x^2 - 2"), options);
  REQUIRE(result.status == Status::interrupted);
  REQUIRE(result.certificate);
  CHECK(result.certificate->stopped);
  CHECK(result.reason.find("certified root") == std::string::npos);
}

TEST_CASE("a search depends on its seed, and not on lanes or threads") {
  for (const System& system :
       {parse_equations({"(x-2)*(x-2-1e-12)", "y - x^2"}),
        parse_equations({"x*y^2 - 1e6", "x*z^2 - 2", "x*y*z + x^2 - 7e3"})}) {
    std::vector<std::uint64_t> bills;
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      Options options = by(Algorithm::total, Tracker::adaptive);
      options.seed = seed;
      options.lanes = 1;
      const Result alone = solve(system, options);
      REQUIRE(alone.status == Status::solved);
      bills.push_back(alone.ledger().total());
      for (const std::size_t width : lane_widths()) {
        options.lanes = width;
        options.threads = 3;
        const Result shared = solve(system, options);
        test::check_same_bill(alone, shared);
        CHECK(alone.point()->text == shared.point()->text);
      }
    }
    CHECK(bills != std::vector(3, bills[0]));
  }
}

TEST_CASE("good leaves the real line if its first path meets a singular point") {
  const Result result = solve(parse_equations({"x^2 + 1"}), by(Algorithm::good, Tracker::adaptive));
  CHECK(result.status == Status::solved);
  CHECK(result.rounds.size() > 1);
}

TEST_CASE("a root brings its conjugate, if that is a root and no pole") {
  const auto harvest_from_i = [](const std::string& equation) {
    const auto system =
        std::make_shared<const SparseSystem>(interpret_sparse_equations({equation}, {}).system);
    Options options;
    options.all = true;
    const detail::Problem problem(system, options);
    Round round;
    round.point = {{{1, 0}, {0, 1}}, {{"1", "0"}, {"0", "1"}}};
    auto& landing = *(round.evidence.landing = std::make_shared<detail::Landing>());
    landing.certificate = detail::verify::certify_keeping(
        *system, round.point.exact, {Scaling::given, 5, {}}, landing.enclosure);
    detail::Harvest harvest(problem);
    harvest.take(round);
    harvest.add_conjugates();
    return std::move(harvest).roots();
  };
  const std::vector<Root> pair = harvest_from_i("(2 + I)*(x^2 + 1)");
  REQUIRE(pair.size() == 2);
  CHECK(pair[0].point.text[1][1] == "-1");
  CHECK(parse_decimal(pair[0].certificate.root[0].im) == -1);
  CHECK(harvest_from_i("(x - I)*(x + 2*I)").size() == 1);
  CHECK(harvest_from_i("(x^2 + 1)/(x + I)").size() == 1);
}
