// Seeded draws of what could make a proof false. Each printed digit is held against MPFR.
#include <doctest/doctest.h>

#include <iomanip>
#include <random>
#include <regex>
#include <sstream>

#include "bss/core/oracle.hpp"
#include "bss/instruments/prove.hpp"

namespace proof_properties {

using bss::Exact;
using X = bss::Real<Exact>;
using R = bss::Real<bss::Mpfr>;

constexpr long kReferenceBits = 3000;

R from_text(const std::string& decimal) {
  bss::Float x(kReferenceBits);
  REQUIRE(mpfr_set_str(x.get(), decimal.c_str(), 10, MPFR_RNDN) == 0);
  return bss::load<bss::Mpfr>(x);
}

/// The digits that x prints, after a check that each is right for the positive number whose
/// logarithm is given. No float holds such a number, so its exponent is read apart.
long printed_digits(const X& x, const R& log_of_truth, int digits) {
  std::ostringstream out;
  out << std::setprecision(digits) << x;
  const std::string text = out.str();
  CAPTURE(text);
  std::smatch parts;
  static const std::regex number(R"(^\[?(0\.0*)?([0-9.]+)(e([-+][0-9]+))?)");
  if (!std::regex_search(text, parts, number)) {
    CHECK(text.starts_with("[+/- "));
    return 0;
  }
  const std::string mantissa = parts.str(1) + parts.str(2);
  const R exponent = parts[4].matched ? from_text(parts.str(4)) : R(0);
  const R truth = bss::oracle::exp(log_of_truth - exponent * bss::oracle::log(R(10)));
  const std::size_t point = std::min(mantissa.find('.'), mantissa.size() - 1);
  const R last_place = pow(R(10), -static_cast<long>(mantissa.size() - 1 - point));
  CHECK(static_cast<bool>(abs(from_text(mantissa) - truth) <= last_place));
  const std::string significant = parts.str(2);
  return std::count_if(significant.begin(), significant.end(), [](char c) { return c != '.'; });
}

TEST_CASE("numbers with exponents up to 2^1100 get the digits that were asked for") {
  const bss::Mpfr::Precision precision(kReferenceBits);
  std::mt19937 random(1);
  for (int draw = 0; draw < 60; ++draw) {
    const int doublings = static_cast<int>(random() % (draw % 3 == 0 ? 1100 : 200));
    const int top = 1 + static_cast<int>(random() % 6) + (draw % 4 < 2 ? 0 : 7);
    const int digits = 5 + static_cast<int>(random() % 40);
    const bool by_squaring = draw % 2 == 0;
    CAPTURE(draw);
    const auto proof = bss::prove(
        [&](Exact) {
          X x = X(top) / 7;
          if (!by_squaring) return bss::oracle::exp((x - 1) * pow(X(2), doublings));
          for (int k = 0; k < doublings; ++k) x *= x;
          return x;
        },
        {.digits = digits, .least_runs = 1 + draw / 30});
    const R base = by_squaring ? bss::oracle::log(R(top) / 7) : R(top) / 7 - 1;
    CHECK(printed_digits(proof.value, base * pow(R(2), doublings), digits) == digits);
  }
}

TEST_CASE("a tiny part of a complex result prints only right digits, and gets them if it can") {
  const bss::Mpfr::Precision precision(kReferenceBits);
  std::mt19937 random(2);
  for (int draw = 0; draw < 120; ++draw) {
    const int zeros = static_cast<int>(random() % (draw % 3 == 0 ? 600 : 45));
    const int radicand = 2 + static_cast<int>(random() % 50);
    const bool swapped = random() % 2 == 0;
    const int least_runs = 1 + draw % 2;
    CAPTURE(draw);
    const auto proof = bss::prove(
        [&](Exact) {
          const X large = sqrt(X(radicand)) / 7;
          const X tiny = (large + pow(X(10), -zeros) / 3) - large;
          return swapped ? bss::Complex<Exact>(tiny, large) : bss::Complex<Exact>(large, tiny);
        },
        {.least_runs = least_runs});
    const auto& [re, im] = proof.value;
    const R large = bss::oracle::log(sqrt(R(radicand)) / 7);
    const R tiny = bss::oracle::log(pow(R(10), -zeros) / 3);
    const long shown = printed_digits(swapped ? re : im, tiny, 17);
    if (zeros < 36 || least_runs == 2) CHECK(shown == 17);
    CHECK(printed_digits(swapped ? im : re, large, 17) > 0);
  }
}

/// Each of these ends a run on balls alone.
void stumble(unsigned kind) {
  const X two = sqrt(X(2)) * sqrt(X(2));
  switch (kind % 4) {
    case 0:
      return static_cast<void>(two < 2);
    case 1:
      return static_cast<void>(two + pow(X(10), -200) < 2);
    case 2:
      return static_cast<void>(Exact::to_double(read_out(two)));
    default:
      return static_cast<void>(bss::oracle::floor(two));
  }
}

TEST_CASE("an algorithm that changes its input is refused, wherever its tie is") {
  std::mt19937 random(3);
  for (int draw = 0; draw < 144; ++draw) {
    const unsigned kind = random();
    const int change = draw % 4;  // none, all is used up, the last is used up, the first grows
    const int tie_at = draw / 4 % 3;
    // One whole run cannot show what a run that was given up would have loaded later.
    const int least_runs = tie_at == 0 ? 2 : 1 + draw / 12 % 2;
    std::vector<long> input(2 + random() % 5);
    long right = 0;
    for (long& entry : input) right += entry = 1 + static_cast<long>(random() % 100);
    const auto sum = [&](Exact) {
      const std::vector<long> taken = input;
      if (change == 1) input.clear();
      if (change == 2 && !input.empty()) input.pop_back();
      if (change == 3) input[0] = 1000;
      if (tie_at == 0) stumble(kind);
      const std::vector<X> loaded(taken.begin(), taken.end());
      if (tie_at == 1) stumble(kind);
      X total;
      for (const X& x : loaded) total += x;
      if (tie_at == 2) stumble(kind);
      return total;
    };
    CAPTURE(draw);
    if (change == 0) {
      CHECK(Exact::to_double(read_out(bss::prove(sum, {.least_runs = least_runs}).value)) == right);
    } else {
      CHECK_THROWS_AS(bss::prove(sum, {.least_runs = least_runs}), bss::NotRepeatable);
    }
  }
}

TEST_CASE("a sign that is known by construction is the true one") {
  std::mt19937 random(4);
  for (int draw = 0; draw < 150; ++draw) {
    const unsigned seed = random();
    // Its balls hold zero, so only the rules of signs can spare the proof a question.
    const auto signs = [&]<class A>(A) {
      using Number = bss::Real<A>;
      std::mt19937 choice(seed);
      const Number big = sqrt(Number(2));
      const Number tiny = pow(Number(3), -100);
      std::vector<Number> all{(big + tiny) - big, (big - 2 * tiny) - big, Number(5), Number(-7)};
      for (int k = 0; k < 6; ++k) {
        const Number a = all[choice() % all.size()];
        const Number b = all[choice() % all.size()];
        const std::array results{a * b,     a * a,  -a,        max(a, b),
                                 min(a, b), a / -3, a + 8 * b, a - 8 * b};
        all.push_back(results[choice() % results.size()]);
      }
      return static_cast<bool>(seed % 2 == 0 ? all.back() < 0 : all.back() > 0);
    };
    const bss::Mpfr::Precision precision(kReferenceBits);
    CAPTURE(seed);
    CHECK(bss::prove(signs).value == signs(bss::Mpfr()));
  }
}

}  // namespace proof_properties
