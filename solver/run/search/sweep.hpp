// Follows numbered paths on all lanes and threads, with the result of taking them in order: paths
// past the last one that matters are neither listed nor billed.
#pragma once

#include <cstddef>
#include <functional>

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

struct Sweep {
  std::size_t first, last;
  // Both are called from any thread.
  std::function<Plan(std::size_t number)> plan;
  /// If set, the sweep ends with the path at which these add up to 1.
  std::function<double(const Plan&, const Round&)> share{};
};

/// Ends at the first wanted finite root (none, under --all), or when `problem` has no more steps or
/// time. Otherwise the status is `no_root_found`. Failed paths come diagnosed.
Result run_sweep(const Problem& problem, const Sweep& sweep);

}  // namespace smale17::detail
