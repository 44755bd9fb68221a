// Input as other programs and textbooks print it, the notes on it, and listed variables.
#include "tests/io/checks.hpp"

using namespace smale17;
using namespace test;

namespace {

std::string notes(const std::string& text, const Names& variables = {}) {
  std::string all;
  for (const std::string& note : interpret_sparse_system(text, variables, "in").notes)
    all += note + '\n';
  return all;
}

void check_all_mean(const std::string& meant, const Names& texts) {
  for (const std::string& text : texts) check_same({{text, meant}});
}

/// For texts whose variables have other names.
void check_polynomials(const std::string& text, const std::string& meant, const Names& variables) {
  CAPTURE(text);
  const System system = parse_system(text);
  CHECK(same_polynomials(system, parse_system(meant)));
  CHECK(system.variables == variables);
}

}  // namespace

TEST_CASE("lists of equations, as programs print them") {
  check_all_mean(
      "x^2 + y^2 - 5; x*y - 2",
      {"[x**2 + y**2 - 5, x*y - 2]",
       "(x**2 + y**2 - 5, x*y - 2,)",
       "[Eq(x**2 + y**2, 5), Eq(x*y, 2)]",
       "Eq(x**2 + y**2, 5) & Eq(x*y, 2)",
       "Matrix([\n[x**2 + y**2 - 5],\n[        x*y - 2]])",
       "[Poly(x**2 + y**2 - 5, x, y, domain='ZZ'), Poly(x*y - 2, x, y, domain='ZZ')]",
       "['x^2 + y^2 - 5;', \"x*y - 2;\"]",
       "{x^2 + y^2 == 5, x y == 2}",
       "Out[3]= {x^2 + \n y^2 == 5, x y \\[Equal] 2}",
       "x^2 + y^2 == 5 && x y == 2",
       "ideal(x^2+y^2-5, x*y-2)",
       "I = ideal (x^2+y^2\n-5,x*y-2);",
       "matrix {{x^2+y^2-5, x*y-2}}",
       "Ideal (x^2 + y^2 - 5, x*y - 2) of Multivariate Polynomial Ring in x, y over Rational Field",
       "sys := {x^2+y^2 = 5, x*y = 2}:",
       "f1 := x^2+y^2-5: f2 := x*y-2:",
       "<x^2+y^2-5, x*y-2>",
       "2-element Vector{Expression}:\n -5 + x^2 + y^2\n -2 + x*y",
       "System of length 2\n 2 variables: x, y\n\n -5 + x^2 + y^2\n -2 + x*y",
       "[x^2 + y^2 ~ 5, x*y ~ 2]",
       "System([x^2 + y^2 - 5, x*y - 2]; variables = [x, y])",
       "Matrix([[x^2 + y^2 - 5], [x*y - 2]], storage = rectangular)",
       "      x**2 + y\n     @ **2 - 5\n      x*y - 2",
       "$$\\begin{cases} x^2 + y^2 = 5 \\\\\n x y = 2 \\end{cases}$$",
       "\x1B[1;32mx\x1B[0m^2 + y^2 - 5\nx*y - 2\x1B[m",
       "[x.^2 + y.^2 - 5; x.*y - 2] == 0",
       "[x^2 + y^2 - 5\n x*y - 2]",
       "X: x**2 + &\n  & y**2 - 5.D0\nY: x*y\n     & - 2.0_dp",
       "x² + y² = 5 and x·y = 2.",
       "{ 𝑥² + 𝑦² = 5\n  𝑥 𝑦 = 2 }",
       "& x^{2} + y^{2} &= 5 \\\\\n& x \\cdot y &= \\frac{4}{2}"});
  check_same({{"x^2+y^2-5,2*x*y-4", "x^2+y^2-5; 2*x*y-4"},
              {"[x-1,2*y]", "x-1; 2*y"},
              {"Eq(x-1,2)", "x - 3"},
              {"x-y^2,2*y-1.5,2.5*z", "x - y^2; 2*y - 1.5; 2.5*z"},
              {"x^2 + 3*x*y\n + y^2 - 5\nx - y", "x^2 + 3*x*y + y^2 - 5; x - y"}});
  CHECK(parse_equations({"[x - 1, y]", "Eq(z, 2)"}).variables == Names{"x", "y", "z"});
}

TEST_CASE("products without their sign") {
  check_same({{"3x^2 - 2(x+1)(x-4)", "x^2 + 6*x + 8"},
              {"-2x^2 + 1", "1 - 2*x*x"},
              {"x^2y - 1; 2 x y^2 - x", "x*x*y - 1; 2*x*y*y - x"},
              {"2x(x+1)^2 = 6", "2*x*(x+1)^2 - 6"},
              {"x (1 + y) - 6; y", "x + x*y - 6; y"},
              {"2[x - {1 + 2(x - 3)}] = x", "10 - 3*x"},
              {"(1//2)x + ½x - 1/2*3x = 1", "-x/2 - 1"},
              {"{1/2 (x + 1) == 3/4 x}", "1/2 - x/4"},
              {"2(-3)x = 1", "-6*x - 1"},
              {"1. x^2 - 2. x", "x^2 - 2*x"},
              {"1\n2x - 1;", "2*x - 1"},
              {"x\n0\n2x - 1", "2*x - 1"}});
  CHECK(parse_system("2xy - 1").variables == Names{"xy"});
  check_refused({{"(x + 1\n y); y", "in:2:2: expected an operator"},
                 {"x = 1 or x = 2", "found 'or'"},
                 {"x + y = 3  x - y = 1", "second '='"},
                 {"x - 0x1F", "decimal digits"},
                 {"x - 0.123_456", "decimal digits"}});
}

TEST_CASE("raised and lowered digits, and indices") {
  check_same({{"x² − 2", "x^2 - 2"}, {"(x+1)¹⁰ - x⁴⁵", "(x+1)^10 - x^45"}});
  check_polynomials("x₁²x₂ - 1; x₁*x₂", "a^2*b - 1; a*b", {"x₁", "x₂"});
  check_polynomials("x[1, 2] - 3; x[1,2]*x[-1] - x₁₋₂; x₁₋₂", "a - 3; a*b - c; c",
                    {"x[1,2]", "x[-1]", "x₁₋₂"});
  check_polynomials("x_{1}x_(1, 2) - 1; x_1", "a*b - 1; a", {"x_1", "x_(1,2)"});
  check_polynomials("Subscript[x, 1] \\[Mu] - \\mu_{2}; \\[Mu]; \\mu_2", "a*b - c; b; c",
                    {"Subscript[x,1]", "\\[Mu]", "\\mu_2"});
  CHECK(parse_system(phcpack_system(parse_system("x₂ - x[1,2]; x₂"))).variables ==
        Names{"x2", "x_1_2"});
}

TEST_CASE("spellings of a number") {
  for (const std::string number : {"2.5*10^-3",
                                   "2.5*10**(-3)",
                                   "2.5×10⁻³",
                                   "2.5·10^-3",
                                   "2.5 \\times 10^{-3}",
                                   "2.5*^-3",
                                   "2.5`*^-3",
                                   "0.0025`16.",
                                   "2.5D-03",
                                   "25d-4",
                                   "2.5f-3",
                                   "2.5e-3_wp",
                                   "1//400",
                                   "1÷400",
                                   "20^-2",
                                   "Rational(1, 400)",
                                   "Rational[1, 400]",
                                   "Integer(1)/400",
                                   "pow(20, -2)",
                                   "1/4*^2",
                                   "2_500/1_000_000",
                                   "¼/100"}) {
    check_same({{"x - " + number, "x - 0.0025"}});
  }
  for (const std::string number :
       {"(1+2j)", "(1.0 + 2.0im)", "(1+2i)", "(1 + 2 I)", "(1 + 2.0*im)", "(1+2*ii)", "(1+2*%i)",
        "(1 + 0.2e1j)", "complex(1, 2)", "Complex[1, 2]", "CMPLX(1.D0,2.D0)", "(1 + 2ⅈ)"}) {
    check_same({{"x - " + number, "x - 1 - 2*i"}});
  }
  check_refused({{"x - 0^-1", "division by zero"},
                 {"x - 2^-100001", "past the limit"},
                 {"x - 1D100001", "past the limit"},
                 {"Poly(x - 1, x, modulus=5)", "coefficients must be"},
                 {"Ideal (x - 1) of Ring in x over Finite Field of size 7", "coefficients must be"},
                 {"System([a*x - 1], parameters = [a])", "leave it out if it is an option"},
                 {"p = [a, b]; f = [a*x, b - x]", "give only the list of equations"}});
}

TEST_CASE("a name is a variable if only then the system is square") {
  const std::string sir = "0.02 - 0.5*S*I - 0.02*S; 0.5*S*I - 0.12*I; 0.1*I - 0.02*R";
  check_polynomials(sir, "0.02 - 0.5*S*J - 0.02*S; 0.5*S*J - 0.12*J; 0.1*J - 0.02*R",
                    {"S", "I", "R"});
  check_contains(notes(sir), "'I' is a variable, since only then is the system square");
  check_polynomials("2k + 3j = 5; 4k - 2j = 1", "2*k + 3*a - 5; 4*k - 2*a - 1", {"k", "j"});
  check_polynomials("i + I = 3; i = 1", "a + b - 3; a - 1", {"i", "I"});
  check_refused({{"x - i - I; x - 1", "square if 'I' is a variable, and also if 'i' is a variable"},
                 {"x - (1 + 2*I); x^2 - 3", "not square"},
                 {"re + im - 1", "not square"},
                 {"x - 1,5*I", "comma between digits"}});
}

TEST_CASE("a reading that may surprise has a note") {
  for (const auto& pair : Pairs{{"x = 2*im", "homogeneous, with 1 equation in 2 variables (x, im)"},
                                {"x = 2*im", "'im' is a variable"},
                                {"x - E", "'E' is a variable"},
                                {"1\nx - 2*pi;", "'pi' is a variable"},
                                {"x - Sqrt[2]", "'Sqrt[2]' is a variable"},
                                {"V = 5*I + R; V*I = 20*R", "'I' is read as the imaginary unit"},
                                {"V = 5*I + R; V*I = 20*R", "--variables"},
                                {"x - 2j", "'j' is read as the imaginary unit"},
                                {"x^2 - im", "'im' is the imaginary unit"},
                                {"x^2 + 3*x*y\n + y^2 - 5", "in:2:2: line 2 starts a new equation"},
                                {"x^2\n - 5", "continues the equation before it"},
                                {"x^2+y^2-5,2*x*y-4", "the comma in '5,2'"},
                                {"xy = 2; x = 1", "'xy' is one name"},
                                {"a + 2e-1; a - e", "'2e-1' is read as one number"},
                                {"x(x + 1) = 6", "read as the product"},
                                {"x - 7 // 2", "exact division"},
                                {"f := x - 1", "'f' is read as a label"},
                                {"1\nx - 1;\n\ny^5*x - 2;\nTITLE : more",
                                 "in:4:1: the first line declares 1 equation"}}) {
    INFO(pair.first);
    check_contains(notes(pair.first), pair.second);
  }
  // The readings themselves are those of the usual rules.
  CHECK(parse_system("x = 2*im").projective());
  check_same({{"V = 5*I + R; V*I = 20*R", "V - 5*i - R; V*i - 20*R"},
              {"x^2 + 3*x*y\n + y^2 - 5", "x^2 + 3*x*y; y^2 - 5"},
              {"a + 2e-1; a - e", "a + 0.2; a - e"},
              {"1\nx - 1;\n\ny^5*x - 2;", "x - 1"},
              {"1\nx - y; see x here;", "x - y"},
              {"1\nx - y; [x];", "x - y"},
              {"[x^2 + 1]\n - 5", "x^2 - 4"}});
}

TEST_CASE("plain readings have no note") {
  for (const std::string text :
       {"x^2 + y^2 = 5\n-x + y = 1", "[3x^2 - 2, x y]", "a + e - 1; a - e", "x - (1 + 2*i)",
        "x - 2.5D-03", "1\nx - 1;\nTITLE : one;", "i\n0\ni - 1",
        "hom_variable_group u, v; function f; f = u - I*v;"}) {
    CHECK(notes(text) == "");
  }
}

TEST_CASE("listed variables give the order, and are never constants") {
  const auto listed = [](const std::string& text, const Names& variables,
                         const std::string& meant) {
    CAPTURE(text);
    const System system = to_dense(interpret_sparse_system(text, variables).system);
    CHECK(system.variables == variables);
    CHECK(same_polynomials(system, parse_system(meant)));
  };
  const std::string meant = "0*y + x^2 - 2*y; y - 3";
  listed("x^2 - 2*y; y - 3", {"y", "x"}, meant);
  listed("2\nx^2 - 2*I; I - 3;", {"I", "x"}, meant);
  listed("x, y\n0\nx^2 - 2*y, y - 3", {"y", "x"}, meant);
  listed("variable_group x, y; function f, g; f = x^2 - 2*y; g = y - 3;", {"y", "x"}, meant);
  listed("pi^2 - 2j; j - 3", {"j", "pi"}, meant);
  listed("x[1, 2]^2 - 2im; im - 3", {"im", "x[1,2]"}, meant);
  listed("a^2 - 3*b^2", {"b", "a"}, "-3*b^2 + a^2");
  listed("x = 2*im + I*i", {"x"}, "x - 2*i + 1");
  CHECK(notes("E - 2*I; I - im; im - i", {"E", "I", "im"}) == "");
  CHECK(interpret_sparse_equations({"x - 1", "y"}, {"y", "x"}).system.variables == Names{"y", "x"});

  const auto refused = [](const std::string& text, const Names& variables) {
    return refusal([&] { interpret_sparse_system(text, variables, "in"); });
  };
  check_contains(refused("x - 1; x*y", {"x"}), "in:1:10: 'y' is not listed");
  check_contains(refused("xy - 1; x - y", {"x", "y"}), "write x*y");
  check_contains(refused("x - 1", {"x", "z"}), "lists 'z', but it occurs in no equation");
  check_contains(refused("x, y\n0\nx, y", {"x"}), "'y' is not listed");
  check_contains(refused("x\n0\nx", {"x", "z"}), "declares no such variable");
  check_contains(refused("x - I; x - 1", {"x"}), "not square");
  check_contains(refused("x", {"x", "x"}), "twice");
}

TEST_CASE("a list of variables is read as people type it") {
  for (const char* text : {"S,x[1,2],β", " S, x[1, 2] , β ", "S x[1,2] β", "[S, x[1,2], β]"}) {
    CHECK(parse_variables(text) == Names{"S", "x[1,2]", "β"});
  }
  for (const char* text : {"", "x,,y", "x,", "2x", "x+y", "[x"}) {
    check_contains(refusal([&] { parse_variables(text); }), "--variables:1:");
  }
}
