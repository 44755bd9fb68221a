// What ordinary C++ brings with it: threads, static variables and noexcept.
#include <doctest/doctest.h>

#include <algorithm>
#include <future>
#include <map>
#include <thread>

#include "bss/bss.hpp"

namespace hosts {

using bss::Machine;
using bss::MachineError;
using real = bss::Number;

/// As a pool does that swallows its tasks' errors.
void in_worker(const std::function<void()>& task) { std::async(std::launch::async, task).wait(); }

TEST_CASE("the work of another thread is refused, even if that hides the error") {
  std::vector<real> x(8, 0.5), y(8, 2.0);
  const auto axpy = [&](std::size_t n) {
    for (std::size_t k = 0; k < n; ++k) y[k] + 3 * x[k];
  };
  const auto shared = [&](Machine&, std::size_t n) {
    axpy(1);
    in_worker([&] { axpy(n); });
  };
  const auto own = [&](Machine&, std::size_t n) {
    axpy(1);
    in_worker([&] {
      const Machine machine;
      axpy(n);
    });
  };
  for (const auto& algorithm :
       std::array<std::function<void(Machine&, std::size_t)>, 2>{shared, own}) {
    CHECK_THROWS_AS(bss::cost(algorithm, {2U, 4U}), MachineError);
    CHECK_THROWS_AS(bss::prove([&](Machine& machine) { algorithm(machine, 4); }), MachineError);
    Machine machine;
    CHECK_THROWS_AS(bss::costs_at_most(2, [&] { algorithm(machine, 4); }), MachineError);
  }
  const Machine machine;
  std::thread([&] { y[0] += 3 * x[0]; }).join();
  CHECK_THROWS_AS(machine.ledger(), MachineError);
  CHECK_THROWS_AS(y[0] + 1, MachineError);
}

TEST_CASE("threads may each make their own checks and studies") {
  const auto alone = [] {
    bool right = true;
    for (int k = 0; k < 300; ++k) {
      const Machine machine;
      right = right && bss::costs_at_most(1, [] { -real(1); }) &&
              bss::prove([](Machine&) { return -real(1); }).ledger.total() == 1;
    }
    return right;
  };
  auto other = std::async(std::launch::async, alone);
  CHECK(alone());
  CHECK(other.get());
}

real almost_one() { return real(1) / 49 * 49; }

TEST_CASE("a static that a branch has shaped is right on another machine, or refused") {
  const std::array<real (*)(), 6> ones{[] {
                                         static const real c = floor(almost_one());
                                         return c;
                                       },
                                       [] {
                                         static const real c = static_cast<int>(almost_one());
                                         return c;
                                       },
                                       [] {
                                         static const real c = almost_one() == 1 ? 1 : 0;
                                         return c;
                                       },
                                       [] {
                                         static const real c = to_double(almost_one());
                                         return c;
                                       },
                                       [] {
                                         static const real c = [] {
                                           if (almost_one() < 1) {
                                             return real(1) / 3;
                                           }
                                           return real(1);
                                         }();
                                         return c;
                                       },
                                       [] {
                                         static const real c = [] {
                                           real x = 3;
                                           while (x * x - 1 > 1e-6) x = (x + 1 / x) / 2;
                                           return x;
                                         }();
                                         return c;
                                       }};
  for (const auto one : ones) {
    INFO("constant ", std::find(ones.begin(), ones.end(), one) - ones.begin());
    {
      const Machine machine({.format = bss::float64});
      REQUIRE(one() != 1);
    }
    CHECK_THROWS_WITH(bss::prove([&](Machine&) { return one() + 0; }),
                      doctest::Contains("belongs to the machine"));
  }
}

real from_tables(int k) {
  static const std::vector<real> flat{real(1) / 3, real(1) / 7};
  static const std::vector<std::vector<real>> nested{{real(1) / 5}, {real(1) / 9}};
  static std::vector<real> growing;
  static std::map<int, real> memo;
  while (std::ssize(growing) <= k) growing.push_back(real(1) / (growing.size() + 1));
  if (!memo.contains(k)) memo[k] = real(1) / 11;
  return flat[1] + nested[1][0] + growing[2] + growing[k] + memo[k];
}

TEST_CASE("static containers of constants serve every machine, and one of results does not") {
  int k = 2;
  for (const long bits : {10L, 200L, 53L, 300L}) {
    const Machine machine({.bits = bits});
    const real one = 1;
    for (const int j : {k += 20, 2}) {
      const real sum = from_tables(j);
      CHECK(decimal_text(sum, 100) ==
            decimal_text(one / 7 + one / 9 + one / 3 + one / (j + 1) + one / 11, 100));
    }
  }
  CHECK(bss::cost([](Machine&, int n) { from_tables(100 + n); }, {1, 2, 3, 4, 5}).formula == "4");
  std::vector<real> results;
  {
    const Machine machine({.format = bss::float16});
    for (int j = 1; j < 9; ++j) results.push_back(real(1) / j);
  }
  const Machine machine;
  CHECK_THROWS_AS(results[2] + 1, MachineError);
}

bool are_equal(const real& a, const real& b) noexcept { return a == b; }  // NOLINT
real quotient(const real& a, const real& b) noexcept { return a / b; }    // NOLINT
real heron(const real& a, const real& tolerance) noexcept {               // NOLINT
  for (real x = a;; x = (x + a / x) / 2) {
    if (abs(x * x - a) < tolerance) return x;
  }
}

TEST_CASE("a proof survives noexcept") {
  const auto tie = bss::prove([](Machine&) {
    real sum = 0;
    for (int k = 0; k < 5000; ++k) sum += k;  // past the history of the first run
    return are_equal(sqrt(real(2)) * sqrt(real(8)), 4);
  });
  CHECK(tie.value);
  CHECK(tie.ledger.total() == 5005);
  const auto near = bss::prove([](Machine&) {
    const real tiny = (sqrt(real(2)) + 1e-60) - sqrt(real(2));
    return are_equal(quotient(1e-60, tiny), 1);
  });
  CHECK(near.value);
  const auto steps = [](Machine&) { return heron(2, 1e-150); };
  Machine plenty({.bits = 2000});
  steps(plenty);
  CHECK(bss::prove(steps).ledger == plenty.ledger());
  CHECK_THROWS_AS(bss::prove([](Machine&) noexcept { return to_double(sqrt(real(2))); }),  // NOLINT
                  bss::NotProved);
}

TEST_CASE("precision survives noexcept, and finds the same bits") {
  const auto cancelling = [](Machine&) { return quotient(1, (real(1) + 0x1p-30) - 1); };
  CHECK(bss::precision(cancelling, 5).bits == 31);
  CHECK(bss::precision(cancelling, 5).at(bss::float32).failure.ends_with("division by zero"));
  const long bits = bss::precision([](Machine&) { return heron(2, 1e-12); }, 5).bits.value();
  const auto throwing = [](Machine&) {
    for (real x = 2;; x = (x + 2 / x) / 2) {
      if (abs(x * x - 2) < 1e-12) return x;
    }
  };
  CHECK(bits == bss::precision(throwing, 5, {.proof = {.unwinds = true}}).bits);
}

TEST_CASE("a proof has a double's epsilon, and a fault in it names its line") {
  CHECK(bss::prove([](Machine&) {
          return sqrt(std::numeric_limits<real>::epsilon()) == 0x1p-26;
        }).value);
  CHECK(bss::prove([]<class A>(A) {
          return std::numeric_limits<bss::Real<A>>::epsilon() == 0x1p-52;
        }).value);
  const std::string line = __FILE__ ":" + std::to_string(__LINE__ + 1) + ": division by zero";
  const auto faulty = [](Machine&) { return 1 / real(0); };
  CHECK_THROWS_WITH_AS(bss::prove(faulty), line.c_str(), bss::DivisionByZero);
}

TEST_CASE("a check counts the calls of oracles, and a study names them") {
  const Machine machine;
  const auto cosines = [](std::size_t n) {
    for (std::size_t k = 0; k < n; ++k) cos(real(k));
    -real(1);
  };
  const bss::CostCheck check = bss::costs_at_most(1, [&] { cosines(1000); });
  CHECK_FALSE(check.holds);
  CHECK(check.figures == "1001 operations (with 1000 for calls of cos), limit 1");
  CHECK_FALSE(bss::grows_at_most([](double) { return 1; }, {10, 100}, cosines).holds);
  CHECK(bss::cost([&](Machine&, std::size_t n) { cosines(n); }, {1U}).against("1").oracles ==
        "cos");
  CHECK(bss::cost_formula({1, 2, 3, 4}, cosines).note.ends_with("calls of cos"));
}

}  // namespace hosts
