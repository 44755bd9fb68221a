// The last stage of a search. Its starts take turns, and each round of turns has twice the effort
// of the last. No try may outlast its turn, so none starves the others.
#pragma once

#include "solver/run/search/harvest.hpp"
#include "solver/run/search/paces.hpp"
#include "solver/run/search/search.hpp"

namespace smale17::detail {

/// The account shows where one singular path has ended. It chooses among so many.
inline constexpr std::size_t kSingularPointsKept = 256;

/// Every path of each start on doubles, and again with more precision where it failed, up to the
/// first certified finite root. Only on the terms of a system do several starts take turns, and
/// does it serve --want and --all.
class Turns {
 public:
  Turns(Problem problem, const std::vector<Algorithm>& starts)
      : problem_(std::move(problem)), harvest_(problem_), result_(problem_.blank_result()) {
    for (const Algorithm start : starts) {
      Problem own = problem_;
      own.method.algorithm = start;
      // Behind paths that reach every root, more bits are better spent on those.
      const bool retries = start == starts[0] || !traits_of(starts[0]).exhaustive;
      queues_.push_back(path_queues(std::move(own), retries, result_));
    }
    result_.status = Status::no_root_found;
  }

  Result run() && {
    // A dense system has one start, whose turn has no end.
    for (double turn = problem_.terms() ? budget::kFirstTurn : HUGE_VAL; goes_on(); turn *= 2) {
      for (const auto& paths : queues_) {
        take_turn(*paths, paths == queues_.front() ? turn : budget::kSecondShare * turn);
      }
    }
    for (const auto& paths : queues_) result_.story.accounts.push_back(paths->account());
    if (!collects(*problem_.request)) return std::move(result_);
    result_.story.findings = harvest_.findings();
    result_.complete = harvest_.complete() && !result_.certificate;
    if (problem_.request->all) {
      result_.roots = std::move(harvest_).roots();
      if (result_.status == Status::no_root_found && !result_.roots->empty()) {
        result_.status = Status::solved;
      }
    }
    return std::move(result_);
  }

 private:
  bool is_over() const { return result_.status != Status::no_root_found || harvest_.complete(); }

  bool goes_on() const {
    const auto any = [&](auto test) { return std::any_of(queues_.begin(), queues_.end(), test); };
    return !is_over() && any([](const auto& paths) { return paths->has_work(); }) &&
           !any([](const auto& paths) { return paths->is_exhausted(); });
  }

  void take_turn(PathQueues& paths, double turn) {
    if (!goes_on()) return;
    for (double left = turn; left > 0 && !is_over();) {
      const std::vector<Try> batch = paths.next_batch(left, turn);
      if (batch.empty()) return;
      left -= follow(paths, batch, turn);
      if (!paths.has_fresh() && !is_over()) harvest_.add_conjugates();
    }
  }

  /// Returns the effort.
  double follow(PathQueues& paths, const std::vector<Try>& batch, double turn) {
    const auto problem = std::make_shared<Problem>(paths.problem());
    problem->arithmetic = paths.arithmetic(batch[0]);
    problem->max_steps -= steps_;
    problem->audience.operations_before += operations_;
    const std::size_t first = result_.rounds.size() + 1;
    const auto plan = [&](std::size_t number) {
      Plan next{problem, number};
      paths.set(next, batch[number - first], turn);
      return next;
    };
    Result swept = run_sweep(*problem, {first, first + batch.size() - 1, plan});
    std::vector<Round> rounds = std::exchange(swept.rounds, std::move(result_.rounds));
    result_ = std::move(swept);
    double effort = 0;
    for (std::size_t k = 0; k < rounds.size(); ++k) {
      const bool is_output = k + 1 == rounds.size() && result_.status == Status::solved;
      effort += book(paths, batch[k], plan(first + k), std::move(rounds[k]), is_output);
    }
    return effort;
  }

  double book(PathQueues& paths, Try attempt, const Plan& plan, Round round, bool is_output) {
    steps_ += round.steps;
    operations_ += round.ledger.total();
    const double effort = paths.book(attempt, plan, round);
    if (attempt.level > 0) {
      round.evidence.doubt = "it is a second try, and the order of those follows a diagnosis";
    }
    const std::size_t known = harvest_.findings().roots;
    const auto root = harvest_.take(round);
    // Each path arrives only a few times, but any number of guesses may end at one root.
    if (attempt.guess ? harvest_.findings().roots > known : root && attempt.level > 0)
      paths.note_progress();
    if (root && !attempt.guess && paths.problem().method.start().exhaustive) {
      attempt.steps_before = round.steps;
      attempt.step_cost = round.per_step;
      // One γ leads just one path to each regular root, so of two that meet, one has jumped.
      Try& holder = landed_.try_emplace(*root, attempt).first->second;
      if (holder.start != attempt.start) {
        paths.repeat_with_care(holder);
        paths.repeat_with_care(attempt);
      }
      holder = attempt;
    }
    if (harvest_.findings().roots > 0) {
      for (const auto& each : queues_) each->note_a_root();
    }
    const bool shown = round.end == End::singular_point && ++singular_ <= kSingularPointsKept;
    if (problem_.terms() && !is_output && !shown) round.point = {};  // there may be 100,000
    result_.rounds.push_back(std::move(round));
    return effort;
  }

  Problem problem_;
  std::vector<std::unique_ptr<PathQueues>> queues_;
  Harvest harvest_;
  Result result_;
  /// By the number of a root, the last total-degree try that has ended there.
  std::map<std::size_t, Try> landed_;
  std::uint64_t steps_ = 0, operations_ = 0;
  std::size_t singular_ = 0;
};

}  // namespace smale17::detail
