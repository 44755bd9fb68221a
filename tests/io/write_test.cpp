// The writers, and seeded properties of reading and writing together.
#include <fmt/format.h>

#include <random>

#include "tests/io/checks.hpp"

using namespace smale17;
using namespace test;

namespace {

using Random = std::mt19937_64;

Rational random_rational(Random& random) {
  const Rational top = static_cast<long>(random() % 2001) - 1000;
  switch (random() % 4) {
    case 0:
      return static_cast<long>(random() % 3) - 1;
    case 1:
      return top / (1 + random() % 1000);
    case 2:
      return top / (Integer(1) << random() % 90).convert_to<Integer>();
    default:
      return top * parse_decimal(fmt::format("1e{}", static_cast<long>(random() % 101) - 50));
  }
}

System random_system(Random& random) {
  std::vector<int> degrees(1 + random() % 4);
  for (int& d : degrees) d = static_cast<int>(1 + random() % 3);
  System system{Shape(degrees), {}, {"z", "a", "y2", "y1", "w_0"}};
  system.variables.resize(degrees.size() + random() % 2);
  system.coefficients.resize(system.shape.N());
  const auto sparsity = 1 + random() % 8;
  for (ExactComplex& c : system.coefficients) {
    if (random() % sparsity == 0) c = {random_rational(random), random_rational(random)};
  }
  // A term of top degree keeps the shape.
  for (std::size_t i = 0; i < degrees.size(); ++i) {
    const std::size_t lower = system.shape.count(degrees[i] - 1);
    const std::size_t m = lower + random() % (system.shape.size(i) - lower);
    system.coefficients[system.shape.offset(i) + m] = real(-1);
  }
  return system;
}

/// A random formula, with its value at x = 2/3, y = −5 worked out apart from the reader.
std::pair<std::string, Rational> random_formula(Random& random, int depth) {
  if (depth == 0) {
    const Rational q = random_rational(random);
    if (random() % 3 == 0) return {"(" + q.str() + ")", q};
    if (random() % 2 == 0) return {"x", Rational(2) / 3};
    return {"y", -5};
  }
  const auto a = random_formula(random, depth - 1), b = random_formula(random, depth - 1);
  switch (random() % 4) {
    case 0:
      return {"(" + a.first + " + " + b.first + ")", a.second + b.second};
    case 1:
      return {"(" + a.first + " - " + b.first + "/7)", a.second - b.second / 7};
    case 2:
      return {"(" + a.first + "*" + b.first + ")", a.second * b.second};
    default:
      return {"(-" + a.first + "^3)", -a.second * a.second * a.second};
  }
}

}  // namespace

TEST_CASE("numbers are written as decimals where they have one") {
  CHECK(phcpack_system(parse_system("x^4*1e40 - x^3 + x^2*25e-31 + x*(1/3 - i/8) - 0.05")) ==
        "1\n - 0.05\n + (1/3-0.125*i)*x\n + 2.5E-30*x^2\n - x^3\n + 1.0E+40*x^4;\n");
  for (const char* text : {"1e100000*1e100000*x - 1e-100000/1e100000", "x - (1/2^99999)^9"}) {
    const System system = parse_system(text);
    CHECK(same_polynomials(parse_system(phcpack_system(system)), system));
  }
}

TEST_CASE("no number has more digits before its point than PHCpack reads") {
  CHECK(phcpack_system(parse_system("x - 1234567890123456789.5")) ==
        "1\n - 1.2345678901234567895E+18\n + x;\n");
  CHECK(phcpack_system(parse_system("x - 7/3000000000000000001")) ==
        "1\n - 0.000000000000000007/3.000000000000000001\n + x;\n");
}

TEST_CASE("a written system reads back the same") {
  Random random(17);
  for (int trial = 0; trial < 500; ++trial) {
    const System system = random_system(random);
    const std::string text = phcpack_system(system);
    CAPTURE(text);
    const System back = parse_system(text);
    CHECK(same_polynomials(back, system));
    CHECK(back.variables == system.variables);
  }
}

TEST_CASE("expanding a formula keeps its value") {
  Random random(23);
  for (int trial = 0; trial < 300; ++trial) {
    const auto formula = random_formula(random, 3);
    CAPTURE(formula.first);
    const System system = parse_system("x^28 + 0*y + " + formula.first + "; y");
    Rational value = 0;
    for (std::size_t m = 0; m < system.shape.count(27); ++m) {
      Rational term = system.coefficients[m].re;
      if (term == 0) continue;
      const auto a = system.shape.exponents(m, 27);
      for (int k = 0; k < a[1]; ++k) term = term * 2 / 3;
      for (int k = 0; k < a[2]; ++k) term *= -5;
      value += term;
    }
    CHECK(value == formula.second);
  }
}

TEST_CASE("names that PHCpack cannot take are changed in the system and the list alike") {
  const System system =
      parse_system("i, vi, e, a[1], a_1, α, β\n0\ni - 1, vi, e, a[1], a_1, α, β - 2");
  const std::vector<Coordinate> root{{"1", "0"}, {"2", "0"}, {"3", "0"},        {"4", "0"},
                                     {"5", "0"}, {"6", "0"}, {"7.5e0", "-1e-2"}};
  const std::string text =
      phcpack_system(system) + phcpack_solutions(to_sparse(system), {root, root});
  const System back = parse_system(text);
  CHECK(back.variables == Names{"vi_2", "vi", "ve", "a_1_2", "a_1", "v", "v_2"});
  CHECK(same_polynomials(back, system));
  const ExactPoint point{real(1), real(1), real(2), real(3),
                         real(4), real(5), real(6), {real(15, 2).re, real(-1, 100).re}};
  CHECK(parse_solutions(text, to_sparse(back)) == std::vector{point, point});
  CHECK(parse_solutions(text, to_sparse(system)) == std::vector{point, point});
}

TEST_CASE("a projective root is listed with all its coordinates") {
  const SparseSystem system = to_sparse(parse_system("u^2 - 4*v^2"));
  const std::string list = phcpack_solutions(system, {{{"2", "0"}, {"-1", "0"}}});
  CHECK(parse_solutions(list, system) == std::vector<ExactPoint>{{real(2), real(-1)}});
  CHECK(parse_solutions(phcpack_solutions(system, {}), system).empty());
  CHECK_THROWS_AS(phcpack_solutions(system, {{{"2", "0"}}}), std::invalid_argument);
}
