// Holds the ledger against the calls that MPFR receives, which the linker routes through here.
#include <doctest/doctest.h>

#include "solver/algorithm/starts/all.hpp"
#include "tests/algorithm/samples.hpp"

using namespace smale17;
using bss::Kind;
using bss::Mpfr;

namespace {

bss::Counts calls;

}  // namespace

// NOLINTBEGIN(*-reserved-identifier,bugprone-macro-parentheses): the linker sets the names.
#define WRAP(function, kind, parameters, arguments) \
  extern "C" int __real_##function parameters;      \
  extern "C" int __wrap_##function parameters {     \
    ++calls[kind];                                  \
    return __real_##function arguments;             \
  }
#define WRAP_UNARY(function, kind) \
  WRAP(function, kind, (mpfr_ptr r, mpfr_srcptr a, mpfr_rnd_t m), (r, a, m))
#define WRAP_BINARY(function, kind) \
  WRAP(function, kind, (mpfr_ptr r, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t m), (r, a, b, m))

WRAP_BINARY(mpfr_add, Kind::add)
WRAP_BINARY(mpfr_sub, Kind::add)
WRAP_UNARY(mpfr_neg, Kind::add)
WRAP_BINARY(mpfr_mul, Kind::mul)
WRAP_BINARY(mpfr_div, Kind::div)
WRAP_UNARY(mpfr_sqrt, Kind::sqrt)
WRAP(mpfr_less_p, Kind::compare, (mpfr_srcptr a, mpfr_srcptr b), (a, b))
WRAP_UNARY(mpfr_cos, Kind::trigonometry)  // a sine comes with each cosine
WRAP_BINARY(mpfr_atan2, Kind::trigonometry)
WRAP_UNARY(mpfr_rint_floor, Kind::floor)
// NOLINTEND(*-reserved-identifier,bugprone-macro-parentheses)

namespace {

/// The ledger of a whole run, from the exact input on. `calls` then holds what MPFR saw.
bss::Counts run(const char* degrees, Model model, Tracker tracker) {
  std::mt19937_64 random(1);
  const System f = test::random_system(random, parse_shape(degrees));
  calls = {};
  const bss::Ledger ledger = bss::measure([&] {
    const Machine<Mpfr> machine(f.shape, model);
    REQUIRE(dbp(machine, machine.input(f), tracker).back().z.has_value());
  });
  CHECK(ledger[bss::Phase()] == bss::Counts());
  return ledger.by_kind();
}

}  // namespace

TEST_CASE("in the bss model MPFR does what the ledger says, and calls no oracle") {
  for (const auto& [degrees, tracker] :
       {std::pair{"3", Tracker::paper}, {"1,2", Tracker::paper}, {"2,1,3", Tracker::condition}}) {
    const bss::Counts ledger = run(degrees, Model::bss, tracker);
    for (const Kind kind : bss::kOperations) {
      CAPTURE(name(kind));
      CHECK(calls[kind] > 0);
      CHECK(calls[kind] == ledger[kind]);
    }
    CHECK(calls == ledger);
    for (const Kind kind : bss::kOracles) CHECK(calls[kind] == 0);
  }
}

TEST_CASE("in the ideal model the oracles are called as often as the ledger says") {
  const bss::Counts ledger = run("2", Model::ideal, Tracker::paper);
  for (const Kind kind : {Kind::trigonometry, Kind::floor}) {
    CHECK(calls[kind] > 0);
    CHECK(calls[kind] == ledger[kind]);
  }
}

TEST_CASE("so it does for the adaptive tracker, in DBP and from the classical starts") {
  const bss::Counts in_dbp = run("2,1,3", Model::bss, Tracker::adaptive);
  CHECK(calls == in_dbp);

  std::mt19937_64 random(2);
  const System system = test::random_system(random, Shape({3, 2}));
  calls = {};
  const bss::Ledger ledger = bss::measure([&] {
    const Machine<Mpfr> machine(system.shape, Model::bss);
    for (const auto& pair : {total_degree_pair(machine, 5), good_pair(machine)}) {
      REQUIRE(hc(machine, machine.input(system), pair.g, pair.eta, Tracker::adaptive).z);
    }
  });
  CHECK(calls == ledger.by_kind());
}
