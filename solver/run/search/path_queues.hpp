// The paths of one start in a sparse search: those that have not begun, and those that wait for
// another try. It decides which go next, and follows none.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <vector>

#include "solver/run/search/starts.hpp"

namespace smale17::detail {

/// One try of a path.
struct Try {
  std::uint64_t start;    ///< Its number among the starts.
  std::size_t level = 0;  ///< Of budget::levels.
  int repeats = 0;  ///< How often its path has met another, and begun again with smaller steps.
  /// Of the try before it, if there was one.
  std::uint64_t steps_before = 0, step_cost = 0;
  bool diverged = false;
};

class PathQueues {
 public:
  /// `problem` has the start as its method. Unless it `retries`, each path has one try.
  PathQueues(Problem problem, bool retries);

  const Problem& problem() const { return problem_; }

  /// Tries of one level, worth about `effort` together. No retry among them needs more than
  /// `most`. Empty if there is none such.
  std::vector<Try> next_batch(double effort, double most);
  /// Whether a batch with enough effort would hold a try.
  bool has_work() const;

  /// The problem of a level's plans.
  Problem at_level(std::size_t level) const;
  /// Sets all but the plan's number and problem. A retry gets the steps that `most` pays for.
  void set(Plan& plan, const Try& attempt, double most) const;

  /// Notes what the try has come to, in the round with this number. Returns its effort.
  double book(Try attempt, std::size_t number, const Round& round);
  /// Has the path of that try followed again with smaller steps, unless it has had the smallest.
  void repeat_with_care(Try attempt);
  /// From now on, paths that seem to diverge get little more.
  void note_a_root() { has_a_root_ = true; }

  /// Whether each path has had its tries, and its last one has told where it leads.
  bool is_exhausted(const std::vector<Round>& rounds) const;
  Account account() const;

 private:
  struct Level {
    long depth;
    std::uint64_t steps;
    std::array<std::deque<Try>, 2> waiting{};  // those that seemed to diverge come last
    double spent = 0;
    std::size_t tries = 0, batch = 2;
  };

  std::uint64_t count() const;
  /// The line from which the level's next retry comes, if the budgets allow it any.
  const std::deque<Try>* open_line(const Level& level) const;
  /// The effort that a retry is taken to need.
  double need(const Try& attempt) const;
  std::uint64_t steps_at(std::size_t level, int repeats) const;

  Problem problem_;
  Starts starts_;
  std::vector<Level> levels_;
  std::map<std::uint64_t, std::size_t> last_round_;  // of each start
  std::map<std::uint64_t, int> repeats_;             // of each start
  std::uint64_t fresh_ = 0;
  double first_tries_ = 0, retries_ = 0;
  double divergence_budget_;  // what is left of it
  bool has_a_root_ = false;
};

}  // namespace smale17::detail
