// The claims that the audit holds samples against, and the observers that try them.
#pragma once

#include <numbers>
#include <random>

#include "bss/instruments/verdict.hpp"
#include "solver/study/experiment.hpp"
#include "solver/verify/reference.hpp"

namespace smale17::detail {

using bss::Verdict, bss::detail::Finding, bss::detail::at_most;

/// The finding on a claim about every run or about a law, with which samples can only agree.
inline Finding without_proof(Finding finding) {
  if (finding.verdict == Verdict::holds) finding.verdict = Verdict::consistent;
  return finding;
}

/// Whose claim it is.
enum class ClaimKind {
  paper,           ///< A statement of the paper, with the paper's bound.
  identity,        ///< A sharp law, which a wrong program fails even within the paper's bounds.
  implementation,  ///< A check of our code, with a bound of our own.
  calculator       ///< An inequality between the paper's constants.
};

/// How a claim's observations are judged.
enum class Trial {
  every,         ///< Each is at most the bound.
  mean_below,    ///< Their expectation is at most the bound.
  wild_below,    ///< The same, where they have no variance.
  mean_equal,    ///< Their expectation is 1, give or take the bound.
  third_moment,  ///< No interval of E μ³ is valid, so its closed form is held to the bound.
  uniform,       ///< They are uniform in [0,1], to within the bound in Kolmogorov's distance.
  probability,   ///< They are 0 or 1, and 1 with a probability of at most the bound.
};

struct Claim {
  std::string id;
  ClaimKind kind;
  std::string place, statement, model;
  Trial trial;
  std::function<double(const Shape&)> bound;
  std::string replay = {};  ///< The flags of `solve` for the run observed.
  /// Given the study's choices. Unset: always.
  std::function<bool(const Shape&, const Options&)> applies = {};
};

const std::vector<Claim>& sampled_claims();

/// Whether the claim of this id speaks of that shape in a study with those choices.
bool applies(const std::string& id, const Shape& shape, const Options& options);

/// What one sample has shown, by the claim's id. A claim that could not be tried is absent.
using Observations = std::map<std::string, std::vector<double>>;

/// The least k for which Proposition 20 bounds P(Ω > k) below 1.
int first_telling_round(const Shape& shape);

/// Tries the parts of the algorithm that need no path: the circle map, Sibuya's map, the noise of
/// `system`, start pairs, the condition number and the lemmas.
void probe_parts(const System& system, const Options& options, Observations& seen);

/// The paper's constants and its μ. Tests change them, which gives false lemmas that the audit must
/// refute.
struct Hypotheses {
  double nearby_root = 1.0 / 32;  ///< ε/(4(1+ε)) of Proposition 5, at ε = 1/7.
  double A = 1.0 / 52, B = 1.0 / 101, B_prime = 1.0 / 65;  ///< Of Lemma 6.
  double arc = std::numbers::pi / 2;                       ///< The most d_S(f,g) in Lemma 15.
  double nearby_path = 1.0 / 112;                          ///< Of Lemma 16.
  decltype(&reference::condition_number) mu = reference::condition_number;
};

/// Tries Proposition 5 and Lemmas 6, 15 and 16 around the system g and its root η.
void probe_lemmas(const Shape& shape, const reference::Vector& g, const reference::Vector& eta,
                  std::mt19937_64 random, Observations& seen, const Hypotheses& hypotheses = {});

/// d_S(f,g) and Γ(g,f,t), for systems given by the coefficients of their monomials.
double d_S(const Shape& shape, const reference::Vector& f, const reference::Vector& g);
reference::Vector geodesic(const Shape& shape, const reference::Vector& g,
                           const reference::Vector& f, double t);

struct OrderFinding {
  std::string id, place, statement;
  std::string family;  ///< The worst one.
  Finding finding;
};

/// For each phase, the exponent e of a fit cost ∝ order^e. It may exceed 1 by a tenth.
std::vector<OrderFinding> fit_orders(const Variant<bss::Mpfr>* parts);

}  // namespace smale17::detail
