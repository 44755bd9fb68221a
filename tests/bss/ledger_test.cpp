#include "bss/core/ledger.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <functional>
#include <new>
#include <numeric>
#include <random>
#include <thread>

#include "bss/arithmetic/double.hpp"
#include "bss/arithmetic/mpfr.hpp"
#include "bss/core/oracle.hpp"
#include "bss/core/sort.hpp"
#include "bss/instruments/cost_check.hpp"

namespace {

using bss::Kind;
using bss::Ledger;
using bss::Mpfr;
using bss::Phase;
using R = bss::Real<bss::Double>;
using C = bss::Complex<bss::Double>;

void add_times(std::size_t times) {
  R x = 0;
  for (std::size_t k = 0; k < times; ++k) x += 1;
}

std::uint64_t sort_and_check(std::vector<int> keys) {
  std::vector<R> values(keys.begin(), keys.end());
  const Ledger cost = bss::measure([&] { bss::sort(values); });
  std::sort(keys.begin(), keys.end());
  CHECK(std::equal(keys.begin(), keys.end(), values.begin(), values.end(),
                   [](int key, const R& value) { return key == read_out(value); }));
  CHECK(cost.by_kind()[Kind::compare] == cost.total());
  return cost.total();
}

thread_local std::size_t allocations = 0;

/// The allocations of `block`, by C++ and by GMP.
std::size_t allocations_of(const std::function<void()>& block) {
  static void* (*allocate)(std::size_t) = nullptr;
  mp_get_memory_functions(&allocate, nullptr, nullptr);
  const auto counting = [](std::size_t size) {
    ++allocations;
    return allocate(size);
  };
  mp_set_memory_functions(counting, nullptr, nullptr);
  allocations = 0;
  block();
  mp_set_memory_functions(allocate, nullptr, nullptr);
  return allocations;
}

}  // namespace

// Registers take their limbs from new[].
void* operator new[](std::size_t size) {
  ++allocations;
  return ::operator new(size);
}
void operator delete[](void* block) noexcept { ::operator delete(block); }
void operator delete[](void* block, std::size_t /*size*/) noexcept { ::operator delete(block); }

TEST_CASE("MPFR operations allocate only past 384 bits") {
  const auto at = [](long bits) {
    const Mpfr::Precision precision(bits);
    return allocations_of([] {
      bss::Real<Mpfr> x = 3;
      for (int k = 0; k < 100; ++k) x = select(x < 2, sqrt(x * x + 7), max(-x, x / 3 - k % 2));
    });
  };
  for (const long bits : {24, 53, 64, 127, 128, 256, 384}) CHECK(at(bits) == 0);
  CHECK(at(385) >= 100);
}

TEST_CASE("complex operations are right, and cost their real parts") {
  const C a{3, -2};
  const C b{-1, 1};
  const std::complex<double> x(3, -2);
  const std::complex<double> y(-1, 1);
  const auto check = [](auto operation, std::complex<double> value, std::uint64_t cost) {
    C result;
    CHECK(bss::measure([&] { result = operation(); }).total() == cost);
    CHECK(std::complex(read_out(result.re), read_out(result.im)) == value);
  };
  check([&] { return a + b; }, x + y, 2);
  check([&] { return a - b; }, x - y, 2);
  check([&] { return -a; }, -x, 2);
  check([&] { return a * b; }, x * y, 6);
  check([&] { return a / b; }, x / y, 11);
  check([&] { return conj(a); }, std::conj(x), 1);
  check([&] { return times_conj(a, b); }, x * std::conj(y), 6);
  check([&] { return C{abs_squared(a), 0}; }, 13, 3);
}

TEST_CASE("the innermost scope is charged, also when a fault unwinds it") {
  const Phase outer("outer");
  const Phase inner("inner");
  const Ledger cost = bss::measure([&] {
    add_times(1);
    const bss::Scope scope(outer);
    add_times(10);
    const auto faulty = [] {
      const bss::Scope by_name(Phase("inner"));
      add_times(100);
      return R(1) / 0;
    };
    CHECK_THROWS_AS(faulty(), bss::Fault);
    add_times(20);
  });
  CHECK(cost[Phase()][Kind::add] == 1);
  CHECK(cost[outer][Kind::add] == 30);
  CHECK(cost[inner][Kind::add] == 100);
  CHECK(cost.total() == 131);
  CHECK(cost.phases() == std::vector{Phase(), outer, inner});
  CHECK(Phase().name() == "other");
  CHECK(inner.name() == "inner");
}

TEST_CASE("measure passes its cost on, and an account keeps it") {
  Ledger kept;
  Ledger measured;
  const Ledger cost = bss::measure([&] {
    measured = bss::measure([] { add_times(5); });
    bss::charge(measured, 10);
    const auto throwing = [] {
      add_times(2);
      sqrt(R(-1));
    };
    CHECK_THROWS_AS(bss::measure(throwing), bss::Fault);
    const bss::Account account(kept);
    add_times(1000);
  });
  CHECK(measured.total() == 5);
  CHECK(kept.total() == 1000);
  CHECK(cost.total() == 57);
  CHECK(cost != measured);
}

TEST_CASE("each thread has its own ledger and precision") {
  const Mpfr::Precision precision(77);
  const Ledger before = bss::ledger();
  std::array<std::uint64_t, 4> totals{};
  std::array<long, 4> bits{};
  std::vector<std::thread> threads;
  for (std::size_t k = 0; k < totals.size(); ++k) {
    threads.emplace_back([&, k] {
      const Mpfr::Precision own(100 + static_cast<long>(k));
      const bss::Scope scope(Phase("thread " + std::to_string(k)));
      add_times(50000 * (k + 1));
      totals[k] = bss::ledger().total();
      bits[k] = mpfr_get_prec(read_out(bss::Real<Mpfr>(1) / 3).get());
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(totals == std::array<std::uint64_t, 4>{50000, 100000, 150000, 200000});
  CHECK(bits == std::array<long, 4>{100, 101, 102, 103});
  CHECK(bss::ledger() == before);
  CHECK(Mpfr::bits() == 77);
}

TEST_CASE("oracles are tallied apart, and an uncounted arithmetic not at all") {
  const Ledger cost = bss::measure([] {
    CHECK(read_out(bss::oracle::arg(bss::oracle::cis(R(2)))) == doctest::Approx(2).epsilon(1e-15));
    CHECK(read_out(bss::oracle::floor(bss::pi<bss::Double>())) == 3);
    CHECK(read_out(bss::Real<bss::Uncounted<bss::Double>>(2) * 3) == 6);
    const bss::oracle::Call<bss::Double> call(Kind::operator_norm);
    add_times(9);
  });
  CHECK(cost.total() == 0);
  CHECK(cost.by_kind()[Kind::trigonometry] == 2);
  CHECK(cost.by_kind()[Kind::floor] == 1);
  CHECK(cost.by_kind()[Kind::operator_norm] == 1);
}

TEST_CASE("an observer sees branches, and a select is none") {
  struct Branches : bss::Observer {
    void branched(Phase /*phase*/, std::uint64_t outcome) override { seen.push_back(outcome); }
    std::vector<std::uint64_t> seen;
  } branches;
  R x = select(R(1) < 2, R(5), R(6));
  while (x < 7) x += 1;
  CHECK(branches.seen == std::vector<std::uint64_t>{1, 1, 0});
}

TEST_CASE("sort is right on every small order, within N ceil(log2 N) comparisons") {
  for (std::size_t size = 0; size <= 7; ++size) {
    std::vector<int> keys(size);
    std::iota(keys.begin(), keys.end(), 0);
    std::uint64_t worst = 0;
    do {
      worst = std::max(worst, sort_and_check(keys));
    } while (std::next_permutation(keys.begin(), keys.end()));
    CHECK(worst <= size * std::bit_width(size - 1));
  }
}

TEST_CASE("sort keeps its bound on long and on hostile orders") {
  constexpr int kBits = 12;
  constexpr int kSize = 1 << kBits;
  std::mt19937_64 random(6);
  const std::function<int(int)> orders[] = {
      [](int k) { return k; }, [](int k) { return -k; }, [](int /*k*/) { return 0; },
      [](int k) { return std::min(k, kSize - k); },
      [&](int /*k*/) { return static_cast<int>(random() % 1000); }};
  for (const auto& order : orders) {
    std::vector<int> keys(kSize - 5);
    for (int k = 0; k < kSize - 5; ++k) keys[k] = order(k);
    CHECK(sort_and_check(keys) <= kSize * kBits);
  }

  // With its bits reversed, every merge alternates to the end: the worst case.
  std::vector<int> reversed(kSize);
  for (int k = 1; k < kSize; ++k) reversed[k] = reversed[k / 2] / 2 + k % 2 * kSize / 2;
  CHECK(sort_and_check(reversed) == kSize * kBits - kSize + 1);
}

TEST_CASE("cost assertions hold and fail where they should") {
  CHECK(bss::costs_at_most(10, [] { add_times(10); }));
  const bss::CostCheck over = bss::costs_at_most(10, [] { add_times(11); });
  CHECK_FALSE(over);
  CHECK(over.figures == "11 operations, limit 10");

  const auto linear = [](double n) { return n; };
  const auto power = [](double exponent) {
    return [=](std::size_t n) { add_times(static_cast<std::size_t>(std::pow(n, exponent))); };
  };
  CHECK(bss::grows_at_most(linear, {100, 1000, 10000}, add_times));
  CHECK(bss::grows_at_most(linear, {100, 1000}, power(0.5)));
  CHECK_FALSE(bss::grows_at_most(linear, {100, 1000}, power(1.18)));
  CHECK(bss::grows_at_most(linear, {100, 1000}, power(1.18), 2));
  CHECK_THROWS_AS(bss::grows_at_most(linear, {100}, add_times), std::invalid_argument);
  CHECK_THROWS_AS(bss::grows_at_most(linear, {100, 10}, add_times), std::invalid_argument);
  CHECK_THROWS_AS(bss::grows_at_most(linear, {0, 10}, add_times), std::invalid_argument);
}
