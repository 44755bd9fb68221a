// The distinct roots that a search has certified, under --want or --all.
#pragma once

#include <map>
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

  /// Takes the landing out of the round, if it has one. Returns the number of its root.
  std::optional<std::size_t> take(Round& round);
  /// Under --all for a real system, certifies the conjugates that the roots so far lack.
  void add_conjugates();

  /// Whether every root is found and told to be wanted or not. By Bézout's theorem, the equations
  /// have no zeros in projective space beyond d₁⋯dₙ regular ones.
  bool complete() const;
  const Findings& findings() const { return findings_; }
  /// The wanted ones: the real ones, those that may be, and the others, each by their coordinates.
  std::vector<Root> roots() &&;

 private:
  std::optional<std::size_t> add(Point point, Landing& landing, bool by_a_path);

  const Problem& problem_;
  verify::DistinctRoots distinct_;
  std::size_t settled_ = 0;  // of those, the ones whose kind is proved
  // By their coordinates: the wanted roots, and those whose conjugate has not come.
  std::multimap<std::vector<double>, Root> wanted_;
  std::multimap<std::vector<double>, Point> unpaired_;
  Findings findings_;
};

}  // namespace smale17::detail
