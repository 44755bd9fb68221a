// The claims that the audit holds samples against.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "solver/algebra/shape.hpp"
#include "solver/run/options.hpp"

namespace smale17::detail {

/// Whose claim it is.
enum class ClaimKind {
  paper,           ///< A statement of the paper, with the paper's bound.
  identity,        ///< A sharp law, which a wrong program fails even within the paper's bounds.
  implementation,  ///< A check of our code, with a bound of our own.
  calculator       ///< An inequality between the paper's constants.
};

/// How a claim's observations are judged.
enum class Trial {
  every,        ///< Each is at most the bound.
  mean_below,   ///< Their expectation is at most the bound.
  wild_below,   ///< The same, where they have no variance.
  mean_equal,   ///< Their expectation is 1, give or take the bound.
  closed_form,  ///< No interval of their mean is valid, so its closed form is held to the bound.
  uniform,      ///< They are uniform in [0,1], to within the bound in Kolmogorov's distance.
  probability,  ///< They are 0 or 1, and 1 with a probability of at most the bound.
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
  std::function<double(const Shape&)> expectation = {};  ///< For Trial::closed_form.
};

const std::vector<Claim>& sampled_claims();

/// Whether the claim of this id speaks of that shape in a study with those choices.
bool applies(const std::string& id, const Shape& shape, const Options& options);

/// What one sample has shown, by the claim's id. A claim that could not be tried is absent.
using Observations = std::map<std::string, std::vector<double>>;

/// The least k for which Proposition 20 bounds P(Ω > k) below 1.
int first_telling_round(const Shape& shape);

}  // namespace smale17::detail
