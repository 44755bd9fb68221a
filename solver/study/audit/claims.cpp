#include "solver/study/audit/claims.hpp"

#include <cmath>
#include <numbers>

#include "solver/run/forecast.hpp"

namespace smale17::detail {
namespace {

/// An inequality that can be an equality is measured in doubles, and so gets this much.
constexpr double kRounding = 1e-9;

double size(const Shape& shape) { return static_cast<double>(shape.N()); }

auto constant(double bound) {
  return [bound](const Shape&) { return bound; };
}

/// 2¹⁷ D^{9/4} n^{3/2} N^{7/4} Q_k^{−1/2}
double tail_bound(const Shape& shape, int k) {
  return 0x1p17 * std::pow(shape.D(), 2.25) * std::pow(shape.n(), 1.5) *
         std::pow(size(shape), 1.75 - std::ldexp(0.5, k));
}

/// By Lemma 11 at Q = N⁴, the total variation from independent and uniform noise.
double dependence(const Shape& shape) { return 1 - std::exp(-2 * std::pow(size(shape), -2.5)); }

std::vector<Claim> make_claims() {
  using enum Trial;
  const std::string dbp = "--algorithm dbp --model ideal";
  const std::string bp = "--algorithm bp --model ideal";
  const std::string bss = "--algorithm dbp --model bss";
  const auto exact = constant(0);
  const auto angle_error = [](const Shape& s) { return 1 / (16 * std::numbers::pi * size(s)); };
  const auto few_roots = [](const Shape& s) { return s.D() > 1 && bezout_number(s) <= 16; };
  return {
      {"machine.faults", "Section 2.5", "runs and probes that end in a fault", "both", every, exact,
       bss},
      {"truncation.distance", "Lemma 11", "d_S(f, trunc f) / (3 sqrt(N) / Q)", "ideal", every,
       constant(1), dbp},
      {"kahan.lower", "Section 2.5", "mu^2 / |T|_1", "bss", every, constant(1 + kRounding), bss},
      {"kahan.upper", "Section 2.5", "|T|_1 / mu^2", "bss", every, constant(std::numbers::sqrt3),
       bss},
      {"kahan.value", "sharp", "relative error of |T|_1 against a second reduction", "bss", every,
       constant(1e-6), bss},
      {"mu.value", "Section 1.1", "relative error of mu against singular values", "ideal", every,
       constant(1e-6), dbp},
      {"mu.lipschitz", "Proposition 3", "factor by which mu moves, at epsilon = 1/7", "ideal",
       every, constant(8.0 / 7), dbp},
      {"taylor.distance", "Lemma 24", "8 N |Taylor map - exp(2 i pi x)|", "bss", every, constant(1),
       bss},
      {"start_pair.on_variety", "Section 1.3", "max of |g(eta)| and ||g| - 1|", "both", every,
       constant(kRounding), bss},
      {"hc.steps", "Theorem 8 (iii)", "K / (D^1.5 d_S I_2)", "ideal", every, constant(136), bp},
      {"hc.step_law", "sharp", "(|K - X| - 1) / X for X = 101 D^1.5 d_S I_2", "ideal", every,
       constant(0.02), bp},
      {"hc.max_mu", "Theorem 8 (ii)", "factor between M~ and M", "ideal", every,
       constant(196.0 / 169), bp},
      {"hc.output", "Theorem 8 (v)", "D^1.5 mu d_P of the output", "ideal", every,
       constant(1.0 / 23), bp},
      {"hc.quadratic", "Definition 1", "d_P(z_k, zeta) / (2^(1-2^k) d_P(z, zeta))", "ideal", every,
       constant(1), bp},
      {"path.max_mu", "Proposition 7", "M / (D^1.5 I_3)", "ideal", every, constant(151), bp},
      {"hc_prime.steps", "Proposition 17 (i)", "K' / (158 D^1.5 d_S I_2 + 4)", "ideal", every,
       constant(1), dbp},
      {"hc_prime.output", "Proposition 17 (ii)", "D^1.5 mu d_P of the output, for f", "ideal",
       every, constant(1.0 / 3), dbp},
      {"hc_prime.exactly_when", "Proposition 17 (iii)",
       "151 D^1.5 M~^2 rho, inverted for a failed round", "ideal", every, constant(1 + kRounding),
       dbp},
      {"hc_prime.sufficient", "Proposition 17 (iv)", "1 / (236 D^1.5 M^2 rho) of a failed round",
       "ideal", every, constant(1), dbp},
      {"dbp.output", "Theorem 23 (i)", "D^1.5 mu d_P of the output", "bss", every,
       constant(1.0 / 3), bss},
      {"condition.step_law", "sharp", "(|K - X| - 1) / X for X = 20.8 D^1.5 length", "ideal", every,
       constant(0.02), bp + " --tracker condition"},
      {"condition.output", "Conclusion", "D^1.5 mu d_P of the output inside DBP", "bss", every,
       constant(1.0 / 3), bss + " --tracker condition"},

      {"sibuya.angles", "Proposition 13", "distance of the angles from uniform", "ideal", uniform,
       exact},
      {"sibuya.moduli", "Proposition 13", "distance of the moduli from their law", "ideal", uniform,
       exact},
      {"sibuya.taylor_angles", "Lemma 24", "distance of the angles from uniform", "bss", uniform,
       angle_error},
      {"sibuya.taylor_moduli", "Lemma 24", "distance of the moduli from their law", "bss", uniform,
       exact},
      {"noise.independent", "Lemma 11",
       "distance of (noise angle - truncated x) mod 1 from uniform", "ideal", uniform, dependence},
      {"start_pair.uniform_system", "Theorem 9", "distance of g from uniform", "ideal", uniform,
       exact},
      {"start_pair.uniform_root", "Theorem 9", "distance of eta's rank by mu from uniform", "ideal",
       uniform, exact, "", few_roots},
      {"start_pair.mean_mu", "sharp", "E mu / its closed form", "ideal", mean_equal,
       constant(kRounding)},
      {"mu.second_moment", "Theorem 10", "E mu^2 / (n N)", "ideal", mean_below, constant(1.5)},
      {"mu.third_moment", "Theorem 10", "E mu^3 / (n N)^1.5", "ideal", mean_below, constant(3)},
      {"bp.steps", "Section 1.3", "E K / (D^1.5 E mu^2)", "ideal", mean_below, constant(214)},
      {"bp.step_law", "sharp", "E (K + 1/2) / (101 D^1.5 d_S E mu^2)", "ideal", mean_equal,
       constant(0.02)},
      {"dbp.rounds_tail", "Proposition 20", "P(Omega > k), first k with a bound below 1", "ideal",
       probability, [](const Shape& s) { return tail_bound(s, first_telling_round(s)); }},
      {"dbp.rounds", "Lemma 26", "E Omega", "ideal", mean_below, constant(7)},
      {"dbp.log_precision", "Lemma 27", "E sum log Q_k / log N", "ideal", mean_below,
       constant(129)},
      {"dbp.steps", "Theorem 21", "E K(f) / (n D^1.5 N), for N >= 21", "ideal", mean_below,
       constant(0x1p17), "", [](const Shape& s) { return s.N() >= 21; }},
  };
}

}  // namespace

const std::vector<Claim>& sampled_claims() {
  static const std::vector<Claim> claims = make_claims();
  return claims;
}

int first_telling_round(const Shape& shape) {
  int k = 1;
  while (tail_bound(shape, k) >= 1) ++k;
  return k;
}

}  // namespace smale17::detail
