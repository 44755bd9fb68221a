// Each piece of advice that a message gives is followed, and gives the system that was meant.
#include <regex>

#include "tests/io/checks.hpp"

using namespace smale17;
using namespace test;

namespace {

/// The refusal of `text`, or else its notes.
std::string response(const std::string& text) {
  std::string notes;
  const std::string message = refusal([&] {
    for (const std::string& note : interpret_sparse_system(text).notes) notes += note + '\n';
  });
  return notes.empty() ? message : notes;
}

std::string replaced(std::string text, const std::string& part, const std::string& by) {
  REQUIRE(text.find(part) != std::string::npos);
  return text.replace(text.find(part), part.size(), by);
}

std::smatch find(const std::string& message, const std::string& pattern) {
  std::smatch match;
  REQUIRE_MESSAGE(std::regex_search(message, match, std::regex(pattern)), message);
  return match;
}

/// `pattern` takes from the message what to write in place of `part`.
void follow(const std::string& text, const std::string& part, const std::string& pattern,
            const std::string& meant) {
  CAPTURE(text);
  const std::string message = response(text);
  const std::string mended = replaced(text, part, find(message, pattern)[1]);
  CAPTURE(mended);
  CHECK(same_polynomials(parse_system(mended), parse_system(meant)));
}

/// For advice in words: `mended` is `text` changed as the message says.
void follow_words(const std::string& text, const std::string& words, const std::string& mended,
                  const std::string& meant) {
  check_refused({{text, words}});
  check_same({{mended, meant}});
}

const std::string kBertini = "variable_group x; function f; f = ";

}  // namespace

TEST_CASE("both readings of an ambiguous number are named") {
  follow("x - 1,5", "1,5", R"(write (\S+) for a decimal)", "x - 3/2");
  follow("x - 1,500", "1,500", R"((\S+) for thousands)", "x - 1500");
  follow("x - 1,234.5", "1,234.5", R"((\S+) for thousands)", "x - 2469/2");
  follow("x - 1.234,5", "1.234,5", R"((\S+) for a decimal)", "x - 2469/2");
  follow("x - 1,000,000", "1,000,000", R"(write (\S+))", "x - 1e6");
  follow("x-1,2*y", "1,2", R"(write (\S+))", "x - 6/5*y");
  follow("x-1,2*y", ",", "or '(.)' between", "x - 1; y*2");
  follow("x - 1 000 000", "1 000 000", R"(write (\S+))", "x - 1e6");
  follow("x - 2.5 10^3", "2.5 10", R"(write (\S+))", "x - 2500");
  follow("x - 2 1/2", "2 1/2", "write (.*) for a mixed", "x - 2.5");
  follow("x - 4½", "4½", R"(or (\S+) for a product)", "x - 2");
  follow("x - 2·5", "2·5", R"((\S+) for a product)", "x - 10");
  follow("x - 2·5", "2·5", R"((\S+) for a decimal)", "x - 5/2");
  follow("x - 5%", "5%", R"(write (\S+);)", "x - 0.05");
  follow("a + 3d-1; a - d", "3d-1", R"((\S+) for a product)", "a + d*3 - 1; a - d");
  follow("a + 3d-1; a - d", "3d-1", R"((\S+) for one number)", "a + 0.3; a - d");
  follow("3a+2e-1; a - e", "2e-1", R"((\S+) for a product)", "3*a + e*2 - 1; a - e");
  follow("x + 2d+5; x - 3", "2d+5", R"(for a product write (\S+))", "x + d*2 + 5; x - 3");
  follow("x - 2j; j - 1", "2j", R"((\S+) for a product)", "x - 2*y; y - 1");
  follow("x - 2j; j - 1", "2j", R"((\S+) for an imaginary)", "x - 2*i; y - 1");
  follow(kBertini + "x - (1.5,2.0);", "(1.5,2.0)", R"(write (\S+))", "x - 1.5 - 2*i");
  follow("x - (1.D0, -2.D0)", "(1.D0, -2.D0)", R"(write (\S+))", "x - 1 + 2*i");
  follow("(0,25)*x - 1", "(0,25)", R"((\S+) for a decimal)", "x/4 - 1");
}

TEST_CASE("both readings of an ambiguous product are named") {
  follow("1/2x - 1", "1/2x", R"(write (\S+) or)", "x/2 - 1");
  follow("x = 1/2j", "1/2j", R"(write (\S+) or)", "x - i/2");
  follow("x = 1/2j", "1/2j", R"( or (\S+))", "x + i/2");
  follow("x 2 - 9", "x 2", R"((\S+) for a product)", "2*x - 9");
  follow("x 2 - 9", "x 2", R"((\S+) for a power)", "x*x - 9");
  follow("x(y+1) - 6; y - 2", "x(", R"(write (\S+\()\.\.\.)", "x*y + x - 6; y - 2");
  follow("y(t)^2 - 2", "y(t)", R"(or (\S+) alone)", "y^2 - 2");
  follow("x(1)^2 - 3", "x(1)", R"(write (\S+))", "x^2 - 3");
  follow("x(1, 2) - 3", "x(1, 2)", "write (.*)", "x - 3");
  follow("x - S(1)/2", "S(1)", R"(write (\S+) for the number)", "x - 0.5");
  follow("2xy - 4; x + y - 3", "xy", R"(write (\S+))", "x*y*2 - 4; x + y - 3");
  follow("a1a2^2 - 4; a1 - a2", "a1a2", R"(write (\S+))", "x*y^2 - 4; x - y");
  follow("x2 + x - 6", "x2", R"(write (\S+))", "x*x + x - 6");
  follow("y - 2.5x10^3", "x10", R"(write (\S+))", "y - 2500");
  follow_words("x^2^3 - 2", "a^(b^c)", "x^(2^3) - 2", "x^8 - 2");
  follow_words("x/1//2 - 1", "a/(b/c)", "x/(1/2) - 1", "2*x - 1");
}

TEST_CASE("a constant of another program is replaced") {
  follow("x = 2*im", "im", "unit write (\\w+)", "x - 2*i");
  follow("x^2 = 2*j", "j", "unit write (\\w+)", "x^2 - 2*i");
  follow("x - sqrt(-1)", "sqrt(-1)", "write (\\w+)", "x - i");
  follow("x - E", "E", R"(as in (\d\.\d+))", "x - 271828/100000");
  follow("x - pi", "pi", R"(as in (\d\.\d+))", "x - 314159/100000");
  check_contains(response("pi^2 - 2"), "list it in --variables");
  CHECK(same_polynomials(to_dense(interpret_sparse_system("pi^2 - 2", {"pi"}).system),
                         parse_system("x^2 - 2")));
}

TEST_CASE("a root becomes a new variable") {
  struct Row {
    std::string text, part, meant;
  };
  for (const Row& row : {Row{"x^2 - sqrt(2)", "sqrt(2)", "x^2 - s; s^2 - 2"},
                         {"x^2 - Sqrt[2]", "Sqrt[2]", "x^2 - s; s^2 - 2"},
                         {"y - sqrt(y + 1)", "sqrt(y + 1)", "y - s; s^2 - y - 1"},
                         {"y^(3/2) - 8*y", "y^(3/2)", "s^3 - 8*y; s^2 - y"},
                         {"x - 2^(-1/3)", "2^(-1/3)", "x - s; s^3 - 1/2"}}) {
    CAPTURE(row.text);
    const std::string message = response(row.text);
    const auto match = find(message, R"(write (\S+) in its place, and add the equation ([^,]+),)");
    const std::string mended = replaced(row.text, row.part, match[1]) + "; " + match[2].str();
    CHECK(same_polynomials(parse_system(mended), parse_system(row.meant)));
  }
  follow_words("x - √2", "s^2 = 2", "x - s; s^2 = 2", "x - s; s*s - 2");
}

TEST_CASE("what is no part of an equation is left out") {
  const std::string meant = "x + y - 3; x - y - 1", plain = "x + y = 3\nx - y = 1";
  follow_words("(1) x + y = 3\n(2) x - y = 1", "if it is a label, leave it out", plain, meant);
  follow_words("x + y = 3 (a)\nx - y = 1 (b)", "if it is a label, leave it out", plain, meant);
  follow_words("1. x + y = 3\n2. x - y = 1", "leave the numbers out", plain, meant);
  follow_words("1) x + y = 3\n2) x - y = 1", "leave it out", plain, meant);
  follow_words("(2) x = 1", "write '*' after it", "(2)* x = 1", "2*x - 1");
  follow_words("syms x y\n" + plain, "start the line with '#'", "#syms x y\n" + plain, meant);
  follow_words("Lines:\n" + plain, "start it with '#'", "#Lines:\n" + plain, meant);
  follow_words(plain + " // two", "starts with '#'", plain + " # two", meant);
  follow_words("Solve[{x == 1}, x]", "give the equations alone", "{x == 1}", "x - 1");
  follow_words("f(x) = x^2 - 2", "leave out 'f(x) ='", " x^2 - 2", "x*x - 2");
  follow_words("a := 2; x - a", "write its value", "x - 2", "x = 2");
  follow("f1 = x^2 - 2", "f1 =", "write (.*) in its place", "x^2 - 2");
}

TEST_CASE("equations are rewritten or laid out anew") {
  follow_words("x = y = 1", "a = b; b = c", "x = y; y = 1", "x - y; y - 1");
  follow_words(" 2\nx  - 5", "write them as in x^2", "x^2 - 5", "x*x - 5");
  follow_words("2\nx - 1\ny - 5", "end each of them with ';'", "2\nx - 1;\ny - 5;", "x - 1; y - 5");
  check_contains(response("x^2\n + y^2"), "move the '+' to the end of that one's line");
  check_same({{"x^2 +\n y^2", "x^2 + y^2"}});
}
