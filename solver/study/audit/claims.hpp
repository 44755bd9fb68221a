// The claims that the audit holds samples against.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "solver/algebra/shape.hpp"

namespace smale17::detail {

/// How a claim's observations are judged.
enum class Trial {
  every,        ///< Each is at most the bound.
  mean_below,   ///< Their expectation is at most the bound.
  mean_equal,   ///< Their expectation is 1, give or take the bound.
  uniform,      ///< They are uniform in [0,1], to within the bound in Kolmogorov's distance.
  probability,  ///< They are 0 or 1, and 1 with a probability of at most the bound.
};

struct Claim {
  std::string id, place, statement, model;
  Trial trial;
  std::function<double(const Shape&)> bound;
  std::string replay = {};                         ///< The flags of `solve` for the run observed.
  std::function<bool(const Shape&)> applies = {};  ///< Unset: to every shape.
};

const std::vector<Claim>& sampled_claims();

/// What one sample has shown, by the claim's id. A claim that could not be tried is absent.
using Observations = std::map<std::string, std::vector<double>>;

/// The least k for which Proposition 20 bounds P(Ω > k) below 1.
int first_telling_round(const Shape& shape);

}  // namespace smale17::detail
