// Input at the limits is read, and input past them is refused, both promptly.
#include <fmt/format.h>

#include <ctime>

#include "tests/io/checks.hpp"

using namespace smale17;
using namespace test;

namespace {

/// Fails if its scope takes long. Processor time and a wide margin keep a busy machine from
/// failing it, while an expansion without limits would take hours.
class Prompt {
 public:
  ~Prompt() { CHECK(std::clock() - start_ < 10 * CLOCKS_PER_SEC); }

 private:
  std::clock_t start_ = std::clock();
};

void check_refused_promptly(Pairs pairs) {
  for (const auto& pair : pairs) {
    const Prompt prompt;
    check_refused({pair});
  }
}

/// `pattern` for k = 1…count, with {0} for k and {1} for k − 1.
std::string numbered(const std::string& pattern, int count) {
  std::string text;
  for (int k = 1; k <= count; ++k) text += fmt::format(fmt::runtime(pattern), k, k - 1);
  return text;
}

std::string nested(std::size_t depth) { return repeat("(", depth) + "x" + repeat(")", depth); }

}  // namespace

TEST_CASE("input at each limit is read") {
  const Prompt prompt;
  const System power = parse_system("(x + 1)^1000");
  const auto binomials = multinomials(power.shape);
  REQUIRE(power.shape.D() == 1000);
  for (std::size_t k = 0; k <= 1000; ++k) CHECK(power.coefficients[k].re == binomials[k]);
  CHECK(parse_system("(x + y + 1)^198; x - y").shape.N() == 19903);
  CHECK(parse_system(numbered("x{0} - 1;", 140)).shape.n() == 140);
  CHECK(parse_system(numbered("x{0} - x{1};", 140)).projective());
  CHECK(parse_system(numbered("(x - {0})*", 300) + "1").shape.D() == 300);
  check_same({{nested(200), "x"},
              {repeat("-", 100001) + "x", "-x"},
              {"1e100000*1e-100000*x", "x"},
              {"x - 10^100000", "x - 1e100000"}});
}

TEST_CASE("a dense system of the largest size is written and read") {
  const Prompt prompt;
  System system{Shape({139, 139}), {}, {"x", "y"}};
  const Rational step = parse_decimal("0." + repeat("1234567891", 8));
  for (std::size_t k = 1; k <= system.shape.N(); ++k) {
    system.coefficients.push_back({step * k, step * k / -7});
  }
  CHECK(same_polynomials(parse_system(phcpack_system(system)), system));
}

TEST_CASE("an expanded system is read up to the limit on terms") {
  const auto with_terms = [](std::size_t count) {
    std::string text = "x - y; y - z; ";
    for (std::size_t k = 0; k < count; ++k) {
      text += fmt::format("+ {}.5*x^{}*y^{}*z^{}", k, k % 60, k / 60 % 60, k / 3600);
    }
    return text;
  };
  CHECK(interpret_sparse_system(with_terms(kMaxTerms - 4), {}, "in").system.terms() == kMaxTerms);
  check_contains(refusal([&] { interpret_sparse_system(with_terms(kMaxTerms - 3), {}, "in"); }),
                 "terms are past the limit 200000");
}

TEST_CASE("input past a stated limit is refused") {
  check_refused_promptly({{"x^1001", "degree is past the limit 1000"},
                          {"x^600*x^401", "degree 1001 is past the limit 1000"},
                          {"((x + 1)^40)^40", "degree 1600"},
                          {"x^99999999999999999999999", "limit 1000"},
                          {"(a+b+c+d+e)^999", "limit 200000"},
                          {"(x + y + 1)^1000; x", "limit 200000"},
                          {"x^199 - 1; y", "limit 20000"},
                          {numbered("x{0} - 1;", 141), "limit 20000"},
                          {numbered("+ x{0}", 5000), "limit 1000"},
                          {repeat("x;", 5000), "limit 1000"},
                          {"99999999999999999999999\nx;", "limit 1000"},
                          {nested(201), "in:1:201: the nesting of brackets is past the limit 200"},
                          {repeat("x^(", 100000), "nesting"},
                          {"x - 1e100001", "exponent is past the limit 100000"},
                          {"x - 1e-99999999999999999999", "exponent is past the limit 100000"},
                          {"x - 2^100001", "exponent is past the limit 100000"},
                          {"x - ((9^999)^999)^999", "digits than the limit 300000"},
                          {"x - " + repeat("7", 400000), "digits than the limit 300000"},
                          {repeat("x", 201), "longer than the limit"},
                          {repeat("-", 3000000) + "x", "limit 2000000"},
                          {std::string((64 << 20) + 1, ' '), "limit of 64 MB"}});
  check_contains(refusal([] { read_system("/dev/zero"); }), "limit of 64 MB");
}

TEST_CASE("small input that would expand for long is refused") {
  const std::string head = "variable_group x, y; function f, g; g = y; ";
  const std::string squares = numbered("s{0} = s{1}*s{1};", 60) + "f = x - s60;";
  check_refused_promptly({{head + "s0 = x + 1;" + squares, "degree 1024"},
                          {head + "s0 = 3/7;" + squares, "limit"},
                          {head + "s = (x + y + 1)^150;" + numbered("t{0} = s;", 5000), "limit"},
                          {"(x + y + 1)^190*1e100000; y", "limit of 128 MB"},
                          {repeat("1e99999*x + ", 100000), "limit"},
                          {repeat("(x + y + 1)^190 + ", 1000), "work"}});
}

TEST_CASE("a large file of junk is refused") {
  check_refused_promptly({{std::string(63 << 20, '$'), "in:1:1: "},
                          {std::string(63 << 20, '\xFF'), "not a text file"}});
}
