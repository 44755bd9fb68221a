#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "bss/bss.hpp"

namespace {

void sort_uniform_keys(bss::Machine& machine, int n) {
  std::vector<bss::Number> keys(n);
  for (bss::Number& key : keys) key = machine.uniform();
  bss::sort(keys);
}

TEST_CASE("the worst case of merge sort is found, proved and made again") {
  const bss::WorstCase worst = bss::worst(sort_uniform_keys, 5);
  CHECK(worst.found == 9);  // it merges 1 + 1 twice, 2 + 2, and 4 + 1
  CHECK(worst.bound == 9);
  bss::Machine machine({.inputs = worst.inputs});
  sort_uniform_keys(machine, 5);
  CHECK(machine.ledger().total() == 9);
}

TEST_CASE("a proof throws nothing at noexcept code, and follows a fault that is caught") {
  const auto inverse = [](bss::Machine& machine, int /*n*/) noexcept {
    return 1 / (machine.uniform() - bss::Number(1) / 3);
  };
  CHECK(bss::worst(inverse, 1).bound == 3);
  const auto catching = [](bss::Machine& machine, int n) {
    bss::Number x = machine.normal();
    try {
      x = 1 / x;
    } catch (const bss::Fault&) {
      for (int k = 0; k < n; ++k) x += 1;
    }
  };
  CHECK(bss::worst(catching, 9).bound == 9);
}

TEST_CASE("a claim about the worst case holds by proof, and falls to inputs") {
  const auto study = bss::cost(sort_uniform_keys, {4, 5}, {.samples = 1});
  const bss::Claim tight = study.against("4*n - 11", bss::Claimed::worst);
  CHECK((tight && tight.basis == "proof"));
  CHECK(study.against("4*n - 12", bss::Claimed::worst).inputs.has_value());
}

TEST_CASE("draws from the plain generator leave no bound") {
  const auto rare = [](bss::Machine& machine, int n) {
    return machine.rng()() % n == 0 ? -(-machine.real(1)) : -machine.real(1);
  };
  CHECK(!bss::worst(rare, 1'000'000).bound);
}

TEST_CASE("an interval holds the exact result") {
  using bss::Instruction;
  std::mt19937_64 rng(1);
  const auto draw = [&] {
    return std::ldexp(static_cast<double>(static_cast<long>(rng() >> (rng() % 60))),
                      static_cast<int>(rng() % 4 == 0 ? rng() % 2000 : 1000) - 1070);
  };
  for (int k = 0; k < 20'000; ++k) {
    const double x = draw(), y = draw();
    const mpq_class p = x, q = y;
    const auto check = [&](Instruction instruction, const mpq_class& exact) {
      bool may_fault = false;
      const bss::Interval found = bss::detail::on_intervals(instruction, {x, x}, {y, y}, may_fault);
      REQUIRE((found.low == -HUGE_VAL || found.low <= exact));
      REQUIRE((found.high == HUGE_VAL || exact <= found.high));
    };
    check(Instruction::add, p + q);
    check(Instruction::sub, p - q);
    check(Instruction::mul, p * q);
    if (y != 0) check(Instruction::div, p / q);
  }
}

}  // namespace
