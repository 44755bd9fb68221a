// The worst case from below: a search among the inputs for the dearest run.
#pragma once

#include "bss/instruments/cost/samples.hpp"
#include "bss/instruments/results.hpp"

namespace bss {

struct WorstOptions {
  Measure of{};  ///< Or the name of a note.
  /// Of the search. By default there are 40,000, or as many as cost 10,000,000 operations. An error
  /// gets an eighth of that, since each run needs a proof.
  std::optional<std::size_t> runs{};
  std::uint64_t seed = 1;
  double max_seconds = HUGE_VAL;
  Error error = Error::entry;  ///< Where the measure is "error", as in ErrorOptions.
  bool strict = true;          ///< The same.
  MachineOptions machine{};    ///< The search runs on such machines.
  /// The proof may throw at the algorithm, which `noexcept` code cannot bear. Only then does it
  /// cover the inputs with a Fault. It is set by itself if the algorithm is seen to catch one.
  bool unwinds = false;
  Executor executor{};
};

/// What a search makes as large as it can.
struct Goal {
  std::function<double(const CostSample&)> score;
  double enough = HUGE_VAL;  ///< A higher score ends the search.
  bool follows_notes = false;
};
Goal goal_of(const Measure& measure);

struct Climb {
  CostSample best;
  std::size_t runs = 0;
  std::vector<std::pair<std::size_t, double>> progress;
  bool catches_faults = false;
  bool has_endless_run = false;
};

/// A search is an opening, and then a few climbs that know nothing of each other. This is one.
Climb one_climb(const OnMachine& algorithm, const WorstOptions& options, const Goal& goal,
                std::uint64_t seed, double seconds);

namespace detail {

inline constexpr std::size_t kOpeningRuns = 200, kClimbs = 4;

/// Whether it is the name of a note of that run.
bool is_note(const Measure& measure, const CostSample& run);

struct ClimbBudget {
  std::size_t runs;
  double operations, seconds;
};
/// That of one of the climbs.
ClimbBudget budget_of_climb(const WorstOptions& options, double seconds);

/// One run, or nothing if it raises or seems to have no end. It may take a hundred times as many
/// branches as `like` has operations.
std::optional<CostSample> tried(const OnMachine& algorithm, MachineOptions machine, Inputs inputs,
                                const Ledger& like, Climb& climb);

/// Starts from the run of that seed, whose errors it passes on, unless `first` is that run.
Climb climb(const OnMachine& algorithm, const MachineOptions& machine, const Goal& goal,
            std::uint64_t seed, ClimbBudget budget, std::optional<CostSample> first = {});

}  // namespace detail
}  // namespace bss
