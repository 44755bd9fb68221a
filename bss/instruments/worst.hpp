// The worst case of an algorithm at one size: from below by a run, and from above by a proof.
//
//   const auto worst = bss::worst(quicksort, 7);  // quicksort(machine, n)
//   std::cout << worst.found << ' ' << worst.bound.value_or(NAN) << ' ' << worst.note;
#pragma once

#include "bss/instruments/error_of_run.hpp"
#include "bss/instruments/worst/search.hpp"
#include "bss/instruments/worst/tree.hpp"

namespace bss {

struct WorstCase {
  std::string measure;
  double found = NAN;           ///< A run has this cost, with infinite precision too.
  std::optional<double> bound;  ///< It is proved that no input costs more.
  Inputs inputs;                ///< Of that run.
  /// Over which inputs the bound is proved, or why there is none.
  std::string note = "the search was interrupted";
  std::size_t runs = 0;  ///< Of the search.
  /// After how many of those each dearer run was found, and its cost.
  std::vector<std::pair<std::size_t, double>> progress;
  std::vector<TreeLeaf> leaves;  ///< Of the computation tree, if that is small.
  bool interrupted = true;
  /// False if the algorithm does not run with infinite precision. `found` is then a rounded run's.
  bool is_confirmed = true;
  CostSample run;
  std::optional<long> bits;  ///< Of the format, for an error.
};
std::ostream& operator<<(std::ostream& out, const WorstCase& worst);

/// Fills `worst` as it goes, so that an exception leaves what was found. The batch makes climbs.
void find_worst(WorstCase& worst, const OnMachine& algorithm, const WorstOptions& options,
                const Goal& goal, const Batch<Climb>& batch);

/// For a study of the mean: a proof that the count is fixed, or else a short search for a dear run.
/// With a budget, its first run has infinite precision.
Survey survey(const OnMachine& algorithm, const WorstOptions& options,
              const std::optional<ProofOptions>& budget);

/// Its climbs are made by the options' executor.
WorstCase worst_of(const OnMachine& algorithm, const WorstOptions& options, const Goal& goal);

/// Of `algorithm(machine, size)`, whose inputs are the machine's `uniform`, `normal` and `integer`.
/// If `error(output)` is given, the measure is that error.
template <class Algorithm, class T, class Function = std::nullptr_t>
WorstCase worst(Algorithm&& algorithm, const T& size, WorstOptions options = {},
                Function error = {}) {
  const auto sized = [&](Machine& machine) { return algorithm(machine, size); };
  OnMachine run = [&](Machine& machine) { algorithm(machine, size); };
  if (!std::is_null_pointer_v<Function>) options.of = "error";
  if (options.of.is_error()) {
    options.machine = detail::machine_for_errors(options.machine, options.strict);
    run = [&](Machine& machine) { detail::run_with_error(machine, sized, {options.error}, error); };
  }
  return detail::with_statics_made([&] { return worst_of(run, options, goal_of(options.of)); });
}

}  // namespace bss
