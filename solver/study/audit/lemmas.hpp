// Proposition 5 and Lemmas 6, 15 and 16, each tried at the edge of its hypothesis. These are facts
// about roots and not about a program, so only the reference values enter.
#pragma once

#include <numbers>
#include <random>

#include "solver/study/audit/claims.hpp"
#include "solver/verify/reference.hpp"

namespace smale17::detail {

/// The paper's constants and its μ. Tests change them, which gives false lemmas that the audit must
/// refute.
struct Hypotheses {
  double nearby_root = 1.0 / 32;  ///< ε/(4(1+ε)) of Proposition 5, at ε = 1/7.
  double A = 1.0 / 52, B = 1.0 / 101, B_prime = 1.0 / 65;  ///< Of Lemma 6.
  double arc = std::numbers::pi / 2;                       ///< The most d_S(f,g) in Lemma 15.
  double nearby_path = 1.0 / 112;                          ///< Of Lemma 16.
  decltype(&reference::condition_number) mu = reference::condition_number;
};

/// Tries them around the system g and its root η.
void probe_lemmas(const Shape& shape, const reference::Vector& g, const reference::Vector& eta,
                  std::mt19937_64 random, Observations& seen, const Hypotheses& hypotheses = {});

/// Γ(g,f,t), for systems given by the coefficients of their monomials.
reference::Vector geodesic(const Shape& shape, const reference::Vector& g,
                           const reference::Vector& f, double t);

}  // namespace smale17::detail
