// The pace of a start's paths: what a try costs, what it may take, and how many go at once.
#pragma once

#include "solver/run/search/path_queues.hpp"

namespace smale17::detail {

/// Paths that share lanes, and whose steps all cost the same.
class DenseQueues final : public PathQueues {
 public:
  using PathQueues::PathQueues;

 private:
  double need(const Try& attempt) const override {
    const Level& level = levels_[attempt.level];
    const double a_path =
        static_cast<double>(operations_) / static_cast<double>(so_far_.rounds.size());
    const auto batch = static_cast<double>(std::min(batch_size(attempt.level, 0), level.size()));
    return batch * a_path * budget::dense_effort(level.depth);
  }

  /// A batch doubles up to kLargest, which bounds the work lost to a success. Each of the next two
  /// levels has a quarter of that. MPFR has no lanes to fill, and its paths are dear.
  std::size_t batch_size(std::size_t k, double /*effort*/) const override {
    constexpr std::size_t kLeast = 16, kLargest = 256, kOnMpfr = 2;
    if (levels_[k].tries == 0) return 1;
    if (levels_[k].depth > kDoubleWordBits) return kOnMpfr;
    return std::clamp(2 * levels_[k].batch, kLeast, kLargest >> (2 * std::min<std::size_t>(k, 2)));
  }

  /// It must not starve the starts that are left.
  std::uint64_t ration(const Try& attempt, const Plan& /*plan*/, double /*turn*/) const override {
    if (!has_fresh() || !problem_.method.step_rule().adaptive) return UINT64_MAX;
    constexpr double kAlone = 4 * budget::kDoubleWordEffort;  // a long one leaves other lanes idle
    const double effort = std::max(budget::kFairRetry, budget::kRetryShare * first_tries_);
    const double a_step = static_cast<double>(so_far_.step_cost.total()) *
                          std::max(budget::dense_effort(levels_[attempt.level].depth), kAlone);
    return 1 + static_cast<std::uint64_t>(effort / a_step);
  }

  double effort_of(const Plan& plan, const Round& round) const override {
    return budget::effort(plan, round, budget::dense_effort(plan.depth));
  }
};

/// Paths that run one at a time, on the terms.
class SparseQueues final : public PathQueues {
 public:
  SparseQueues(Problem problem, bool retries, const Result& so_far)
      : PathQueues(std::move(problem), retries, so_far),
        large_roots_(budget::large_roots(*problem_.terms())) {
    // A named start keeps to its paths, unless it is asked for more than any root.
    if (collects(*problem_.request) || problem_.request->algorithm == Algorithm::automatic)
      for_guesses_ = large_roots_.effort;
  }

 private:
  double a_step(const Try& attempt) const {
    return static_cast<double>(attempt.step_cost) *
           budget::sparse_effort(levels_[attempt.level].bits);
  }

  /// So many times the steps of the try before, and some more.
  double need(const Try& attempt) const override {
    constexpr std::uint64_t kTimes = 3, kMore = 100;
    const std::uint64_t steps =
        std::min(kTimes * attempt.steps_before + kMore, most_steps(attempt));
    return static_cast<double>(steps) * a_step(attempt);
  }

  bool allows(const Try& attempt, std::size_t others) const override {
    // Retries go two at a time while they compete with new starts, or seem to diverge.
    if (others >= 2 && (has_fresh() || attempt.diverged)) return false;
    // Under --want there is no answer yet, so every path is worth the time.
    const double most = attempt.doubtful || !problem_.request->all ? large_roots_.effort
                                                                   : large_roots_.for_the_rest;
    if (attempt.diverged && diverging_ && *diverging_ + need(attempt) > most) return false;
    return need(attempt) <= longest_retry_;
  }

  /// A batch doubles up to kLargest, which bounds the enclosures that wait to be compared.
  std::size_t batch_size(std::size_t k, double effort) const override {
    constexpr double kLeast = 2, kLargest = 128;
    const Level& level = levels_[k];
    const double affordable = effort * static_cast<double>(level.tries) / (level.spent + 1);
    return static_cast<std::size_t>(
        std::clamp(std::min(affordable, 2.0 * static_cast<double>(level.batch)), kLeast, kLargest));
  }

  std::uint64_t ration(const Try& attempt, const Plan& plan, double turn) const override {
    if (!attempt.guess)
      return 1 + static_cast<std::uint64_t>(std::min(turn, longest_retry_) / a_step(attempt));
    if (attempt.far) return large_roots_.steps_of_a_guess;
    // Each Newton step toward a cluster of roots takes over a bit off the value, and costs a
    // seventh of a path's step.
    constexpr double kNewtonStepsAStep = 7;
    const long bits = plan.usual_step_bits();
    const double a_newton_step =
        static_cast<double>(attempt.step_cost) / kNewtonStepsAStep * budget::sparse_effort(bits);
    return std::min(bits, 1 + static_cast<long>(longest_retry_ / a_newton_step));
  }

  double effort_of(const Plan& plan, const Round& round) const override {
    const bool on_mpfr = plan.guess || plan.depth > kDoubleWordBits;
    return budget::sparse_effort(*problem_.terms(), round,
                                 on_mpfr ? plan.usual_step_bits() : plan.depth);
  }

  budget::LargeRoots large_roots_;
};

inline std::unique_ptr<PathQueues> path_queues(Problem problem, bool retries,
                                               const Result& so_far) {
  if (problem.terms()) return std::make_unique<SparseQueues>(std::move(problem), retries, so_far);
  return std::make_unique<DenseQueues>(std::move(problem), retries, so_far);
}

}  // namespace smale17::detail
