// Rounding errors: their study, their proved bounds, and the formats that they are measured in.
#include <doctest/doctest.h>

#include <random>

#include "bss/bss.hpp"

namespace errors_test {

using bss::Error;
using bss::Machine;
using bss::Number;
using bss::Rounding;

/// All numbers of a format of 8 bits, ascending, from its bit patterns.
std::vector<double> numbers_of(bss::FloatFormat format) {
  const int fraction_bits = static_cast<int>(format.bits) - 1, unit = 1 << fraction_bits;
  std::vector<double> all;
  for (int code = 0; code < (format.has_top_binade ? 127 : 128 - unit); ++code) {
    const int exponent = std::max(code / unit, 1) - static_cast<int>(format.emax) - fraction_bits;
    all.push_back(std::ldexp(code % unit + (code < unit ? 0 : unit), exponent));
    if (code > 0) all.insert(all.begin(), -all.back());
  }
  return all;
}

/// By a search among those numbers. Nothing where IEEE has an infinity.
std::optional<double> rounded_among(const std::vector<double>& all, double x, Rounding rounding) {
  const double top = all.back(), beyond = 2 * top - all[all.size() - 2];
  const auto above = std::lower_bound(all.begin(), all.end(), x);
  if (above != all.end() && *above == x) return x;
  const double high = above != all.end() ? *above : beyond;
  const double low = above != all.begin() ? above[-1] : -beyond;
  const bool is_even_above = (above - all.begin() - std::ssize(all) / 2) % 2 == 0;
  const bool goes_up = rounding == Rounding::nearest
                           ? 2 * x > low + high || (2 * x == low + high && is_even_above)
                           : rounding == Rounding::up || (rounding != Rounding::down && x < 0);
  const double result = goes_up ? high : low;
  return std::abs(result) <= top ? std::optional(result) : std::nullopt;
}

TEST_CASE("the formats of 8 bits round every pair of operands as their tables say") {
  CHECK(numbers_of(bss::float8_e4m3fn).back() == 448);
  CHECK(numbers_of(bss::float8_e4m3fn)[127] == 0x1p-9);
  CHECK(numbers_of(bss::float8_e5m2).back() == 57344);
  for (const bss::FloatFormat format : {bss::float8_e4m3fn, bss::float8_e5m2}) {
    const std::vector<double> all = numbers_of(format);
    for (const Rounding rounding :
         {Rounding::nearest, Rounding::toward_zero, Rounding::up, Rounding::down}) {
      Machine machine({.format = format, .rounding = rounding});
      CHECK(to_double(std::numeric_limits<Number>::max()) == all.back());
      long wrong = 0;
      const auto check = [&](auto operation, double a, double b) {
        const auto expected = rounded_among(all, operation(a, b), rounding);
        // An overflow is slow, and a few show it.
        if (!expected && std::abs(a) != all.back()) return;
        try {
          wrong += to_double(operation(machine.real(a), machine.real(b))) != expected ? 1 : 0;
        } catch (const bss::Overflow&) {
          wrong += expected ? 1 : 0;
        }
      };
      // A directed rounding takes one first operand in nine, from the largest down.
      for (long k = std::ssize(all) - 1; k >= 0; k -= rounding == Rounding::nearest ? 1 : 9) {
        const double a = all[k];
        for (const double b : all) {
          check(std::plus(), a, b);
          check(std::multiplies(), a, b);
          if (b != 0) check(std::divides(), a, b);
        }
      }
      CHECK(wrong == 0);
    }
  }
}

TEST_CASE("a block has its own rounding, and the ledger counts by format") {
  Machine machine({.format = bss::float32});
  const Number third = Number(1) / 3;
  {
    const auto block = machine.rounded(bss::tf32, Rounding::up);
    CHECK(to_double(Number(1) / 3) == 1366.0 / 4096);
    CHECK(to_double(abs(bss::ComplexNumber(3, 4))) == 5);
  }
  CHECK(to_double(machine.cast(third, bss::float16, Rounding::down)) == 1365.0 / 4096);
  CHECK(to_double(machine.cast(1e9, bss::float16, Rounding::toward_zero)) == 65504);
  CHECK_THROWS_AS(machine.cast(1e9, bss::float16, Rounding::up), bss::Overflow);
  CHECK(machine.ledger().by_format() ==
        std::map<std::string, std::uint64_t>{{"float32", 1}, {"tf32", 5}});
}

Number total(Machine& machine, int n) {
  Number sum = 0, size = 0;
  for (int k = 0; k < n; ++k) {
    const Number x = machine.uniform(-1, 1);
    sum += x;
    size += abs(x);
  }
  machine.note("kappa", size / abs(sum));
  return sum;
}

TEST_CASE("a study of errors gives verdicts, and a violation can be run again") {
  const auto study =
      bss::errors(total, {2, 8}, {.samples = 20, .machine = {.format = bss::float16}});
  CHECK(study.errors.at(8).size() == 20);
  CHECK(study.against("(n - 1) * u * kappa", bss::Claimed::worst, {.runs = 300}).verdict ==
        bss::Verdict::consistent);
  const bss::Claim tenth = study.against("(n - 1) * u * kappa / 10");
  REQUIRE(tenth.verdict == bss::Verdict::violated);
  Machine again({.format = bss::float16, .inputs = tenth.inputs});
  const Number a = again.uniform(-1, 1), b = again.uniform(-1, 1);
  const double x = to_double(a), y = to_double(b);
  CHECK(std::abs(to_double(a + b) - (x + y)) > 0x1p-11 * (std::abs(x) + std::abs(y)) / 10);
}

TEST_CASE("a function gives a backward error, with more bits than the run had") {
  const auto root = [](Machine& machine, int n) {
    const Number x = machine.uniform(1, n);
    return std::pair(x, sqrt(x));
  };
  const auto residual = [](const auto& both) { return both.second * both.second / both.first - 1; };
  const auto study = bss::errors(root, {4}, {.samples = 20}, residual);
  CHECK(study.samples().runs.at(4)[0].ledger.total() == 1);
  CHECK(study.against("u").verdict == bss::Verdict::violated);
  const bss::WorstCase worst = bss::worst(root, 4, {.runs = 400}, residual);
  CHECK(worst.found > 1.9 * 0x1p-53);
  CHECK(worst.found < 2.001 * 0x1p-53);
  CHECK_FALSE(worst.bound);
}

TEST_CASE("one sum has the error that its format allows, and no more") {
  const auto sum = [](Machine& machine, int) {
    return machine.uniform(1, 2) + machine.uniform(1, 2);
  };
  const auto worst = bss::worst(sum, 1, {.of = "error", .error = Error::absolute});
  CHECK(worst.found == 0x1p-52);
  CHECK(worst.bound == 0x1p-52);
  const auto close = [](Machine& machine, int) {
    return machine.uniform(1, 2) - machine.uniform(1, 2);
  };
  CHECK(bss::worst(close, 1, {.of = "error", .runs = 10}).bound == 0);
}

TEST_CASE("where no bound on an error is sure, there is a reason") {
  const auto reason = [](auto formula, const std::string& words) {
    const auto algorithm = [&](Machine& machine, int) {
      return formula(machine, machine.uniform(0, 1));
    };
    const auto worst =
        bss::worst(algorithm, 1, {.of = "error", .runs = 10, .machine = {.format = bss::float16}});
    CHECK_FALSE(worst.bound);
    CHECK_MESSAGE(worst.note.find(words) != std::string::npos, worst.note);
  };
  reason([](Machine&, const Number& x) { return 1 / (x + 0.00001); }, "overflow");
  reason([](Machine&, const Number& x) { return 3 * x - 1; }, "may be zero");
  reason([](Machine&, const Number& x) { return x + std::numeric_limits<Number>::epsilon(); },
         "bits");
  reason([](Machine&, const Number& x) { return 3 * x < 1 ? 1 : 2; }, "may change a branch");
  reason([](Machine& machine,
            const Number& x) { return 3 * x < 1 ? machine.uniform(1, 2) : machine.uniform(1, 3); },
         "may change a branch");
}

/// A formula in two inputs, which its seed chooses.
struct RandomFormula {
  std::vector<Number> operator()(Machine& machine, const Number& x, const Number& y) const {
    std::mt19937 choice(seed);
    std::vector<Number> values{x, y};
    const auto operand = [&]() -> Number {
      constexpr std::array kConstants{"1", "2", "3", "0.1", "0.25", "-0.7", "1/3", "0.003"};
      const std::size_t k = choice() % (values.size() + 1);
      if (k == values.size()) return machine.constant(kConstants[choice() % kConstants.size()]);
      return choice() % 2 == 0 ? values[k] : values.back();
    };
    for (unsigned steps = 2 + choice() % 5; steps > 0; --steps) {
      const Number a = operand(), b = operand(), c = operand();
      std::optional<Machine::Block> block;
      if (choice() % 8 == 0 && has_blocks)
        block.emplace(machine, bss::FloatFormat(3 + seed % 4, 15), Rounding::toward_zero);
      values.push_back(step(choice() % (branches ? 20 : 16), a, b, c));
    }
    return {values.end() - 1 - seed % 2, values.end()};
  }

  static Number step(unsigned kind, const Number& a, const Number& b, const Number& c) {
    // clang-format off
    switch (kind) {
      case 0: case 1: return a + b;
      case 2: case 3: return a - b;
      case 4: case 5: return a * b;
      case 6: return a / b;
      case 7: return a / (b * b + 1);
      case 8: return sqrt(abs(a));
      case 9: return fma(a, b, c);
      case 10: return max(a, -b);
      case 11: return hypot(a, b);
      case 12: return exp(-abs(a));
      case 13: return sin(a);
      case 14: return tanh(a);
      case 15: return atan2(a, abs(b) + 1);
      case 16: return a < b ? a + c : b * c;
      case 17: return a * c <= b ? Number(1) : c;
      case 18: return a >= 0 ? sqrt(a) : -a;
      default: return a == b ? c : a - b;
    }
    // clang-format on
  }

  unsigned seed;
  bool branches;
  bool has_blocks = true;
};

/// Of one input, against a run with 100 bits.
double error_at(const RandomFormula& formula, const bss::MachineOptions& options, Error kind,
                double x, double y) {
  const auto values_on = [&](const bss::MachineOptions& chosen) {
    RandomFormula own = formula;
    own.has_blocks = chosen.format.has_value();
    Machine machine(chosen);
    machine.keep_no_constants();
    std::vector<double> values;
    for (const Number& z : own(machine, machine.real(x), machine.real(y)))
      values.push_back(to_double(z));
    return values;
  };
  const std::vector<double> got = values_on(options), right = values_on({.bits = 100});
  double largest = 0, gaps = 0, sizes = 0;
  for (std::size_t k = 0; k < got.size(); ++k) {
    const double gap = std::abs(got[k] - right[k]), size = std::abs(right[k]);
    largest = std::max(largest, kind == Error::entry && size > 0 ? gap / size : gap);
    gaps = std::hypot(gaps, gap), sizes = std::hypot(sizes, size);
  }
  return kind == Error::norm && sizes > 0 ? gaps / sizes : largest;
}

TEST_CASE("no input of a random formula passes the bound on its error") {
  const char* asked = std::getenv("SMALE17_FORMULAS");
  const unsigned count = asked != nullptr ? std::stoul(asked) : 32;
  unsigned bounded = 0, reached = 0;
  for (unsigned seed = 0; seed < count; ++seed) {
    std::mt19937 choice(seed + 1'000'000);
    const RandomFormula formula{seed, seed % 4 >= 2};
    const auto kind =
        std::array{Error::absolute, Error::absolute, Error::entry, Error::norm}[choice() % 4];
    const bss::MachineOptions machine{
        .format = choice() % 2 == 0 ? bss::float8_e4m3fn : bss::float8_e5m2,
        .rounding = choice() % 2 == 0 ? Rounding::nearest : static_cast<Rounding>(choice() % 5)};
    constexpr std::array<bss::Interval, 5> kRanges{
        {{0, 1}, {-1, 1}, {0.5, 4}, {0, 0.0625}, {-8, -1}}};
    const bss::Interval first = kRanges[choice() % 5], second = kRanges[choice() % 5];
    const auto algorithm = [&](Machine& running, int) {
      const Number x = running.uniform(first.low, first.high);
      return formula(running, x, running.uniform(second.low, second.high));
    };
    std::optional<double> bound;
    try {
      bound = bss::worst(
                  algorithm, 1,
                  {.of = "error", .runs = 1, .max_seconds = 0.2, .error = kind, .machine = machine})
                  .bound;
    } catch (const std::exception&) {  // Its first run has a Fault, or a tie that no proof shows.
    }
    if (!bound) continue;
    double largest = 0;
    const std::vector<double> all = numbers_of(*machine.format);
    for (const double x : all) {
      for (const double y : all) {
        if (x < first.low || x >= first.high || y < second.low || y >= second.high) continue;
        largest = std::max(largest, error_at(formula, machine, kind, x, y));
      }
    }
    CHECK_MESSAGE(largest <= *bound * (1 + 1e-12) + 1e-15, "seed ", seed);
    ++bounded;
    reached += 2 * largest >= *bound ? 1 : 0;
  }
  MESSAGE(bounded, " of ", count, " have a bound, and ", reached, " reach half of it");
  CHECK(bounded >= count / 2);
  CHECK(reached >= count / 5);
}

}  // namespace errors_test
