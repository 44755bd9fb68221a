#include "solver/algebra/support.hpp"

#include <functional>
#include <map>
#include <set>
#include <utility>

namespace smale17 {

Support::Support(const std::vector<std::vector<Factors>>& equations) {
  std::set<std::pair<std::size_t, int>> wanted;
  for (const auto& monomials : equations) {
    for (const Factors& monomial : monomials) {
      for (const Factor x : monomial) wanted.emplace(x.variable, x.exponent);
    }
  }
  // Lists xₖ^a if it is new. A factor is xₖ^(a−1)·xₖ, so that its slope is at hand.
  std::map<std::pair<std::size_t, int>, std::size_t> listed;
  const std::function<std::size_t(std::size_t, int)> index = [&](std::size_t k, int a) {
    if (const auto known = listed.find({k, a}); known != listed.end()) return known->second;
    Power power{k, a};
    if (a > 1) {
      power.has_slope = wanted.contains({k, a});
      const int left = power.has_slope ? a - 1 : a - a / 2;
      power.left = index(k, left);
      power.right = index(k, a - left);
    }
    powers_.push_back(power);
    return listed[{k, a}] = powers_.size() - 1;
  };
  for (const auto& monomials : equations) {
    std::set<std::size_t> variables;
    for (const Factors& monomial : monomials) {
      for (const Factor x : monomial) {
        factors_.push_back(index(x.variable, x.exponent));
        variables.insert(x.variable);
      }
      first_factors_.push_back(factors_.size());
    }
    offsets_.push_back(offsets_.back() + monomials.size());
    columns_.emplace_back(variables.begin(), variables.end());
  }
}

}  // namespace smale17
