// The largest error from above: the ranges of the inputs are split, the worst box first.
#pragma once

#include "bss/arithmetic/ranged.hpp"
#include "bss/instruments/results.hpp"

namespace bss::detail {

/// A leaf of a tree that holds the paths of the exact runs and of the rounded ones.
struct RoundedPath {
  PathTerms terms{};
  std::vector<long> ways{};  ///< That it takes at each fork.
  std::size_t forks_before_input = 0;
  std::optional<std::vector<Leaf>> results{};  ///< Nothing if the algorithm raises.
  std::optional<Error> error{};                ///< Nothing if a function of the user's gives it.
};
/// Where this thread's run on ranged numbers leaves its results.
inline constinit thread_local RoundedPath* path_of_results = nullptr;

/// It ends early at `enough`. Throws NotProved if no bound is finite.
double bound_of_error(const std::vector<RoundedPath>& paths, Error error, double enough,
                      const Stopwatch& deadline);

}  // namespace bss::detail
