// PHCpack, Bertini and msolve files, and solution lists.
#include <complex>

#include "tests/io/checks.hpp"
#include "tests/support/files.hpp"

using namespace smale17;
using namespace test;

namespace {

/// The largest |fᵢ(z)|, relative to the sum of the sizes of fᵢ's terms and to 1.
double residual(const System& system, const ExactPoint& z) {
  double worst = 0;
  for (std::size_t i = 0; i < system.shape.n(); ++i) {
    std::complex<double> sum;
    double size = 1;
    for (std::size_t m = 0; m < system.shape.size(i); ++m) {
      const auto rounded = [](const ExactComplex& c) {
        return std::complex(c.re.convert_to<double>(), c.im.convert_to<double>());
      };
      auto term = rounded(system.coefficients[system.shape.offset(i) + m]);
      const auto a = system.shape.exponents(m, system.shape.degree(i));
      for (std::size_t k = 0; k < a.size(); ++k) {
        for (int j = 0; j < a[k]; ++j) term *= rounded(z[k]);
      }
      sum += term;
      size += std::abs(term);
    }
    worst = std::max(worst, std::abs(sum) / size);
  }
  return worst;
}

}  // namespace

TEST_CASE("the four formats give the same system") {
  const System expected = parse_system("x^2 + 9/4*y^2 - 9; x*y - x/3 + 3/20");
  for (const std::string ending : {"txt", "phc", "bertini", "ms"}) {
    CAPTURE(ending);
    const System system = read_system(data("formats/ellipse." + ending));
    CHECK(same_polynomials(system, expected));
    CHECK(system.variables == Names{"x", "y"});
  }
}

TEST_CASE("PHCpack files") {
  check_same({{"\n 2 2 \ny - 1;x\n - I;", "y - 1; x - i"},
              {"1 2\nx^2 - y^2;", "x^2 - y^2"},
              {"1\nx^2 - y^2;", "x^2 - y^2"},
              {"1\nx - 1; well-known; (see ;;", "x - 1"},
              {"1\nx - 1; " + std::string(1000, 'z'), "x - 1"}});
  CHECK(parse_system("1\npi - 3;").variables == Names{"pi"});
  check_refused(
      {{"3\nx - 1;\ny;", "in:1:1: the first line declares 3 equations, but the file has 2"},
       {"2\nx - 1;\nTITLE : one", "declares 2 equations, but the file has 1"},
       {"1\nx - y;\nx + y;", "declares 1 equation, but the file has more"},
       {"2 3\nx; y;", "declares 3 variables, but the file has 2"},
       {"2\nx - 1\ny;", "in:3:1: expected an operator or ';'"},
       {"1\nx - 1", "in:2:6: expected an operator or ';'"},
       {"1\nx - 0,5;", "0.5"},
       {"0\n", "no equation"}});
}

TEST_CASE("Bertini files") {
  check_same(
      {{"variable_group y; variable_group x; function f, g; g = y; f = x - I; END; junk $",
        "0*y + x - i; y"},
       {"input\nvariable_group x; constant n; function f; n = 3; f = x^n - 2;\nend;", "x^3 - 2"},
       {"hom_variable_group w, a[1]; function f; f = a[1]^2 - 2*w^2; END;", "-2*w^2 + a[1]^2"}});
  CHECK(parse_system("variable_group i, a[1]b; function f,g; f=i; g=a[1]b;").variables ==
        Names{"i", "a[1]b"});
  const std::string head = "variable_group x; function f;\n";
  check_refused({{head + "random r; f = x - r;", "in:2:1: 'random'"},
                 {head + "pathvariable t;", "'pathvariable'"},
                 {head + "parameter p;", "'parameter'"},
                 {head + "f = x - Pi;", "'Pi'"},
                 {head + "f = sin(x);", "'sin(...)'"},
                 {head + "f = x - i;", "the imaginary unit is I"},
                 {head + "f = x - s; s = 1;", "'s' is not a declared variable"},
                 {head + "END;", "'f' is never given a value"},
                 {head + "f = x; f = x - 1;", "has a value already"},
                 {head + "x = 1;", "'x' is a variable"},
                 {head + "I = 1;", "imaginary unit"},
                 {head + "function f;", "declared twice"},
                 {head + "constant c; c = x;", "depends on a variable"},
                 {head + "f = x\nEND;", "in:3:1: expected an operator or ';'"},
                 {head + "f = x - 2,5;", "2.5"},
                 {head + "f = x - x;", "equation 1 is zero"},
                 {head + "fuction g;", "'fuction', which is not a declaration"},
                 {head + "hom_variable_group u, v;", "the only group"},
                 {"hom_variable_group u, v; function f; f = u - 1;", "'f' is not homogeneous"},
                 {"hom_variable_group u; function f; f = u;", "not square"},
                 {"CONFIG\nMPType: 2;", "no 'END;'"}});
}

TEST_CASE("msolve files") {
  check_same({{"y,x\r\n0\r\nx-1,\r\ny\r\n-2", "0*y + x - 1; y - 2"},
              {"x,y\n0\nx-1,2*y-3\n", "x - 1; 2*y - 3"},
              {"x\n0\nx^2-2", "x^2 - 2"}});
  const System system = parse_system("i, I, e\n0\ni - 1, I - 2, e - 3");
  CHECK(system.variables == Names{"i", "I", "e"});
  CHECK(same_polynomials(system, parse_system("a - 1; b - 2; c - 3")));
  check_refused({{"x\n65521\nx - 1", "in:2:1: the characteristic is 65521"},
                 {"x\n0\nx - y", "in:3:5: 'y' is not a declared variable"},
                 {"x, x\n0\nx", "declared twice"},
                 {"x, y\n0\nx - 1\ny", "in:4:1: expected an operator or ','"},
                 {"x, y\n0\nx - 1,5,\ny", "1.5"},
                 {"x, y\n0\n2,5*x - 1,\ny", "2.5"},
                 {"x, y\n0\nx - 1,5*y,\ny", "1.5"},
                 {"x, y\n0\nx - 1", "not square"}});
}

TEST_CASE("solution lists are matched by name") {
  const std::string text = read_bytes(data("formats/listed.phc"));
  const SparseSystem system = to_sparse(parse_system(text));
  const std::vector<ExactPoint> expected{{real(1), {0, 2}, {0, Rational(1) / 2}},
                                         {real(1), {0, -2}, {0, Rational(-1) / 2}}};
  CHECK(parse_solutions(text, system) == expected);
  CHECK(parse_solutions(text.substr(text.find("2 2")), system) == expected);
  CHECK(parse_solutions("THE SOLUTIONS :\n0 2\n" + text, system) == expected);

  const std::string head = "THE SOLUTIONS :\n1 2\nthe solution for t :\n x : 1 0\n";
  for (const auto& pair : Pairs{{"2\nx; y;", "no solution list"},
                                {"THE SOLUTIONS :\n", "expected the number of solutions"},
                                {"THE SOLUTIONS :\n1 3", "the list has 3 variables"},
                                {"THE SOLUTIONS :\n4 2", "declares 4 solutions, but has 0"},
                                {head, "lacks a variable"},
                                {head + "== err : 0", "in:5:1: this solution lacks a variable"},
                                {head + " z : 1 0", "in:5:2: 'z' is not a variable"},
                                {head + " x : 1 0", "twice"},
                                {head + " y : 1", "expected a number"},
                                {head + " y : NaN 0", "in:5:6: expected a number"},
                                {head + " y : 1 0 0", "expected the end of the line"},
                                {head + " y : 1e999999 0", "limit"}}) {
    check_contains(refusal([&] { parse_solutions(pair.first, system, "in"); }), pair.second);
  }
  const std::string origin = "THE SOLUTIONS :\n1 2\nthe solution for t :\nx : 0 0\ny : 0 0";
  check_contains(refusal([&] { parse_solutions(origin, to_sparse(parse_system("x - y"))); }),
                 "all coordinates");
}

TEST_CASE("every public system is read, and solved by its listed solutions" *
          needs_public_systems()) {
  std::size_t files = 0;
  for (const char* format : {"phcpack", "bertini", "msolve"}) {
    for (const auto& entry : std::filesystem::directory_iterator(public_system(format))) {
      INFO(entry.path().string());
      ++files;
      const SparseSystem terms = interpret_sparse_system(read_bytes(entry.path())).system;
      CHECK(
          bool(interpret_sparse_system(phcpack_system(terms)).system.equations == terms.equations));
      if (!has_dense_form(terms)) continue;
      const System system = read_system(entry.path());
      CHECK(same_polynomials(parse_system(phcpack_system(system)), system));
      if (std::string_view(format) != "phcpack") continue;
      const auto points = parse_solutions(read_bytes(entry.path()), terms);
      CHECK_FALSE(points.empty());
      for (const ExactPoint& point : points) CHECK(residual(system, point) < 1e-8);
    }
  }
  CHECK(files >= 27);
  const System bertini = read_system(public_system("bertini/subfunctions.input"));
  CHECK(residual(bertini, {real(1), real(-3), real(4)}) == 0);
  CHECK(read_system(public_system("bertini/projective.input")).projective());
}
