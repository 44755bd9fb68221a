// The machine with no square root.
#include <random>

#include "solver/io/read.hpp"
#include "tests/run/checks.hpp"

using namespace smale17;

TEST_CASE("a plain root has the accuracy asked for, at a cost of log log x + log bits") {
  using bss::Mpfr;
  const Mpfr::Precision precision(1000);
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 400; ++trial) {
    const long bits = 1 + static_cast<long>(random() % 300);
    const long exponent = static_cast<long>(random() % 2001) - 1000;
    bss::Float value = Mpfr::from_double(trial % 4 == 0 ? 1 : 1 + detail::uniform(random));
    mpfr_mul_2si(value.get(), value.get(), trial % 3 == 0 ? exponent % 5 : exponent, MPFR_RNDN);
    const Real<Mpfr> x = bss::load<Mpfr>(value);
    const PlainRoots roots(bits);
    Real<Mpfr> root;
    const bss::Counts cost = bss::measure([&] { root = square_root(x); }).by_kind();
    CHECK(cost[bss::Kind::sqrt] == 0);
    CHECK(cost.total() <= 8 + 5 * 10 + 3 * 7);
    CHECK(Mpfr::to_double(read_out(abs(root / sqrt(x) - 1))) <
          std::ldexp(1, -static_cast<int>(bits)));
  }
  const PlainRoots roots(20);
  CHECK(Mpfr::to_double(read_out(square_root(Real<Mpfr>(0)))) == 0);
  CHECK_THROWS_AS(square_root(Real<Mpfr>(-1)), bss::Fault);
}

TEST_CASE("no method takes a square root or calls an oracle on the plain machine") {
  Options options;
  options.model = Model::plain;
  const auto check_plain = [&](const System& system) {
    Result result = solve(system, options);
    CHECK(result.status == Status::solved);
    const bss::Counts counts = result.ledger().by_kind();
    CHECK(counts[bss::Kind::sqrt] == 0);
    for (const bss::Kind oracle : bss::kOracles) CHECK(counts[oracle] == 0);
    return result;
  };
  const System system = random_system(Shape({1, 2}), 3, 0);
  CHECK(check_plain(system).steps() == solve(system).steps());
  check_plain(parse_equations({"x^3 - 1e12"}));
  for (const Algorithm algorithm : detail::listed_algorithms()) {
    for (const Tracker tracker : {Tracker::condition, Tracker::adaptive}) {
      INFO(name(algorithm), " ", name(tracker));
      options.algorithm = algorithm;
      options.tracker = tracker;
      check_plain(system);
    }
  }
  options.arithmetic = Arithmetic::hardware;
  CHECK_THROWS_AS(solve(system, options), InputError);
}
