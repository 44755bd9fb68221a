// The worst case from above: a walk through every path of the computation tree.
#pragma once

#include "bss/instruments/cost/samples.hpp"
#include "bss/instruments/worst/error_bound.hpp"

namespace bss {

struct TreeLeaf {
  /// The question of each fork on the way to it, and the answer: 1 for yes, or the place of an
  /// integer in its range.
  std::vector<std::pair<std::string, long>> path;
  double cost;
};

namespace detail {

struct TreeBound {
  std::optional<double> bound;
  std::string doubt;  ///< Why there is none.
  std::size_t leaf_count = 0;
  std::vector<TreeLeaf> leaves;  ///< All, or none if they are many.
  std::optional<Inputs> hint;    ///< These may reach the dearest leaf.
  bool may_fault = false;        ///< The inputs with a Fault are not covered.
};

struct TreeBudget {
  bool unwinds;
  Stopwatch deadline;
  double enough = 0;  ///< No bound on an error is sought below it.
};

/// `run` is a real one, with infinite precision unless the measure is the error. No effort is spent
/// on paths that cost no more.
TreeBound bound_of_tree(const OnMachine& algorithm, const MachineOptions& machine,
                        const Measure& measure, const CostSample& run, const TreeBudget& budget);

/// Whether almost every run on such a machine has the ledger of this one.
bool is_proved_fixed(const OnMachine& algorithm, const MachineOptions& machine,
                     const CostSample& run, bool unwinds);

}  // namespace detail
}  // namespace bss
