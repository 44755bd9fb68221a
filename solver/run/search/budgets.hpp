// Every budget of a search. None depends on a clock, on threads or on lanes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/run/model/plan.hpp"

namespace smale17::detail::budget {

// *Effort* weighs an operation by its time: 1 on MPFR at 127 bits, which is about 25 ns.

inline constexpr double kLaneEffort = 1.0 / 128;
inline constexpr double kDoubleWordEffort = 1.0 / 16;
/// In one variable a step is a single chain of dependent operations, and takes three times as long.
inline double lane_effort(const Shape& shape) { return (shape.n() == 1 ? 3 : 1) * kLaneEffort; }
double mpfr_effort(long bits);
/// By a try's depth alone, so that every arithmetic takes the paths in one order.
double dense_effort(long depth);
/// Of a round, whose safe steps have `weight` an operation.
double effort(const Plan& plan, const Round& round, double weight);

/// The first try of `auto`, by bp: about a quarter of a second.
inline constexpr double kFirstTryEffort = 1e7;
std::size_t first_try_paths(const Shape& shape);
/// Whether eight start pairs, which lanes take at once, are within the first try.
bool affords_first_try(const Shape& shape);

/// The budgets of each restart of bp. They grow from one wave of paths to the next.
///
/// A path that diverges, or nears a singular root, shows it by a growing μ and is given up at a
/// limit. A nearly double or huge root looks the same at first. So now and then a wave's last path
/// goes deep: its limit doubles each time, up to what the input's height can need.
///
/// The steps double every few waves. With more variables more paths can diverge, so that a new try
/// is worth more than a longer one, and the doubling is slower.
class Restarts {
 public:
  /// Keeps a reference to the shape of `system`.
  Restarts(const System& system, Rule rule);

  std::size_t paths() const;
  void set(Plan& plan) const;
  /// The operations of a whole search of typical paths, or of one whose paths up to this number all
  /// spend their budgets, if that is more.
  double forecast(std::size_t number) const;

 private:
  const Shape& shape_;
  double expected_, steps_a_bit_;
  long deepest_;
  double per_step_;
  std::size_t deep_period_, waves_a_doubling_;
};

/// What a path gets on one of its tries. See Plan.
struct Level {
  long depth, mu_bits;
  std::uint64_t max_steps;
  long bits = depth;  ///< What its steps run on, which on MPFR may be more than the depth.
};
/// The adaptive tracker goes from doubles to double words and on, by doubling, to the bits that the
/// input's height may need. A proved step rule gets more steps and a higher limit on μ.
std::vector<Level> levels(const Problem& problem);

/// The effort of second and later tries in a row that reach no root: about 15 seconds of one core.
inline constexpr double kRetryEffort = 6e8;
/// The second level gets this share of the effort that new starts get, and each later one half of
/// the share before it, for as long as those have paths left.
inline constexpr double kRetryShare = 0.25;
/// While new starts are left, a dense adaptive retry takes at most this, or their effort times that
/// share if that is more.
inline constexpr double kFairRetry = 5e7;

// The sparse search.

/// The first turn of its first start: about a tenth of a second. The second start gets a share.
inline constexpr double kFirstTurn = 4e6, kSecondShare = 0.25;
/// Total degree has the first turn if it has no more paths than this, and otherwise Newton's.
inline constexpr double kFewPaths = 1024;
/// No second or later try takes more than its turn. Until one has reached a root, none takes more
/// than this either, and from then on kRetryEffort.
inline constexpr double kLongestRetry = kRetryEffort / 4;
/// Of an operation of a step on so many bits, which has no lanes.
double sparse_effort(long bits);
/// Of a round on so many bits, with a guess for its certificate.
double sparse_effort(const SparseSystem& system, const Round& round, long bits);

/// The budgets of paths that seem to diverge. One that leads to a huge root looks the same at
/// first.
struct LargeRoots {
  /// Of guesses in a row that find no new root, and once there is a root, of all their retries.
  double effort;
  double for_the_rest;  ///< Under --all, of the retries of those that have gone far.
  std::uint64_t steps_of_a_guess;
};
LargeRoots large_roots(const SparseSystem& system);

}  // namespace smale17::detail::budget
