// The search of `solve`: a list of stages, each of which ends it or hands over to a later one.
#pragma once

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Raise it with any change to the paths that are chosen after the paper's run and bp's restarts.
inline constexpr int kSearchRevision = 5;

/// One search at the problem's precision, up to a certified root.
Result search(const Problem& asked);

/// Whether the stage that ended this search may be revised.
bool is_revisable(const Result& result);

/// The flag in the request that only a dense system can serve, if there is one.
std::optional<std::string> why_dense(const Options& request);

/// The powers of two that bring the coefficients nearest to 1: the variables' by least squares on
/// their logarithms, and then each equation's by its largest. Like a budget, this is a choice of
/// the search and is not on the bill. Multiplying by them is.
Balance balance_of(const SparseSystem& system);
inline Balance balance_of(const System& system) { return balance_of(to_sparse(system)); }

/// Sets the end of a failed path to `infinity` or `singular_point`, where its last steps
/// show that. Its point goes back to the variables as given.
void diagnose(const Plan& plan, Round& round);

/// The same for the last path of `result`, if it arrived but has no certified finite root.
void diagnose_arrival(const Plan& plan, Result& result);

/// Follows numbered paths on all lanes and threads, with the result of taking them in order: paths
/// past the last one that matters are neither listed nor billed.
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
