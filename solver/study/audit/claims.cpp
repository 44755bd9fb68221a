#include "solver/study/audit/claims.hpp"

namespace smale17::detail {
namespace {

/// An inequality that can be an equality is measured in doubles, and so gets this much.
constexpr double kRounding = 1e-9;

/// Two claims are about the run that the study's choices describe. The others have their own.
bool is_bss_paper(const Options& options) {
  return options.model == Model::bss && options.tracker.value_or(Tracker::paper) == Tracker::paper;
}

bool runs_the_machine(const Shape& /*shape*/, const Options& options) {
  return is_bss_paper(options) && traits_of(options.algorithm).in_rounds;
}

/// A run at another exactness keeps no witness of its path.
bool runs_a_bss_path(const Shape& /*shape*/, const Options& options) {
  return is_bss_paper(options) && traits_of(options.algorithm).random &&
         options.exactness == Exactness::fixed;
}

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
  using enum ClaimKind;
  const std::string dbp = "--algorithm dbp --model ideal";
  const std::string bp = "--algorithm bp --model ideal";
  const std::string bss = "--algorithm dbp --model bss";
  const auto exact = constant(0);
  const auto angle_error = [](const Shape& s) { return 1 / (16 * std::numbers::pi * size(s)); };
  const auto few_roots = [](const Shape& s, const Options&) {
    return s.D() > 1 && bezout_number(s) <= 16;
  };
  const auto theorem_size = [](const Shape& s, const Options&) { return s.N() >= 21; };
  const double r = 14.0 / 13;  // 1 + ε
  return {
      {"machine.faults", implementation, "our machine", "runs and probes that end in a fault",
       "both", every, exact, bss},
      {"truncation.distance", paper, "Lemma 11", "d_S(f, trunc f) / (3 sqrt(N) / Q)", "ideal",
       every, constant(1), dbp},
      {"kahan.lower", paper, "Section 2.5", "mu^2 / |T|_1", "bss", every, constant(1 + kRounding),
       bss},
      {"kahan.upper", paper, "Section 2.5", "|T|_1 / mu^2", "bss", every,
       constant(std::numbers::sqrt3), bss},
      {"kahan.value", implementation, "our reduction",
       "relative error of |T|_1 against a second reduction", "bss", every, constant(1e-6), bss},
      {"mu.value", implementation, "our mu", "relative error of mu against singular values",
       "ideal", every, constant(1e-6), dbp},
      {"mu.lipschitz", paper, "Proposition 3", "factor by which mu moves, at epsilon = 1/7",
       "ideal", every, constant(8.0 / 7), dbp},
      {"nearby_root.distance", paper, "Proposition 5 (i)", "d_P(zeta, eta) / (mu d_P(f, g))",
       "none", every, constant(8.0 / 7)},
      {"nearby_root.mu", paper, "Proposition 5 (ii)", "factor by which mu moves", "none", every,
       constant(8.0 / 7)},
      {"nearby_root.approximate", paper, "Proposition 5 (iii)",
       "D^1.5 mu d_P(zeta, eta), with the larger mu", "none", every, constant(1.0 / 3)},
      {"step.mu", paper, "Lemma 6 (ii)", "factor between mu(f, z) and mu(g, eta)", "none", every,
       constant(r * r)},
      {"step.distance", paper, "Lemma 6 (iii)", "D^1.5 mu d_P(z, eta)", "none", every,
       constant(1.0 / 23)},
      {"step.newton", paper, "Lemma 6 (iv)", "D^1.5 mu d_P after one Newton step", "none", every,
       constant(1.0 / 52)},
      {"arc.distance", paper, "Lemma 15", "d_S(f_t, f'_t) / d_S(f, f')", "none", every,
       constant(2)},
      {"nearby_path.mu", paper, "Lemma 16 (i)", "factor between mu_t and mu'_t", "none", every,
       constant(r)},
      {"nearby_path.distance", paper, "Lemma 16 (ii)", "D^1.5 mu_t d_P(zeta_t, zeta'_t)", "none",
       every, constant(1.0 / 51)},
      {"taylor.distance", implementation, "our Taylor degree", "8 N |Taylor map - exp(2 i pi x)|",
       "bss", every, constant(1), bss},
      {"taylor.density", paper, "Lemma 24", "(density of the Taylor map's angle)^N", "bss", every,
       constant(2), bss},
      {"start_pair.on_variety", identity, "Section 1.3", "max of |g(eta)| and ||g| - 1|", "both",
       every, constant(kRounding), bss},
      {"hc.steps", paper, "Theorem 8 (iii)", "K / (D^1.5 d_S I_2)", "ideal", every, constant(136),
       bp},
      {"hc.step_law", identity, "sharp", "(|K - X| - 1) / X for X = 101 D^1.5 d_S I_2", "ideal",
       every, constant(0.02), bp},
      {"bss.step_law", identity, "sharp", "(|K - X| - 1) / X for X = 101 D^1.5 d_S (mean of |T|_1)",
       "bss", every, constant(0.02), "", runs_a_bss_path},
      {"hc.max_mu", paper, "Theorem 8 (ii)", "factor between M~ and M", "ideal", every,
       constant(196.0 / 169), bp},
      {"hc.output", paper, "Theorem 8 (v)", "D^1.5 mu d_P of the output", "ideal", every,
       constant(1.0 / 23), bp},
      {"hc.quadratic", paper, "Definition 1", "d_P(z_k, zeta) / (2^(1-2^k) d_P(z, zeta))", "ideal",
       every, constant(1), bp},
      {"path.max_mu", paper, "Proposition 7", "M / (D^1.5 I_3)", "ideal", every, constant(151), bp},
      {"hc_prime.steps", paper, "Proposition 17 (i)", "K' / (158 D^1.5 d_S I_2 + 4)", "ideal",
       every, constant(1), dbp},
      {"hc_prime.output", paper, "Proposition 17 (ii)", "D^1.5 mu d_P of the output, for f",
       "ideal", every, constant(1.0 / 3), dbp},
      {"hc_prime.exactly_when", implementation, "our precision check",
       "151 D^1.5 rho times the run's own largest mu^2, inverted for a failed round", "ideal",
       every, constant(1 + kRounding), dbp},
      {"hc_prime.threshold", paper, "Proposition 17 (iii), Theorem 8 (ii)",
       "151 D^1.5 M^2 rho on the true path to f', inverted for a failed round", "ideal", every,
       constant(r * r * r * r), dbp},
      {"hc_prime.sufficient", paper, "Proposition 17 (iv)",
       "1 / (236 D^1.5 M^2 rho) of a failed round", "ideal", every, constant(1), dbp},
      {"dbp.output", paper, "Theorem 23 (i)", "D^1.5 mu d_P of the output", "bss", every,
       constant(1.0 / 3), "", runs_the_machine},
      {"condition.step_law", identity, "sharp", "(|K - X| - 1) / X for X = 20.8 D^1.5 length",
       "ideal", every, constant(0.02), bp + " --tracker condition"},
      {"condition.output", implementation, "our tracker in DBP",
       "D^1.5 mu d_P of the output inside DBP", "bss", every, constant(1.0 / 3),
       bss + " --tracker condition"},

      {"sibuya.angles", paper, "Proposition 13", "distance of the angles from uniform", "ideal",
       uniform, exact},
      {"sibuya.moduli", paper, "Proposition 13", "distance of the moduli from their law", "ideal",
       uniform, exact},
      {"sibuya.taylor_angles", implementation, "our Taylor degree",
       "distance of the angles from uniform", "bss", uniform, angle_error},
      {"sibuya.taylor_moduli", implementation, "our Sibuya map",
       "distance of the moduli from their law", "bss", uniform, exact},
      {"noise.independent", paper, "Lemma 11",
       "distance of (noise angle - truncated x) mod 1 from uniform", "ideal", uniform, dependence},
      {"start_pair.uniform_system", paper, "Theorem 9", "distance of g from uniform", "ideal",
       uniform, exact},
      {"start_pair.uniform_root", paper, "Theorem 9",
       "distance of eta's rank by mu from uniform, for 2 to 16 roots", "ideal", uniform, exact, "",
       few_roots},
      {"start_pair.mean_mu", identity, "sharp", "E mu / its closed form", "ideal", mean_equal,
       constant(kRounding)},
      {"mu.second_moment", paper, "Theorem 10", "E mu^2 / (n N)", "ideal", wild_below,
       constant(1.5)},
      {"mu.third_moment", paper, "Theorem 10", "E mu^3 / (n N)^1.5, by its closed form", "ideal",
       third_moment, constant(3)},
      {"bp.steps", paper, "Section 1.3", "E K / (D^1.5 E mu^2)", "ideal", mean_below,
       constant(214)},
      {"bp.step_law", identity, "sharp", "E (K + 1/2) / (101 D^1.5 d_S E mu^2)", "ideal",
       mean_equal, constant(0.02)},
      {"dbp.rounds_tail", paper, "Proposition 20", "P(Omega > k), first k with a bound below 1",
       "ideal", probability, [](const Shape& s) { return tail_bound(s, first_telling_round(s)); }},
      {"dbp.rounds", paper, "Lemma 26", "E Omega", "ideal", mean_below, constant(7)},
      {"dbp.log_precision", paper, "Lemma 27", "E sum log Q_k / log N", "ideal", mean_below,
       constant(129)},
      {"dbp.steps", paper, "Theorem 21", "E K(f) / (n D^1.5 N), for N >= 21", "ideal", mean_below,
       constant(0x1p17), "", theorem_size},
  };
}

}  // namespace

const std::vector<Claim>& sampled_claims() {
  static const std::vector<Claim> claims = make_claims();
  return claims;
}

bool applies(const std::string& id, const Shape& shape, const Options& options) {
  const auto& claims = sampled_claims();
  return std::any_of(claims.begin(), claims.end(), [&](const Claim& claim) {
    return claim.id == id && (!claim.applies || claim.applies(shape, options));
  });
}

int first_telling_round(const Shape& shape) {
  int k = 1;
  while (tail_bound(shape, k) >= 1) ++k;
  return k;
}

}  // namespace smale17::detail
