// The grammar of polynomials, plain text, encodings and messages.
#include <sstream>

#include "tests/io/checks.hpp"
#include "tests/support/files.hpp"

using namespace smale17;
using namespace test;
using namespace std::string_literals;

namespace {

std::vector<ExactComplex> coefficients(const std::string& text) {
  return parse_system(text).coefficients;
}

Rational ten_to(int exponent) {
  const Rational power(
      pow(Integer(10), static_cast<unsigned>(std::abs(exponent))).convert_to<Integer>());
  return exponent < 0 ? Rational(1 / power) : power;
}

std::string widen(const std::u16string& text, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const char32_t c : text) {
    for (std::size_t k = 0; k < width; ++k) {
      bytes += static_cast<char>(c >> 8 * (big_endian ? width - 1 - k : k));
    }
  }
  return bytes;
}

}  // namespace

TEST_CASE("small inputs give their exact coefficients") {
  using List = std::vector<ExactComplex>;
  const ExactComplex zero = real(0), one = real(1);
  CHECK(coefficients("x - 2^3") == List{real(-8), one});
  CHECK(coefficients("a + e - 1; a - e") == List{real(-1), one, one, zero, one, real(-1)});
  CHECK(coefficients("010*x - 0.0625") == List{real(-1, 16), real(10)});
  CHECK(coefficients("5*x - 6 - 2*x") == List{real(-6), real(3)});
  CHECK(coefficients("y/4 - 1; x - y") == List{real(-1), real(1, 4), zero, zero, real(-1), one});
  CHECK(coefficients("x - 2 - 1e-30*i") == List{{-2, -ten_to(-30)}, one});
  CHECK(coefficients("7*x - 1") == List{real(-1), real(7)});
  CHECK(coefficients("3*x + y; x - y") == List{zero, real(3), one, zero, one, real(-1)});
  CHECK(coefficients("(x-1)^2 - 1e-40") == List{{1 - ten_to(-40), 0}, real(-2), one});
  CHECK(coefficients("x*y - 1; x - 1e24*y") ==
        List{real(-1), zero, zero, zero, one, zero, zero, one, {-ten_to(24), 0}});
  CHECK(coefficients("1e-200*x^2 + 1e200*x + 1e-200") ==
        List{{ten_to(-200), 0}, {ten_to(200), 0}, {ten_to(-200), 0}});
  CHECK(coefficients("9*x^2 - 6*x + 1") == List{one, real(-6), real(9)});
  CHECK(coefficients("x + y - 1; x + y - 2") == List{real(-1), one, one, real(-2), one, one});
}

TEST_CASE("decimals are exact and in lowest terms") {
  CHECK(parse_decimal("-1.5e-3") == real(-3, 2000).re);
  CHECK(parse_decimal("+09.") == 9);
  CHECK(parse_decimal(".50E+1") == 5);
  CHECK(parse_decimal("-0.000") == 0);
  CHECK(parse_decimal("1e-000000000000000000002") == real(1, 100).re);
  CHECK(parse_decimal("0.000244140625") == real(1, 4096).re);
  CHECK(parse_decimal("0.0004096") == real(32, 78125).re);
  for (const char* bad : {"", ".", "-", "1e", "e5", "1,5", "1/2", " 1", "0x10", "nan", "--1"}) {
    check_contains(refusal([&] { parse_decimal(bad); }), "not a decimal number");
  }
  check_contains(refusal([] { parse_decimal("1e100001"); }), "limit 100000");
}

TEST_CASE("operators have their usual precedence") {
  check_same({{"-x^2 + 1", "1 - x*x"},
              {"x - -2^2", "x + 4"},
              {"x/2*3 + -3", "1.5*x - 3"},
              {"x - 8/4/2", "x - 1"},
              {"x - 1/2^3", "x - 0.125"},
              {"x - 1E9/-8.E-6", "x + 125e12"},
              {"x**(1+1) * -y^0; y", "-x^2; y"},
              {"x/(1 + I) + i^3", "(0.5 - 0.5*i)*x - i"},
              {"(x/2 + 1/3)^2*(x - 0.1)", "x^3/4 + 37/120*x^2 + 7/90*x - 1/90"},
              {"(x + 1)^2 - x^2", "2*x + 1"}});
}

TEST_CASE("plain text is read as people type it") {
  const std::string expected = "x + y - 1; x - y";
  check_same({{"x + y = 1\nx == y\n", expected},
              {"# a; b\n\n x + y - 1 # c\n\n\nx - y", expected},
              {"x + y - 1, x - y", expected},
              {"x + y - 1,\nx - y,\n", expected},
              {"x +\n y - 1\nx - y", expected},
              {"(x\n + y) - 1\nx - y", expected},
              {"x\n + y - 1;\nx\n - y;;", expected},
              {"x + y - 1\n-y + x", expected},
              {"input + function - 1\ninput - 2", "input + function = 1; input = 2"}});
  CHECK(parse_system("β*z - a[1]; a[1] - 1; z - 2").variables == Names{"β", "z", "a[1]"});
}

TEST_CASE("equations given one by one share their variables") {
  const System expected = parse_system("y - 1; x - y; z");
  CHECK(same_polynomials(parse_equations({"y = 1;", "x - y", "z"}), expected));
  CHECK(parse_equations({"y - 1; x = y", "z"}).variables == expected.variables);
  check_contains(refusal([] { parse_equations({"x", "x + y 2"}); }), "-e #2:1:7: ");
  check_contains(refusal([] { parse_equations({"x", " "}); }), "-e #2: there is no equation");
  check_contains(refusal([] { parse_equations({"x", "0"}); }), "equation 2 is zero");
  check_contains(refusal([] { parse_equations({}); }), "no equation");
}

TEST_CASE("forms in one variable more are projective") {
  const System system = parse_system("u^2 - 4*v^2 + 3*u*v");
  CHECK(system.projective());
  CHECK(system.coefficients == std::vector{real(1), real(3), real(-4)});
  CHECK_FALSE(parse_system("x^2 - y^2; x*y").projective());
}

TEST_CASE("encodings, line ends and typographic signs change nothing") {
  const std::string expected = "α - 2*y; y - 1";
  check_same({{"\xEF\xBB\xBFα - 2*y\r\ny - 1\r\n\x1A", expected},
              {"α - 2*y\ry - 1", expected},
              {"α\u00A0\u2212\t2\u00D7y\u200B\ny\u202F\u2013 1", expected},
              {"# caf\xE9\nx\xA0- 1", "x - 1"},
              {"1\n x - 1;\nTITLE : syst\xE8me", "x - 1"}});
  const std::u16string wide = u"α \u2212 2*y # \U0001F600\r\ny - 1";
  check_same({{widen(u"\uFEFF" + wide, 2, false), expected}});
}

TEST_CASE("other wide encodings, and damaged UTF-16, are refused by name") {
  const std::u16string text = u"x - 12", marked = u"\uFEFF" + text;
  check_refused({{widen(text, 2, false), "UTF-16, UTF-32"},
                 {widen(text, 2, true), "UTF-16, UTF-32"},
                 {widen(marked, 2, true), "UTF-16, UTF-32"},
                 {widen(marked, 4, false), "UTF-16, UTF-32"},
                 {widen(marked, 4, true), "UTF-16, UTF-32"},
                 {widen(marked + u'\xD800' + u'3', 2, false), "UTF-16 is damaged"}});
}

TEST_CASE("ambiguous input is shown how to write it") {
  check_refused({{"x - 1 000", "no spaces"},
                 {"x - 1.2.3", "one point"},
                 {"xy - 1; x - y", "x*y"},
                 {"x^2^3", "(a^b)^c"},
                 {"x**2**3", "(a^b)^c"},
                 {"x - 1,5", "1.5"},
                 {"(0,25)*x", "0.25"},
                 {"x < 1", "only equations"},
                 {"1/x - 2", "division by a variable"},
                 {"x/(x + 1)", "division by a variable"},
                 {"x/(1 - 1)", "division by zero"},
                 {"x^-1 - 2", "division by a variable"},
                 {"x^0.5", "y^2 = x"},
                 {"x^(1/2)", "whole number"},
                 {"x^i", "whole number"},
                 {"2^x", "whole number"},
                 {"sin(x)", "'sin(...)' is a function call"},
                 {"x - sqrt (2)", "function call"},
                 {"x - pi", "3.14159"},
                 {"x = y = 1", "two equations"},
                 {"x - 1 % one", "starts with '#'"}});
}

TEST_CASE("a syntax error gives line and column") {
  check_refused({{"x + 1\n\ny + * 2", "in:3:5: expected a number, a variable or '(', found '*'"},
                 {"x\r\ny $", "in:2:3: "},
                 {"α + β )", "in:1:7: "},
                 {"x +\n\n", "in:1:4: expected a number, a variable or '(', found the end"},
                 {"2*(x + 1\ny", "in:2:1: "},
                 {"2*(x + 1; y", "in:1:3: this '(' has no matching ')'"},
                 {"x; y\nz", "in:2:1: expected an operator or ';'"}});
}

TEST_CASE("what is not a square system is refused by name") {
  check_refused({{"x + y - 1; x*y - y*x", "in:1:12: equation 2 is zero"},
                 {"x = x", "equation 1 is zero"},
                 {"x - y\nx + 1 = x", "in:2:1: equation 2 is constant"},
                 {"x + y - 1", "not square: 1 equation in 2 variables (x, y)"},
                 {"x - y; x*z - y", "equation 2 is not homogeneous"},
                 {"x; x - 1", "not square: 2 equations in 1 variable (x)"},
                 {"x + y + z", "not square"},
                 {"", "no equation"},
                 {"# nothing\n", "no equation"}});
}

TEST_CASE("messages are UTF-8 without control characters") {
  check_refused({{"x + y + \0 + 1"s, "U+0000"}, {"x\x1B[2J", "U+001B"}, {"x + \xA7", "'§'"}});
  CHECK(refusal([] { parse_system("", "caf\xE9\x07"); }) == "café?: there is no equation");
  check_contains(refusal([] { parse_decimal("\xFF\x01"); }), "'ÿ?'");
}

TEST_CASE("files and streams that cannot be read are named") {
  check_contains(refusal([] { read_system(data("formats")); }), "formats: this is a directory");
  check_contains(refusal([] { read_system(data("absent")); }),
                 "absent: cannot open the file: No such");
  std::istringstream stream("a\0b"s);
  CHECK(read_bytes(stream, "stream") == "a\0b"s);
}
