// The functions of <cmath> and <complex> on counted numbers, against the standard library's and
// against the prices in docs/machine/cpp.md.
#include <doctest/doctest.h>

#include <cmath>
#include <complex>
#include <fstream>
#include <functional>
#include <map>
#include <sstream>

#include "bss/arithmetic/double.hpp"
#include "bss/bss.hpp"

namespace math_test {

using bss::ComplexNumber;
using bss::Number;

/// A call as it is written, which is run on plain numbers and on counted ones.
template <class Plain, class Counted>
struct Call {
  std::string text;
  Plain (*plain)(Plain, Plain, Plain);
  Counted (*counted)(Counted, Counted, Counted);
  int line;
};
using RealCall = Call<double, Number>;
using ComplexCall = Call<std::complex<double>, ComplexNumber>;

// clang-format off
#define ON_REALS(...) RealCall{#__VA_ARGS__, BODY(double, x, y, z, __VA_ARGS__), BODY(Number, x, y, z, __VA_ARGS__), __LINE__}
#define ON_COMPLEX(...) ComplexCall{#__VA_ARGS__, BODY(std::complex<double>, w, v, u, ON_PARTS(__VA_ARGS__)), BODY(ComplexNumber, w, v, u, ON_PARTS(__VA_ARGS__)), __LINE__}
#define ON_PARTS(...) [&]([[maybe_unused]] auto x, [[maybe_unused]] auto y) { return __VA_ARGS__; }(u.real(), u.imag())
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define BODY(T, a, b, c, ...) []([[maybe_unused]] T a, [[maybe_unused]] T b, [[maybe_unused]] T c) -> T { using namespace std; [[maybe_unused]] int e = 0; return T(__VA_ARGS__); }

// NOLINTBEGIN(performance-unnecessary-value-param)
const std::vector<RealCall> kExact{
    ON_REALS(sqrt(x)), ON_REALS(fmax(x, y)), ON_REALS(fmin(x, y)), ON_REALS(signbit(x)),
    ON_REALS(ldexp(x, 5)), ON_REALS(scalbn(x, -5)), ON_REALS(abs(x)), ON_REALS(fabs(x)),
    ON_REALS(fdim(x, y)), ON_REALS(fma(x, y, z)), ON_REALS(copysign(x, y)), ON_REALS(isfinite(x)),
    ON_REALS(isinf(x)), ON_REALS(isnan(x)), ON_REALS(static_cast<double>(x)), ON_REALS(floor(x)),
    ON_REALS(trunc(x)), ON_REALS(static_cast<int>(x)), ON_REALS(modf(x, &y)), ON_REALS(ceil(x)),
    ON_REALS(round(x)), ON_REALS(lround(x)), ON_REALS(llround(x)), ON_REALS(nearbyint(x)),
    ON_REALS(rint(x)), ON_REALS(lrint(x)), ON_REALS(llrint(x)), ON_REALS(fmod(x, 1)),
    ON_REALS(remainder(x, 1)), ON_REALS(frexp(x, &e)), ON_REALS(isnormal(x)),
    ON_REALS(fpclassify(x))};
const std::vector<RealCall> kUnpriced{
    ON_REALS(fmod(x, y)), ON_REALS(remainder(x, y)), ON_REALS(fmax(0, x)), ON_REALS(fma(2, x, 1)),
    ON_REALS((modf(x, &y), y)), ON_REALS((frexp(x, &e), e)), ON_REALS(copysign(1.5, x)),
    ON_REALS(nextafter(x, y)), ON_REALS(nextafter(floor(x), z))};
const std::vector<RealCall> kRounded{
    ON_REALS(exp(x)), ON_REALS(exp2(x)), ON_REALS(expm1(x)), ON_REALS(log(x)), ON_REALS(log2(x)),
    ON_REALS(log10(x)), ON_REALS(log1p(x)), ON_REALS(cbrt(x)), ON_REALS(cos(x)), ON_REALS(sin(x)),
    ON_REALS(tan(x)), ON_REALS(acos(x)), ON_REALS(asin(x)), ON_REALS(atan(x)),
    ON_REALS(atan2(x, y)), ON_REALS(cosh(x)), ON_REALS(sinh(x)), ON_REALS(tanh(x)),
    ON_REALS(acosh(x)), ON_REALS(asinh(x)), ON_REALS(atanh(x)), ON_REALS(pow(x, y)),
    ON_REALS(tgamma(x)), ON_REALS(lgamma(x)), ON_REALS(erf(x)), ON_REALS(erfc(x)),
    ON_REALS(lerp(x, y, z)), ON_REALS(pow(2, x)), ON_REALS(hypot(x, y)), ON_REALS(hypot(x, y, z))};
const std::vector<ComplexCall> kComplex{
    ON_COMPLEX(real(w)), ON_COMPLEX(imag(w)), ON_COMPLEX(proj(w)), ON_COMPLEX(conj(w)),
    ON_COMPLEX(norm(w)), ON_COMPLEX(abs(w)), ON_COMPLEX(sqrt(w)), ON_COMPLEX(exp(w)),
    ON_COMPLEX(log(w)), ON_COMPLEX(cos(w)), ON_COMPLEX(sin(w)), ON_COMPLEX(sinh(w)),
    ON_COMPLEX(arg(w)), ON_COMPLEX(cosh(w)), ON_COMPLEX(log10(w)), ON_COMPLEX(pow(v, w)),
    ON_COMPLEX(pow(w, x)), ON_COMPLEX(pow(x, w)), ON_COMPLEX(tan(w)), ON_COMPLEX(tanh(w)),
    ON_COMPLEX(atan(w)), ON_COMPLEX(atanh(w)), ON_COMPLEX(acos(w)), ON_COMPLEX(asin(w)),
    ON_COMPLEX(acosh(w)), ON_COMPLEX(asinh(w)),
    {"polar(x, y)", [](auto, auto, auto u) { return std::polar(u.real(), u.imag()); }, [](auto, auto, auto u) { return polar(u.re, u.im); }, __LINE__}};
// NOLINTEND(performance-unnecessary-value-param)
// clang-format on

#undef ON_REALS
#undef ON_COMPLEX
#undef ON_PARTS
#undef BODY

TEST_CASE("the exact functions equal <cmath>'s, also at ties and next to them") {
  const bss::Machine machine({.format = bss::float64});
  const std::array sizes{0.0, 1e-30, 0.1, 0.5 - 0x1p-54, 0.5, 1.0, 1.5, 2.5, 3.0, 7.75, 1e9 + 0.5};
  for (const auto* calls : {&kExact, &kUnpriced}) {
    for (const RealCall& call : *calls) {
      for (const double size : sizes) {
        for (const double x : {size, 0 - size}) {
          for (const double y : {0.1, -3.0}) {
            INFO(call.text, " at ", x, ", ", y);
            const double expected = call.plain(x, y, 0.3);
            if (std::isnan(expected)) {
              CHECK_THROWS_AS(call.counted(x, y, 0.3), bss::Fault);
            } else {
              CHECK(to_double(call.counted(x, y, 0.3)) == expected);
            }
          }
        }
      }
    }
  }
  CHECK(round(Number(0x1p52 + 1)) == 0x1p52 + 1);
  CHECK(fmod(Number(1.7e308), 1e-3) == std::fmod(1.7e308, 1e-3));
}

// The standard library's errors are a few units in the last place, and the machine's far less.
constexpr double kLibraryError = 0x1p-49;

TEST_CASE("the elementary functions agree with <cmath>'s, and fault where it has no number") {
  const bss::Machine machine;
  for (const RealCall& call : kRounded) {
    for (const double x : {-2.5, -1.0, 0.0, 0.375, 1.0, 7.0}) {
      INFO(call.text, " at ", x);
      const double expected = call.plain(x, 1.5, 2);
      if (std::isfinite(expected)) {
        CHECK(abs(call.counted(x, 1.5, 2) - expected) <= kLibraryError * std::abs(expected));
      } else {
        CHECK_THROWS_AS(call.counted(x, 1.5, 2), bss::Fault);
      }
    }
  }
}

TEST_CASE("the complex functions agree with <complex>'s, also on their cuts") {
  const bss::Machine machine;
  const std::array parts{-2.0, -0.5, 0.0, 1e-20, 0.75, 1.5};
  for (const ComplexCall& call : kComplex) {
    for (const double re : parts) {
      for (const double im : parts) {
        if (re == 0 && im == 0) continue;
        INFO(call.text, " at ", re, ", ", im);
        const std::complex<double> expected = call.plain({re, im}, {1, 0.5}, {0.75, 2});
        const ComplexNumber error = call.counted({re, im}, {1, 0.5}, {0.75, 2}) -
                                    ComplexNumber(expected.real(), expected.imag());
        // A power is the exponential of a logarithm, whose rounding grows with its size.
        const double growth = call.text == "pow(w, x)" ? 1 + std::abs(log(hypot(re, im))) : 1;
        CHECK(abs(error) <= growth * kLibraryError * std::abs(expected));
      }
    }
  }
}

/// The price of each call in the page's tables.
std::map<std::string, std::string> stated_prices() {
  std::ifstream page(SMALE17_SOURCE_DIR "/docs/machine/cpp.md");
  std::map<std::string, std::string> prices;
  for (std::string row; std::getline(page, row);) {
    if (!row.starts_with("| `")) continue;
    const std::size_t bar = row.find(" | ");
    std::istringstream calls(row.substr(0, bar));
    for (std::string call; std::getline(calls, call, '`') && std::getline(calls, call, '`');) {
      prices[call] = row.substr(bar + 3, row.size() - bar - 5);
    }
  }
  return prices;
}

/// Reads "[at most] [5b +] [3] [and] [2 oracles]", and holds the ledger to it.
void check_price(std::string price, std::uint64_t bits, const bss::Ledger& cost) {
  INFO(price);
  const bool at_most = price.starts_with("at most ");
  std::istringstream words(price.erase(0, at_most ? 8 : 0));
  std::uint64_t operations = 0, oracles = 0;
  for (std::uint64_t k = 0; words >> k;) {
    std::string unit;
    words >> unit;
    if (unit == "b") {
      k *= bits;
      words >> unit;
    }
    (unit.starts_with("oracle") ? oracles : operations) += k;
  }
  CHECK(cost.by_kind()[bss::Kind::trigonometry] == oracles);
  CHECK((at_most ? std::max(cost.total(), operations) : cost.total()) == operations);
}

TEST_CASE("each call costs what the page says, on the caller's line") {
  auto prices = stated_prices();
  const auto check = [&](const auto& call, std::uint64_t bits, const auto&... arguments) {
    INFO(call.text, " with ", bits, " bits");
    const bss::Machine machine({.lines = true});
    call.counted(arguments...);
    check_price(prices.at(call.text), bits, machine.ledger());
    const int line = call.text == "static_cast<int>(x)" ? 0 : call.line;
    for (const auto& entry : machine.ledger().by_line()) CHECK(entry.first.line == line);
  };
  for (const RealCall& call : kExact) {
    check(call, 0, 0.75, 2, 3);
    check(call, 3, 4.0, 2, 3);
    check(call, 10, 1023.75, 2, 3);
  }
  for (const RealCall& call : kRounded) check(call, 0, call.text == "acosh(x)" ? 2 : 0.5, 2, 3);
  for (const ComplexCall& call : kComplex) {
    for (const ComplexNumber& w : {ComplexNumber(2, 1), ComplexNumber(-2, -1)}) {
      check(call, 0, w, w, ComplexNumber(2, 3));
    }
  }
  CHECK(prices.size() == kExact.size() + kRounded.size() + kComplex.size());
}

TEST_CASE("an integer comes out whole or not at all") {
  const bss::Machine machine;
  constexpr long kLargest = std::numeric_limits<long>::max();
  CHECK(static_cast<long>(Number(kLargest) + 0.5) == kLargest);
  CHECK(lround(-Number(kLargest) - 0.5) == -kLargest - 1);
  CHECK(static_cast<unsigned>(Number(-0.5)) == 0);
  CHECK_THROWS_AS(lround(Number(kLargest) + 0.5), bss::Overflow);
  CHECK_THROWS_AS(lround(Number(0x1p200)), bss::Overflow);
  CHECK_THROWS_AS((void)static_cast<unsigned>(Number(-1)), bss::Overflow);
  CHECK_THROWS_AS(fmod(Number(1), 0), bss::DivisionByZero);
  static_assert(!std::is_convertible_v<Number, double> && !std::is_convertible_v<Number, int> &&
                !std::is_convertible_v<Number, bool> && !std::is_convertible_v<Number, float>);
}

TEST_CASE("a scale may be beyond the format, in every rounding") {
  for (const auto rounding : {bss::Rounding::nearest, bss::Rounding::toward_zero}) {
    const bss::Machine machine({.format = bss::float64, .rounding = rounding});
    CHECK(ldexp(Number(1e300), -1100) == std::ldexp(1e300, -1100));
    if (rounding == bss::Rounding::nearest) {
      CHECK_THROWS_AS(ldexp(Number(1e300), 100), bss::Overflow);
    } else {
      CHECK(ldexp(Number(1e300), 100) == std::numeric_limits<double>::max());
    }
  }
}

TEST_CASE("a proof decides the ties of roundings, and refuses to read an irrational") {
  const auto proof = bss::prove([](bss::Machine& machine) {
    const Number root = sqrt(Number(2)), tie = 1.25 * root * root;
    return std::array<bool, 5>{lround(tie) == 3, nearbyint(tie) == 2, static_cast<int>(root) == 1,
                               fmod(3 * root, root) == 0, 4 * atan2(root, root) == machine.pi()};
  });
  CHECK(proof.value == std::array{true, true, true, true, true});
  CHECK_THROWS_AS(bss::prove([](bss::Machine&) { return static_cast<double>(sqrt(Number(2))); }),
                  bss::NotProved);
}

TEST_CASE_TEMPLATE("a Real<A> has the ledger of a Number", A, bss::Double, bss::Mpfr) {
  const auto formula = [](const auto& x) {
    return cos(x) + round(x) * fmod(x, 0.75) + ldexp(hypot(x, 1), -3) + pow(2, x) +
           abs(asin(polar(x, 1)));
  };
  double plain = 0;
  const bss::Ledger cost =
      bss::measure([&] { plain = A::to_double(read_out(formula(bss::Real<A>(2.5)))); });
  const bss::Machine machine;
  const Number value = formula(Number(2.5));
  CHECK(cost == machine.ledger());
  CHECK(cost.oracle_calls() == machine.ledger().oracle_calls());
  CHECK(abs(value - plain) < kLibraryError * value);
}

template <class A>
int cbrt(const bss::Real<A>& /*x*/) {
  return 7;
}

TEST_CASE("the oracles' namespace and a user's own function are preferred") {
  using namespace bss::oracle;
  const bss::Real<bss::Mpfr> x = 1;
  const bss::Ledger cost = bss::measure([&] { exp(log(cos(sin(arg(cis(x)))))); });
  CHECK(cost.total() == 0);
  CHECK(cost.by_kind()[bss::Kind::trigonometry] == 6);
  CHECK(cbrt(x) == 7);
}

TEST_CASE("a stream gives decimals exactly, as input") {
  bss::Machine machine({.exact = true});
  std::istringstream in(" 0.1,-25e-1 x");
  Number a, b, c = 1;
  char comma = 0;
  CHECK((in >> a >> comma >> b).good());
  CHECK(machine.ledger().total() == 0);
  CHECK(a * b == -0.25);
  CHECK(machine.ledger().nonscalar() == 1);
  CHECK((in >> c).fail());
  CHECK(c == 0);

  std::istringstream last("0.1");
  bss::Real<bss::Double> x;
  CHECK_FALSE((last >> x).fail());
  CHECK(read_out(x) == 0.1);
}

}  // namespace math_test
