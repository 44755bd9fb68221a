// The paths of one start in a search: those that have not begun, and those that wait for another
// try. It decides which go next, and follows none.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <numeric>
#include <vector>

#include "solver/run/random.hpp"
#include "solver/run/search/budgets.hpp"

namespace smale17::detail {

/// The starts of a search, in its seeded order.
class Starts {
 public:
  explicit Starts(const Problem& problem)
      : request_(*problem.request),
        traits_(problem.method.start()),
        count_(traits_.count != nullptr
                   ? traits_.count(problem.shape())
                   : budget::Restarts(*problem.system(), {request_.model, problem.method.tracker})
                         .paths()) {
    if (!traits_.exhaustive) return;
    auto random = stream(0);
    offset_ = random() % count_;
    stride_ = static_cast<std::uint64_t>(kGoldenSection * static_cast<double>(count_));
    while (std::gcd(stride_, count_) != 1) ++stride_;
  }

  std::uint64_t count() const { return count_; }

  void set(Plan& plan, std::uint64_t k) const {
    plan.start = Integer((Integer(k) * stride_ + offset_) % count_).convert_to<std::uint64_t>();
    // Every other path from a real point stays real, and then can only end at a real root.
    const bool stays_real = region_of(request_.want, k) != Region::complex && k % 2 == 0;
    if (traits_.from_a_point && stays_real) return;
    if (const auto part = traits_.gamma != nullptr ? traits_.gamma(k) : std::nullopt)
      plan.gamma = gamma(*part);
  }

 private:
  /// A stride near the golden section spreads the first paths evenly over the roots.
  static constexpr double kGoldenSection = 0.618;

  std::mt19937_64 stream(std::uint64_t part) const {
    return random_stream(Stream::starts, request_.seed, request_.index, part);
  }

  /// A rational point of the circle, well off the real axis, where real systems have their singular
  /// points.
  ExactComplex gamma(std::uint64_t part) const {
    auto random = stream(part);
    Rational slope(Integer((random() >> 34U) + (1U << 28U)),
                   Integer(1U << 29U));  // from 1/2 to 5/2
    if (random() % 2 == 0) slope = -slope;
    const Rational norm = 1 + slope * slope;
    return {(1 - slope * slope) / norm, 2 * slope / norm};
  }

  const Options& request_;
  const StartTraits& traits_;
  std::uint64_t count_, stride_ = 1, offset_ = 0;
};

/// One try of a path.
struct Try {
  std::uint64_t start;    ///< Its number among the starts.
  std::size_t level = 0;  ///< Of budget::levels.
  /// How often its path has met another and begun again with smaller steps, or its guess has failed
  /// and begun again with more bits.
  int repeats = 0;
  /// Of the try before it, if there was one.
  std::uint64_t steps_before = 0, step_cost = 0;
  bool diverged = false;
  bool doubtful = false;  ///< It was given up before it had gone far enough to show that.
  bool far = false;       ///< It was given up outside the scale of the coefficients.
  std::shared_ptr<const ExactPoint> guess{};  ///< See Plan.
};

/// What a try costs, and how many go at once, depends on whether they share lanes. paces.cpp has
/// that, for dense and for sparse systems.
class PathQueues {
 public:
  /// `problem` has the start as its method. Unless it `retries`, each path has one try. Keeps
  /// a reference to the search's result.
  PathQueues(Problem problem, bool retries, const Result& so_far);
  virtual ~PathQueues() = default;

  const Problem& problem() const { return problem_; }

  /// Tries of one level, worth about `effort` together. No retry among them needs more than the
  /// whole `turn`. Empty if there is none such.
  std::vector<Try> next_batch(double effort, double turn);
  bool has_fresh() const { return fresh_ < count_; }
  /// Whether a batch with enough effort would hold a try.
  bool has_work() const;

  Arithmetic arithmetic(const Try& attempt) const;
  /// Sets all but the plan's number and problem. A retry gets the steps that its turn pays for.
  void set(Plan& plan, const Try& attempt, double turn) const;

  /// Notes what the try has come to, in the result's next round. Returns its effort.
  double book(Try attempt, const Plan& plan, const Round& round);
  /// Has the path of that try followed again with smaller steps, unless it has had the smallest.
  void repeat_with_care(Try attempt);
  /// From now on, paths that seem to diverge have a budget of their own.
  void note_a_root() { diverging_ = diverging_.value_or(0); }
  /// Renews the budgets of retries and guesses, since one of those has just paid.
  void note_progress();

  /// Whether each path has had its tries, and its last one has told where it leads.
  bool is_exhausted() const;
  PathTally account() const;

 protected:
  struct Level : budget::Level {
    std::array<std::deque<Try>, 2> waiting{};  // those that seemed to diverge come last
    double spent = 0;
    std::size_t tries = 0, batch = 0;  // the size of its last one

    std::size_t size() const { return waiting[0].size() + waiting[1].size(); }
  };

  std::uint64_t most_steps(const Try& attempt) const;

  Problem problem_;
  const Result& so_far_;
  std::vector<Level> levels_;
  double first_tries_ = 0, retries_ = 0;  // their effort, the retries' since the last progress
  /// That of the retries of paths that seemed to diverge, from the first root on.
  std::optional<double> diverging_;
  double for_guesses_ = 0;  ///< The effort that they may take in a row and in vain.
  double longest_retry_ = budget::kLongestRetry;
  std::uint64_t operations_ = 0;

 private:
  /// Whether the budgets let a retry begin, in a batch with so many others.
  virtual bool allows(const Try& /*attempt*/, std::size_t /*others*/) const { return true; }
  /// The effort that its level is taken to spend next.
  virtual double need(const Try& attempt) const = 0;
  virtual std::size_t batch_size(std::size_t level, double effort) const = 0;
  /// The most steps of a retry.
  virtual std::uint64_t ration(const Try& attempt, const Plan& plan, double turn) const = 0;
  virtual double effort_of(const Plan& plan, const Round& round) const = 0;

  /// The level's next retry, if it may begin.
  const Try* next_retry(const Level& level, std::size_t others = 0) const;
  bool has_a_guess() const { return !guesses_.empty() && guessed_in_vain_ < for_guesses_; }

  Starts starts_;
  std::deque<Try> guesses_;
  double guessed_ = 0, guessed_in_vain_ = 0;  // their effort in all, and since the last progress
  std::map<std::uint64_t, std::size_t> last_round_;  // of each start
  std::map<std::uint64_t, int> repeats_;             // of each start
  std::uint64_t count_, fresh_ = 0;
  long deepest_ = 0;
};

std::unique_ptr<PathQueues> path_queues(Problem problem, bool retries, const Result& so_far);

}  // namespace smale17::detail
