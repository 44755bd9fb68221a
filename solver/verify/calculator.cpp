// The numerical inequalities that the paper leaves to a calculator, decided with Arb.
#include "solver/verify/balls.hpp"
#include "solver/verify/reference.hpp"

namespace smale17 {
namespace {

constexpr long kBits = 128;

/// A real ball with operators, so that the inequalities read as formulas.
struct Number {
  Number(long value = 0) { arb_set_si(ball, value); }
  detail::verify::RealBall ball;
};

template <class Function, class... Numbers>
Number call(Function function, const Numbers&... arguments) {
  Number result;
  function(result.ball, arguments.ball..., kBits);
  return result;
}

Number operator+(const Number& a, const Number& b) { return call(arb_add, a, b); }
Number operator-(const Number& a, const Number& b) { return call(arb_sub, a, b); }
Number operator*(const Number& a, const Number& b) { return call(arb_mul, a, b); }
Number operator/(const Number& a, const Number& b) { return call(arb_div, a, b); }
Number pow(const Number& a, const Number& b) { return call(arb_pow, a, b); }
Number sqrt(const Number& a) { return call(arb_sqrt, a); }
Number exp(const Number& a) { return call(arb_exp, a); }
Number log(const Number& a) { return call(arb_log, a); }
Number tan(const Number& a) { return call(arb_tan, a); }
Number one_over(const Number& a) { return 1 / a; }
Number pi() { return call(arb_const_pi); }

/// The inequalities of one place after another.
struct Table {
  std::string place;
  std::vector<Inequality> rows;

  /// Strict unless the statement has "<=".
  void add(const char* id, const std::string& statement, const Number& left, const Number& right) {
    const bool strict = statement.find("<=") == std::string::npos;
    auto truth = Inequality::Truth::undecided;
    if ((strict ? arb_lt : arb_le)(left.ball, right.ball) != 0) truth = Inequality::Truth::proved;
    if ((strict ? arb_ge : arb_gt)(left.ball, right.ball) != 0) truth = Inequality::Truth::refuted;
    const auto middle = [](const Number& x) { return arf_get_d(arb_midref(x.ball), ARF_RND_NEAR); };
    rows.push_back({id, place, statement, middle(left), middle(right), truth});
  }
};

void continuation(Table& table) {
  // The constants ε, A, B and B′ of section 1.2. In statements they are written out.
  const Number epsilon = one_over(13), A = one_over(52), B = one_over(101), B_prime = one_over(65);
  const Number r = 1 + epsilon, third = one_over(3);
  table.place = "Remark after Theorem 2";
  // tan d / d increases, so tan d ≤ 3 tan(1/3) d for d ≤ 1/3, and this is all that is needed.
  table.add("tangent_hypothesis", "tan(1/3) <= 3 - sqrt(7)", tan(third), 3 - sqrt(7));

  table.place = "Proposition 5";  // For ε ≤ 1/7. Both left sides increase with ε.
  const Number seventh = one_over(7);
  table.add("perturbed_root_forward", "e/4 <= 1/3 for e <= 1/7", seventh / 4, third);
  table.add("perturbed_root_backward", "e (1+e)/4 <= 1/3 for e <= 1/7", seventh * (1 + seventh) / 4,
            third);

  table.place = "Lemma 6";
  table.add("step_moves_root", "(14/13)^2/65 <= (1/13)/(4 (14/13))", pow(r, 2) * B_prime,
            epsilon / (4 * r));
  table.add("step_distance", "(14/13)^2 (1/52 + (14/13)^2/65) <= 1/23",
            pow(r, 2) * (A + pow(r, 2) * B_prime), one_over(23));
  const Number halved = pow(r, 2) * (A + pow(r, 2) * B) / 2;
  table.add("newton_lipschitz", "(14/13)^2 (1/52 + (14/13)^2/101)/2 <= (1/13)/4", halved,
            epsilon / 4);
  table.add("newton_constant", "(14/13)^3 (1/52 + (14/13)^2/101)/2 <= 1/52", r * halved, A);

  table.place = "Proposition 7";
  table.add("max_mu_constant", "1/151 <= (1/7)/(4 pi (8/7)^4)", one_over(151),
            seventh / (4 * pi() * pow(1 + seventh, 4)));

  table.place = "Theorem 8";
  table.add("steps_constant", "101 (14/13)^4 <= 136", pow(r, 4) / B, 136);

  table.place = "Text after Theorem 9";  // The mean of d_S(f,g) is π/2.
  table.add("randomised_steps_constant", "136 pi/2 <= 214", 136 * pi() / 2, 214);

  table.place = "Theorem 10";
  // For k ≥ 3, C(n+1,k)/n^k = (1 − 1/n²)(1 − 2/n)⋯(1 − (k−2)/n)/k! increases with n to 1/k!. So the
  // sum over k ≥ 3 has the supremum e − 5/2.
  table.add("moment_tail", "(1+1/n)^(n+1) - 1 - 3(n+1)/(2n) <= 1/4 for n >= 1",
            exp(1) - Number(5) / 2, one_over(4));
}

void precision_check(Table& table) {
  const Number r = 1 + one_over(13), third = one_over(3);  // r = 1 + ε
  table.place = "Lemma 11";
  table.add("truncation_constant", "sqrt(2) pi/2 <= 3", sqrt(2) * pi() / 2, 3);

  table.place = "Lemma 16";
  // 2/112 = ε/(4(1+ε)). Balls decide an equality only between exact numbers, hence this form.
  table.add("nearby_path_hypothesis", "2 * 4 (13 + 1) <= 112", 2 * 4 * (Number(13) + 1), 112);
  table.add("nearby_path_root", "2 (14/13)^2/112 + (14/13)/51 <= 1/3", 2 * pow(r, 2) / 112 + r / 51,
            third);
  table.add("nearby_path_distance", "2 (14/13)/112 < 1/51", 2 * r / 112, one_over(51));

  table.place = "Proposition 17";
  // Its proof applies Lemma 16, whose hypothesis is printed with 1/168 but proved with 1/112.
  table.add("check_meets_lemma_as_printed", "(14/13)^4/151 <= 1/168", pow(r, 4) / 151,
            one_over(168));
  table.add("check_meets_lemma", "(14/13)^4/151 <= 1/112", pow(r, 4) / 151, one_over(112));
  table.add("checked_steps_factor", "136 (14/13)^2 <= 158", 136 * pow(r, 2), 158);
  table.add("checked_steps_offset", "2 * 136 (14/13)^4/112 <= 4", 2 * 136 * pow(r, 4) / 112, 4);
  table.add("checked_output", "(14/13) (1/23 + 1/51) < 1/3", r * (one_over(23) + one_over(51)),
            third);
  table.add("check_succeeds", "(14/13)^6/236 <= 1/151", pow(r, 6) / 236, one_over(151));
}

void average_analysis(Table& table) {
  const Number two_17 = pow(2, 17);
  table.place = "Lemma 18";  // 2 N^{3/2}/Q ≤ 2/√N, which is largest at N = 2.
  table.add("independence_factor", "exp(sqrt(2)) <= 5", exp(sqrt(2)), 5);

  table.place = "Proposition 20";
  table.add("rounds_tail_constant", "10 * 151 sqrt(236) sqrt(3) * 3 <= 2^17",
            10 * 151 * sqrt(236) * sqrt(3) * 3, two_17);

  table.place = "Theorem 21";
  // Divided by n D^{3/2} N ≥ 1, and with 3^(1/p) ≤ 3. The text admits 0 < p < 1 too, where this
  // and Minkowski's inequality fail, but it uses only a p > 1.
  table.add("round_steps_moment", "10 (158 pi 3^(1/p) + 4) <= 15000 for p >= 1",
            10 * (158 * pi() * 3 + 4), 15000);
  // The next two decrease with N.
  table.add("hoelder_exponent", "log N/(log N - 1) <= 3/2 for N >= 21", log(21) / (log(21) - 1),
            Number(3) / 2);
  table.add("hoelder_sum", "5 + 2^(17/log N) exp(5)/(exp(16) - 1) <= 6 for N >= 21",
            5 + pow(2, 17 / log(21)) * exp(5) / (exp(16) - 1), 6);
  table.add("total_steps_constant", "6 * 15000 <= 2^17", 6 * Number(15000), two_17);

  // N⁵/(N³² − c) = 1/(N²⁷ − c/N⁵) decreases with N.
  const Number N = 2;
  table.place = "Lemma 26";
  table.add("mean_rounds", "6 + 2^22 N^5/(N^32 - 1) <= 7 for N >= 2",
            6 + pow(2, 22) * pow(N, 5) / (pow(N, 32) - 1), 7);
  table.place = "Lemma 27";
  table.add("mean_log_precision", "2^7 + 2^24 N^5/(N^32 - 2) <= 129 for N >= 2",
            pow(2, 7) + pow(2, 24) * pow(N, 5) / (pow(N, 32) - 2), 129);
}

}  // namespace

std::vector<Inequality> calculator_inequalities() {
  Table table;
  continuation(table);
  precision_check(table);
  average_analysis(table);
  return table.rows;
}

}  // namespace smale17
