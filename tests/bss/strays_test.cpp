// Plain floats that meet the machine, and infinities and NaNs that it has loaded.
#include <doctest/doctest.h>

#include <cfloat>
#include <cmath>
#include <sstream>

#include "bss/bss.hpp"

namespace strays {

using bss::Machine;
using bss::StrayRefused;
using real = bss::Number;

const real kTenth = 0.1;
const real kPi = M_PI;
const real kInfinity = std::numeric_limits<real>::infinity();

std::string refusal_of(const std::function<real(Machine&)>& algorithm) {
  try {
    bss::prove(algorithm, {.digits = 30});
  } catch (const StrayRefused& error) {
    return error.what();
  }
  return "";
}

TEST_CASE("a proof refuses a long float, and names its line") {
  const auto at = [](int line) {
    return __FILE__ ":" + std::to_string(line) + ": the plain float ";
  };
  // clang-format off
  CHECK(refusal_of([](Machine&) { return real(2) * M_PI; }).starts_with(at(__LINE__) + "3.141592653589793"));
  CHECK(refusal_of([](Machine&) { return M_PI * real(2); }).starts_with(at(__LINE__)));
  CHECK(refusal_of([](Machine&) { return real(sqrt(2.0)); }).starts_with(at(__LINE__)));
  CHECK(refusal_of([](Machine&) { return real(sqrt(static_cast<double>(real(2)))); }).starts_with(at(__LINE__)));
  CHECK(refusal_of([](Machine&) { return kPi + 1; }).starts_with(at(__LINE__)));
  CHECK(refusal_of([](Machine&) { return real(1) * 0.1F; }).starts_with(at(__LINE__)));
  CHECK(refusal_of([](Machine&) { return real(1) * (1.0L / 3); }).starts_with(at(__LINE__)));
  // clang-format on
  CHECK_FALSE(refusal_of([](Machine&) {
                try {
                  return real(1.0 / 3);
                } catch (...) {
                  return real(0);
                }
              }).empty());
  CHECK(refusal_of([](Machine& machine) {
          return machine.real(M_PI) * machine.constant(M_E);
        }).empty());
}

TEST_CASE("every instrument that states digits is strict, and the others are not") {
  const auto third = [](Machine&) { return real(1) * (1.0 / 3); };
  const auto sized = [&](Machine& machine, int) { return third(machine); };
  const auto generic = []<class A>(A) { return bss::Real<A>(1) * (1.0 / 3); };
  CHECK_THROWS_AS(bss::precision(third, 30), StrayRefused);
  CHECK_THROWS_AS(bss::precision(third, [](const real& x) { return x > 0; }), StrayRefused);
  CHECK_THROWS_AS(bss::bits(sized, {1}), StrayRefused);
  CHECK_THROWS_AS(bss::prove(generic), StrayRefused);
  CHECK_THROWS_AS(bss::least_bits(generic, 30), StrayRefused);
  CHECK(bss::prove(third, {.strict = false}).strays == 1);
  CHECK(bss::precision(third, 30, {.strict = false}).bits == 53);
  CHECK(bss::cost(sized, {1}).mean.at(1) == 1);
  CHECK(bss::cost(sized, {1}, {.proved = true}).mean.at(1) == 1);
  CHECK_THROWS_AS(bss::cost(sized, {1}, {.machine = {.strict = true}}), StrayRefused);
}

TEST_CASE("a short float means its decimal on a strict machine, and its bits on any other") {
  for (const bool strict : {true, false}) {
    Machine machine({.exact = true, .strict = strict});
    CHECK((real(0.1) * 10 == 1) == strict);
    CHECK((real(0.1L) * 10 == 1) == strict);
    CHECK((kTenth * 10 == 1) == strict);
    CHECK((1e23 == machine.constant("1e23")) == strict);
    CHECK((0.123456789012 == machine.constant("0.123456789012")) == strict);
    CHECK(machine.real(0.1) * 10 != 1);
    CHECK(real(0x1p-1074) * 0x1p1000 == pow(real(2), -74));
    CHECK(real(123456789012345.0) == 123456789012345L);
    CHECK(real(DBL_MAX) > 0);
  }
  const Machine machine({.strict = true});
  CHECK_THROWS_AS(real(0.1234567890123), StrayRefused);
  CHECK(bss::prove([]<class A>(A) { return bss::Real<A>(0.1) * 10 == 1; }).value);
  CHECK(*bss::least_bits([]<class A>(A) { return bss::Real<A>(0.1); }, 30).bits > 90);
}

TEST_CASE("sentinels give what floats give, and no operation makes one") {
  const std::array values{-HUGE_VAL, -2.0, 0.0, 0.5, HUGE_VAL, static_cast<double>(NAN)};
  for (const bss::MachineOptions& options :
       {bss::MachineOptions{}, bss::MachineOptions{.format = bss::float64},
        bss::MachineOptions{.format = bss::float16}, bss::MachineOptions{.exact = true}}) {
    Machine machine(options);
    for (const double a : values) {
      const real x = machine.real(a);
      CHECK(std::array{isinf(x), isnan(x), isfinite(x)} ==
            std::array{std::isinf(a), std::isnan(a), std::isfinite(a)});
      for (const double b : values) {
        INFO(a, " and ", b, " on ", machine.name());
        const real y = b;
        CHECK(std::array<bool, 6>{(x < y), x <= y, (x > y), x >= y, x == y, x != y} ==
              std::array{(a < b), a <= b, (a > b), a >= b, a == b, a != b});
        const auto check = [&](auto operation) {
          const double right = operation(a, b);
          if (std::isnan(right) || (std::isinf(right) && std::isfinite(a) && std::isfinite(b))) {
            CHECK_THROWS_AS(operation(x, y), bss::Fault);
          } else {
            CHECK(to_double(operation(x, y)) == right);
          }
        };
        check(std::plus());
        check(std::minus());
        check(std::multiplies());
        if (b != 0) check(std::divides());
        if (!std::isnan(b)) check([](const auto& u, const auto& v) { return fmax(u, v); });
      }
    }
    CHECK(exp(-kInfinity) == 0);
    CHECK(fmod(real(3), kInfinity) == 3);
    CHECK_THROWS_AS(floor(kInfinity), bss::Fault);
    CHECK_THROWS_AS(fmod(kInfinity, 2), bss::Fault);
    CHECK_THROWS_AS(kInfinity / 0, bss::DivisionByZero);
    CHECK(bss::measure([] { return kInfinity + 1 < 2; }).total() == 2);
    std::ostringstream text;
    text << -kInfinity;
    CHECK(text.str() == "-inf");
  }
}

TEST_CASE("a search for a minimum may start at infinity, in every instrument") {
  const auto least = [](Machine&) {
    real best = kInfinity;
    for (const int k : {3, 2, 5}) best = std::min(best, sqrt(real(k)));
    return std::pair(best, best + kInfinity);
  };
  const auto proof = bss::prove([&](Machine& machine) {
    const auto both = least(machine);
    return both.first * both.first == 2 && 2 * atan(both.second) == machine.pi();
  });
  CHECK(proof.value);
  CHECK(bss::precision(least, 6).bits.value() <= 21);
}

}  // namespace strays
