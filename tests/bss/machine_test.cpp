// bss::Number on each kind of Machine, against the processor, Real<Mpfr> and closed forms.
#include <doctest/doctest.h>

#include <bit>
#include <complex>
#include <iomanip>
#include <sstream>
#include <thread>

#include "bss/arithmetic/double.hpp"
#include "bss/bss.hpp"

namespace machines {

using bss::Machine;
using real = bss::Number;

const real three = 3;
const real third = 1 / three;
const real root_of_pi = sqrt(bss::pi<bss::OfMachine>());
const real unit = std::numeric_limits<real>::epsilon();

real seventh() {
  static const real value = 1 / real(7);
  return value;
}

template <class Number>
Number mixture(Number x) {
  for (int k = 1; k < 30; ++k) x = x < 2 ? sqrt(x * x + k) : max(-x, x / 3 - 0.5);
  return x;
}

std::string text(const auto& x) {
  std::ostringstream out;
  out << std::setprecision(60) << x;
  return out.str();
}

TEST_CASE("a Number has the values and the ledger of Real<Mpfr>") {
  using bss::Rounding;
  for (const Rounding mode : {Rounding::nearest, Rounding::up, Rounding::stochastic}) {
    for (const long bits : {11L, 127L, 500L}) {
      const Machine machine({.bits = bits, .rounding = mode, .seed = 7});
      const bss::Mpfr::Precision precision(bits, mode);
      bss::Mpfr::seed(7);
      bss::Real<bss::Mpfr> theirs;
      const bss::Ledger cost = bss::measure([&] { theirs = mixture<bss::Real<bss::Mpfr>>(1); });
      CHECK(text(mixture<real>(1)) == text(theirs));
      CHECK(machine.ledger() == cost);
      CHECK(machine.ledger().flops() == cost.flops());
      CHECK_THROWS_AS(cost.depth(), std::logic_error);
    }
  }
}

TEST_CASE_TEMPLATE("the processor gives the bits and faults that MPFR does", T, float, double) {
  const bss::FloatFormat format = sizeof(T) == 4 ? bss::float32 : bss::float64;
  std::mt19937_64 random(1);
  const auto draw = [&] {
    using Bits = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
    const T x = std::bit_cast<T>(static_cast<Bits>(random()));
    return random() % 50 == 0 || !std::isfinite(x) ? T(0) : x;
  };
  const auto outcome = [](auto x, auto y, int which) -> std::string {
    try {
      const auto z = which == 0 ? x + y : which == 1 ? x * y : which == 2 ? x / y : sqrt(x);
      return text(abs(z) + 0);
    } catch (const bss::Fault& fault) {
      return fault.what();
    }
  };
  const Machine machine({.format = format});
  const bss::Mpfr::Precision precision(format);
  for (int k = 0; k < 4000; ++k) {
    const T x = draw(), y = draw();
    using Slow = bss::Real<bss::Mpfr>;
    REQUIRE(outcome(real(x), real(y), k % 4) == outcome(Slow(x), Slow(y), k % 4));
    if (std::isfinite(x * y)) REQUIRE(to_double(real(x) * y) == x * y);
  }
}

TEST_CASE("a static constant serves every machine, and a result does not") {
  for (const long bits : {10L, 200L, 53L}) {
    const Machine machine({.bits = bits});
    CHECK(third == real(1) / 3);
    CHECK(seventh() == real(1) / 7);
    CHECK(root_of_pi == sqrt(bss::pi<bss::OfMachine>()));
    CHECK(unit == pow(real(2), 1 - bits));
    CHECK(bss::measure([] { third* root_of_pi + seventh(); }).total() == 2);
  }
  real result;
  {
    const Machine machine({.format = bss::float16});
    result = real(1) / 3;
  }
  CHECK(to_double(result) == 1365.0 / 4096);
  CHECK_THROWS_AS(result + 1, bss::MachineError);
  CHECK_THROWS_WITH(static_cast<bool>(three < 4), doctest::Contains("no machine is running"));
  const Machine rationals({.exact = true});
  CHECK(text(third + seventh()) == "10/21");
  CHECK_THROWS_AS(result + 1, bss::MachineError);
}

TEST_CASE("a static that the first run computes disturbs no instrument") {
  CHECK(bss::prove([](Machine&) -> bool {
          static const real root = sqrt(real(2));
          return root * root == 2;
        }).value);
  const auto sized = [](Machine& machine, int n) {
    static const real fifth = real(1) / 5;
    for (real x = machine.real(1); n > 0; --n) x *= fifth;
  };
  CHECK(bss::cost(sized, {1, 2, 3, 4, 5}).formula == "n");
}

TEST_CASE("each operation goes to the line that wrote it") {
  Machine machine({.lines = true});
  real x = 2;
  bss::ComplexNumber z(1, 2);
  std::map<int, std::uint64_t> wanted;
  // clang-format off
  x = -x * 3 + 0.5; wanted[__LINE__] = 3;
  ++x; x--; x /= 2; wanted[__LINE__] = 3;
  x = abs(x) + pow(x, 4) + floor(real(1)); wanted[__LINE__] = 14;
  z = z * z - x; wanted[__LINE__] = 7;
  z /= x; z += z; z *= 2; wanted[__LINE__] = 6;
  x = abs(conj(z)) + norm(z); wanted[__LINE__] = 9;
  z = x == 1 ? z : sqrt(bss::ComplexNumber(4)); wanted[__LINE__] = 15;
  // clang-format on
  std::map<int, std::uint64_t> found;
  for (const auto& [place, count] : machine.ledger().by_line()) {
    CHECK(std::string(place.file) == __FILE__);
    found[place.line] = count;
  }
  CHECK(found == wanted);
  std::ostringstream profile;
  write_callgrind(profile, machine.ledger());
  CHECK(profile.str().find("summary: 57 ") != std::string::npos);
}

TEST_CASE("phases, oracles and blocks share one ledger") {
  Machine machine({.format = bss::float64});
  const real x = machine.real("0.1");
  {
    const auto phase = machine.phase("coarse");
    const auto block = machine.rounded(bss::float32);
    CHECK(to_double(machine.cast(x, bss::float32) * 3) == 0.1F * 3);
    tan(exp(x));
  }
  CHECK(to_double(fma(x, 10, -1)) == std::fma(0.1, 10, -1));
  CHECK(machine.ledger()[bss::Phase("coarse")].total() == 1);
  CHECK(machine.ledger().total() == 3);
  CHECK(machine.ledger().oracle_calls() ==
        std::map<std::string, std::uint64_t>{{"exp", 1}, {"tan", 1}});
  CHECK_THROWS_AS(Machine({.bits = 53, .exact = true}), std::invalid_argument);
  CHECK_THROWS_AS(machine.real("0,1"), std::invalid_argument);
}

TEST_CASE("threads run their own machines on shared constants") {
  std::array<std::string, 4> found;
  std::vector<std::thread> threads;
  for (std::size_t k = 0; k < found.size(); ++k) {
    threads.emplace_back([&, k] {
      const Machine machine({.bits = 20 + static_cast<long>(k)});
      found[k] = text(mixture(third));
    });
  }
  for (std::thread& thread : threads) thread.join();
  const Machine machine({.bits = 23});
  CHECK(found[3] == text(mixture(real(1) / 3)));
}

TEST_CASE_TEMPLATE("the negative axis has the argument pi", A, bss::Mpfr, bss::Double,
                   bss::OfMachine) {
  const Machine machine({.format = bss::float64});
  CHECK(bss::oracle::arg(-bss::Complex<A>(1, 0)) == bss::pi<A>());
}

}  // namespace machines
