// Quotients of polynomials, and systems that only fit as their terms.
#include <fmt/format.h>

#include <algorithm>

#include "tests/io/checks.hpp"

namespace {

smale17::SparseSystem terms_of(const std::string& text) {
  return smale17::interpret_sparse_system(text, {}, "in").system;
}

/// `text` is read as the equations `through`, with these denominators in x and y.
void check_quotient(const std::string& text, const std::string& through, const test::Names& below) {
  CAPTURE(text);
  const auto system = terms_of(text);
  CHECK(bool(system.equations == terms_of(through).equations));
  REQUIRE(system.denominators.size() == below.size());
  for (std::size_t k = 0; k < below.size(); ++k) {
    const auto expected = terms_of("0*x + 0*y + " + below[k] + "; x + y - 1").equations[0];
    CHECK(bool(system.denominators[k].form == expected));
  }
}

}  // namespace

TEST_CASE("a quotient is multiplied through, and its denominators are kept") {
  for (const char* text : {"1/x - 2", "x^-1 - 2", "x**(-1) = 2", "\\frac{1}{x} = 2",
                           "pow(x, -1) - 2", "Rational(1, x) - 2", "1\n1/x - 2;", "2/(2*x) = 2"}) {
    check_quotient(text, "1 - 2*x", {"x"});
  }
  check_quotient("(x^2 - 1)/(x - 1) = 2", "(x - 1)^2", {"x - 1"});
  check_quotient("x/y = 2; 1/x + 1/y = 3", "x - 2*y; x + y - 3*x*y", {"y", "x"});
  check_quotient("1/(x*y + x^2) = 1; y = 2", "1 - x*y - x^2; y - 2", {"x", "x + y"});
  check_quotient("1/(1 + 1/x) = 3", "x - 3*(x + 1)", {"x", "x + 1"});
  check_quotient("1/(2*i*x + 2) = 1", "-i/2 - (x - i)", {"x - i"});
  check_quotient("x - 1 + 0/(x - 1)", "(x - 1)^2", {"x - 1"});
  check_quotient("x - (1/(x - 1))^0", "x - 1", {"x - 1"});
}

TEST_CASE("a sum has the least common denominator of the factors as written") {
  check_quotient("1/(1+x)^3 + 1/((2+2*x)^2) + 1/(-(1+x)*x) + (1+x)^-1",
                 "x + x*(1+x)/4 - (1+x)^2 + x*(1+x)^2", {"x + 1", "x"});
  std::string flows = "-1000";
  for (int k = 30; k > 0; --k) flows += fmt::format(" + \\frac{{100}}{{(1+r)^{{{}}}}}", k);
  CHECK(terms_of(flows).shape.D() == 30);
}

TEST_CASE("quotients that cannot be read are refused") {
  test::check_refused({{"1/(x - x)", "division by zero"},
                       {"x - 1/(1/x - 1/x)", "division by zero"},
                       {"1/x", "constant, so nothing solves it"},
                       {"x/y - 2", "not square"},
                       {"2^(1/x) - x", "whole number"},
                       {"x^(0/x)", "whole number"},
                       {"1/x(x + 1) - 2", "ambiguous"},
                       {"(1/x^600)^2 - 1", "degree 1200 is past the limit"},
                       {"variable_group x; function f; f = 1/x - 2;", "as plain text"}});
}

TEST_CASE("a system past the limit on N is read and written by its terms") {
  std::string chain;
  for (int k = 1; k <= 1000; ++k) chain += fmt::format("u{}^3 - u{} + 1;", k, k % 1000 + 1);
  for (const std::string& text : {std::string("x^48 = 2; y = 1; z = 2"), chain}) {
    const auto system = terms_of(text);
    CHECK(system.terms() <= 3 * system.shape.n());
    CHECK(bool(terms_of(phcpack_system(system)).equations == system.equations));
  }
  test::check_refused({{"x^48 = 2; y = 1; z = 2", "N = 20833, is past the limit 20000"},
                       {chain + "v", "equations are past the limit 1000"}});
}
