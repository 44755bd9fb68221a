#include "solver/algebra/support.hpp"

#include <map>
#include <set>
#include <utility>

namespace smale17 {
namespace {

class PowerTable {
 public:
  PowerTable(const std::vector<std::vector<Factors>>& equations, std::vector<Support::Power>& table)
      : table_(table) {
    for (const auto& monomials : equations) {
      for (const Factors& monomial : monomials) {
        for (const Factor x : monomial) wanted_.emplace(x.variable, x.exponent);
      }
    }
  }

  /// Lists xₖ^a if it is new. A factor is xₖ^(a−1)·xₖ, so that its slope is at hand.
  std::size_t index(std::size_t k, int a) {
    if (const auto known = listed_.find({k, a}); known != listed_.end()) return known->second;
    Support::Power power{k, a};
    if (a > 1) {
      power.has_slope = wanted_.contains({k, a});
      const int left = power.has_slope ? a - 1 : a - a / 2;
      power.left = index(k, left);
      power.right = index(k, a - left);
    }
    table_.push_back(power);
    return listed_[{k, a}] = table_.size() - 1;
  }

 private:
  std::vector<Support::Power>& table_;
  std::set<std::pair<std::size_t, int>> wanted_;
  std::map<std::pair<std::size_t, int>, std::size_t> listed_;
};

}  // namespace

Support::Support(const std::vector<std::vector<Factors>>& equations) {
  PowerTable table(equations, powers_);
  for (const auto& monomials : equations) {
    std::set<std::size_t> variables;
    for (const Factors& monomial : monomials) {
      for (const Factor x : monomial) {
        factors_.push_back(table.index(x.variable, x.exponent));
        variables.insert(x.variable);
      }
      first_factors_.push_back(factors_.size());
    }
    offsets_.push_back(offsets_.back() + monomials.size());
    columns_.emplace_back(variables.begin(), variables.end());
  }
}

}  // namespace smale17
