// The distinct roots that a search has certified, under --want or --all.
#pragma once

#include <optional>
#include <vector>

#include "solver/run/model/plan.hpp"
#include "solver/verify/distinct_roots.hpp"

namespace smale17::detail {

/// Whether a certified root is proved to be as wanted, proved not to be, or neither.
std::optional<bool> is_wanted(Want want, const Certificate& certificate);

class Harvest {
 public:
  /// Keeps a reference to `problem`.
  explicit Harvest(const Problem& problem) : problem_(problem) {}

  /// Takes the landing out of the round with this number, if it has one. If the root is not new,
  /// returns the number of the round that found it first.
  std::optional<std::size_t> take(std::size_t number, Round& round);

  /// Whether every root is found and told to be wanted or not. By Bézout's theorem, the equations
  /// have no zeros in projective space beyond d₁⋯dₙ regular ones.
  bool complete() const;
  const Findings& findings() const { return findings_; }
  /// The wanted ones: the real ones, those that may be, and the others, each by their coordinates.
  std::vector<Root> roots() &&;

 private:
  const Problem& problem_;
  verify::DistinctRoots distinct_;
  std::vector<std::size_t> finders_;  // of each of those
  std::size_t settled_ = 0;           // of those, the ones whose kind is proved
  std::vector<Root> wanted_;
  Findings findings_;
};

}  // namespace smale17::detail
