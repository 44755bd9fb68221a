// The instruments on algorithms that take a Machine, and what they refuse.
#include <doctest/doctest.h>

#include <atomic>
#include <numbers>
#include <thread>

#include "bss/bss.hpp"

namespace instruments {

using bss::Claimed;
using bss::Machine;
using bss::Verdict;
using real = bss::Number;

const int kRootLine = __LINE__ + 1;
real small_root(const real& b) { return (b - sqrt(b * b - 3)) / 3; }

real logistic(Machine& machine, int n) {
  real x = machine.uniform(0.1, 0.9);
  while (n-- > 0) x = 4 * x * (1 - x);
  return x;
}

void sorting(Machine& machine, std::size_t n) {
  std::vector<real> values;
  while (values.size() < n) values.push_back(machine.real(machine.rng()()));
  bss::sort(values);
}

void in_two_threads(std::size_t count, const std::function<void(std::size_t)>& job) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t k = next++; k < count; k = next++) job(k);
  };
  std::thread other(work);
  work();
  other.join();
}

TEST_CASE("precision names the line that loses and the line that parts") {
  const auto need = bss::precision([](Machine&) { return small_root(1e7); }, 8);
  CHECK(std::abs(static_cast<double>(*need.bits) - std::log2(1e8 * 2e14 / 3)) < 3);
  CHECK(need.at(53).lost_at->line == kRootLine);
  CHECK(need.at(bss::float16).failure.starts_with("overflow"));
  int line = 0;
  const auto tenths = bss::precision([&](Machine& machine) {
    line = __LINE__ + 1;
    for (real x; x < 1;) x += machine.real("0.1");
  });
  CHECK_FALSE(tenths.bits.has_value());
  CHECK(tenths.at(bss::float64).parted_at->line == line);
}

TEST_CASE("a test of one's own, and the bits of each phase") {
  const auto algorithm = [](Machine& machine) {
    const auto phase = machine.phase("root");
    return sqrt(real(2));
  };
  const auto need =
      bss::precision(algorithm, [](const real& x) { return abs(x * x - 2) < 0x1p-40; });
  CHECK(*need.bits <= 42);  // which suffice for any rounding error
  CHECK(*need.bits > 36);
  CHECK(need.by_phase().at("root") == need.bits);
}

TEST_CASE("a result is checked as its bare number is, or refused") {
  struct Hidden {
    bss::Real<bss::Mpfr> x;
  };
  struct Plain {
    double x;
  };
  const auto bits_of = [](auto wrap) {
    return bss::least_bits([=]<class A>(A) { return wrap(bss::Real<A>(1) / 3); }, 10).bits;
  };
  const auto to_plain = []<class A>(const bss::Real<A>& x) { return A::to_double(read_out(x)); };
  CHECK(bits_of(to_plain) == bits_of([](auto x) { return x; }));
  CHECK(bits_of([](auto x) { return std::pair(x + 0x1p-70 > x, 0); }) > 60);
  CHECK_THROWS_AS(bits_of([](auto) { return Hidden{}; }), bss::NotChecked);
  CHECK_THROWS_AS(bits_of([&](auto x) { return Plain{to_plain(x)}; }), bss::NotChecked);
  CHECK_THROWS_AS(bits_of([](auto) { return 0.1; }), bss::NotChecked);
  CHECK_THROWS_AS(bits_of([](auto) {}), bss::NotChecked);
  CHECK_THROWS_AS(bss::prove([](Machine&) { return std::sqrt(2.0); }), bss::NotChecked);
  CHECK_THROWS_AS(bss::prove([](Machine&) { return std::make_shared<real>(real(1) / 3); }),
                  bss::NotChecked);
  const auto proof = bss::prove([](Machine&) { return std::pair(real(1) / 3, 0.5); });
  CHECK(proof.leaves.at(0).is_checked());
  CHECK_FALSE(proof.leaves.at(1).is_checked());
}

TEST_CASE("the work of a second machine is in the ledger") {
  const auto sized = [](Machine&, int n) {
    -real(1);
    const Machine coarse({.format = bss::float32});
    while (n-- > 0) -real(1);
  };
  CHECK(bss::cost(sized, {1, 2, 3, 4, 5}).formula == "n + 1");
  CHECK(bss::prove([&](Machine& machine) { sized(machine, 4); }).ledger.total() == 5);
}

TEST_CASE("measures and claims") {
  const bss::CostStudy study = bss::cost(logistic, {1, 2, 3, 4, 5});
  CHECK(study.formula == "3*n");
  CHECK(study.of("nonscalar").formula == "n");
  CHECK(study.of("depth").formula == "2*n");
  CHECK(study.of({{"add", 1}, {"mul", 4}}).formula == "9*n");
  CHECK(study.of("add", "mul").mean.at(3) == 9);
  CHECK(study.against("3*n"));
  CHECK(study.fit("n").slope == doctest::Approx(3));
  const auto of_doubles = [](Machine&, int n) { pow(real(0.5), n); };
  CHECK_THROWS_WITH(bss::cost(of_doubles, {2}).of("nonscalar"), doctest::Contains("machine.real"));

  const bss::CostStudy sorts = bss::cost(sorting, {4U, 8U, 16U, 32U});
  CHECK(sorts.against("n*log2(n) - n + 1", Claimed::worst).verdict == Verdict::consistent);
  CHECK(sorts.against("n*log2(n) - n + 1").verdict == Verdict::holds);
  const bss::Claim planted = sorts.against("n*log2(n) - n", Claimed::worst);
  Machine machine({.seed = planted.findings.at(0).seed.value()});
  sorting(machine, 4);
  CHECK(machine.ledger().total() == 5);
  CHECK(sorts.counts ==
        bss::cost(sorting, {4U, 8U, 16U, 32U}, {.executor = in_two_threads}).counts);
}

TEST_CASE("sizes may be real, or several") {
  const auto halving = [](Machine&, double eps) {
    for (real x = 1; x > eps;) x /= 2;
  };
  CHECK(bss::cost(halving, {0x1p-3, 0x1p-6, 0x1p-10}).of("div").fit("log2(1/n)").slope ==
        doctest::Approx(1));
  std::vector<bss::Sizes> grid;
  for (std::size_t k = 0; k < 16; ++k) grid.push_back({1 + k / 4, 1 + k % 4});
  const auto product = [](Machine& machine, const bss::Sizes& size) {
    logistic(machine, static_cast<int>(size[0] * size[1]));
  };
  CHECK(bss::cost(product, grid, {.names = {"m", "n"}}).formula == "3*m*n");
}

TEST_CASE("the law of the logistic map is a bit a step") {
  const bss::BitsLaw law = bss::bits(logistic, {10, 20, 30, 40, 50}, 6, {.samples = 6});
  CHECK(law.fit("n").low < 1);
  CHECK(law.fit("n").high > 1);
  CHECK(law.fit("n").high - law.fit("n").low < 0.5);
  CHECK(law.quantile(1).at(30).value == law.worst(30).bits);
}

TEST_CASE("a tail with no mean is noticed, and light ones seldom are") {
  std::mt19937_64 random(1);
  const auto warnings = [&](auto law) {
    int count = 0;
    for (int trial = 0; trial < 300; ++trial) {
      std::vector<double> values(120);
      for (double& x : values) x = law(static_cast<double>((random() >> 11U) + 1) * 0x1p-53);
      count += bss::detail::has_heavy_tail(values) ? 1 : 0;
    }
    return count;
  };
  CHECK(warnings([](double u) { return 1000 + std::floor(5 / u); }) >= 294);
  CHECK(warnings([](double u) { return 50 - std::floor(9 * std::log(u)); }) <= 15);
  CHECK(warnings([](double u) { return std::floor(100 * u); }) == 0);
}

}  // namespace instruments
