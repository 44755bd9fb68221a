#include "solver/run/search/path_queues.hpp"

#include <algorithm>
#include <cmath>

#include "solver/run/search/budgets.hpp"

namespace smale17::detail {
namespace {

/// A batch doubles up to this, which bounds the enclosures that wait to be compared.
constexpr std::size_t kMostInABatch = 128;
/// A retry starts only if it may take so many times the steps of the try before, and some more.
constexpr std::uint64_t kRetryTimes = 3, kRetryMore = 100;
/// A path that jumps to a diverging one loses its root unnoticed, so --all starts with some care.
/// Each repetition then halves the steps' size.
constexpr int kCareForAll = 1, kMoreCare = 2, kMostRepeats = 2;

}  // namespace

PathQueues::PathQueues(Problem problem, bool retries)
    : problem_(std::move(problem)),
      starts_(problem_),
      divergence_budget_(budget::for_large_roots(*problem_.terms())) {
  Plan plan{std::make_shared<Problem>(problem_)};
  for (const budget::Level& level : budget::levels(problem_)) {
    plan.depth = level.depth;
    levels_.push_back({level.depth, plan.adaptive_steps()});
    if (!retries) break;
  }
}

std::uint64_t PathQueues::count() const { return std::min(starts_.count(), kMaxPaths); }

std::uint64_t PathQueues::steps_at(std::size_t level, int repeats) const {
  return levels_[level].steps << static_cast<unsigned>(repeats);
}

double PathQueues::need(const Try& attempt) const {
  const std::uint64_t steps = std::min(kRetryTimes * attempt.steps_before + kRetryMore,
                                       steps_at(attempt.level, attempt.repeats));
  return static_cast<double>(steps * attempt.step_cost) *
         budget::sparse_effort(levels_[attempt.level].depth);
}

const std::deque<Try>* PathQueues::open_line(const Level& level) const {
  if (retries_ > budget::kRetryEffort + (problem_.request->all ? first_tries_ : 0)) return nullptr;
  for (const std::deque<Try>& line : level.waiting) {
    if (line.empty()) continue;
    if (line.front().diverged && has_a_root_ && need(line.front()) > divergence_budget_) continue;
    if (need(line.front()) <= budget::kLongestRetry) return &line;
  }
  return nullptr;
}

bool PathQueues::has_work() const {
  return fresh_ < count() || std::any_of(levels_.begin(), levels_.end(), [&](const Level& level) {
           return open_line(level) != nullptr;
         });
}

std::vector<Try> PathQueues::next_batch(double effort, double most) {
  // The level that has had the least effort for its share, counting the retry that it would take.
  // To list all roots, new starts go first.
  const bool has_fresh = fresh_ < count();
  Level* best = nullptr;
  double least = !has_fresh ? HUGE_VAL : problem_.request->all ? 0 : first_tries_;
  for (std::size_t k = 0; k < levels_.size(); ++k) {
    const std::deque<Try>* line = open_line(levels_[k]);
    if (line == nullptr || need(line->front()) > most) continue;
    const double due =
        k == 0 ? 0
               : std::ldexp(levels_[k].spent + need(line->front()), static_cast<int>(k) - 1) /
                     budget::kRetryShare;
    if (due >= least) continue;
    best = &levels_[k];
    least = due;
  }
  std::vector<Try> batch;
  if (best == nullptr && !has_fresh) return batch;
  Level& level = best != nullptr ? *best : levels_[0];
  if (level.tries > 0) {
    const double affordable = effort * static_cast<double>(level.tries) / (level.spent + 1);
    level.batch = std::clamp<std::size_t>(
        static_cast<std::size_t>(std::min(affordable, 2.0 * static_cast<double>(level.batch))), 2,
        kMostInABatch);
  }
  while (best == nullptr && batch.size() < level.batch && fresh_ < count()) {
    batch.push_back({fresh_++});
  }
  // Retries go two at a time while they compete with new starts, or seem to diverge.
  while (best != nullptr && batch.size() < level.batch) {
    const std::deque<Try>* line = open_line(level);
    if (line == nullptr || need(line->front()) > most) break;
    if (batch.size() >= 2 && (has_fresh || line->front().diverged)) break;
    batch.push_back(line->front());
    level.waiting[batch.back().diverged ? 1 : 0].pop_front();
  }
  return batch;
}

Problem PathQueues::at_level(std::size_t level) const {
  Problem problem = problem_;
  problem.arithmetic = budget::adaptive_arithmetic(problem_.arithmetic, levels_[level].depth);
  return problem;
}

void PathQueues::set(Plan& plan, const Try& attempt, double most) const {
  plan.depth = levels_[attempt.level].depth;
  plan.care = (problem_.request->all ? kCareForAll : 0) + kMoreCare * attempt.repeats;
  plan.max_steps = steps_at(attempt.level, attempt.repeats);
  if (attempt.step_cost > 0) {
    const double a_step =
        static_cast<double>(attempt.step_cost) * budget::sparse_effort(plan.depth);
    plan.max_steps = std::min(plan.max_steps, 1 + static_cast<std::uint64_t>(most / a_step));
  }
  starts_.set(plan, attempt.start);
}

double PathQueues::book(Try attempt, std::size_t number, const Round& round) {
  Level& level = levels_[attempt.level];
  const double effort = budget::sparse_effort(*problem_.terms(), round, level.depth);
  level.spent += effort;
  ++level.tries;
  (attempt.level + attempt.repeats == 0 ? first_tries_ : retries_) += effort;
  if (attempt.diverged && has_a_root_) divergence_budget_ -= effort;
  if (round.end == End::stopped) return effort;
  last_round_[attempt.start] = number;
  if (round.succeeded() || round.evidence.settled || ++attempt.level == levels_.size())
    return effort;
  attempt.steps_before = round.steps;
  attempt.step_cost = round.per_step;
  attempt.diverged = round.end == End::infinity;
  levels_[attempt.level].waiting[attempt.diverged ? 1 : 0].push_back(attempt);
  return effort;
}

void PathQueues::repeat_with_care(Try attempt) {
  int& given = repeats_[attempt.start];
  if (given > attempt.repeats || given == kMostRepeats)
    return;  // it is waiting, or has been repeated
  attempt.repeats = ++given;
  attempt.diverged = false;
  levels_[attempt.level].waiting[0].push_back(attempt);
}

bool PathQueues::is_exhausted(const std::vector<Round>& rounds) const {
  const auto is_told = [&](const auto& entry) {
    const End end = rounds[entry.second].end;
    return end == End::reached || end == End::infinity || end == End::singular_point ||
           end == End::pole;
  };
  return problem_.method.start().exhaustive && last_round_.size() == starts_.count() &&
         !has_work() && std::all_of(last_round_.begin(), last_round_.end(), is_told);
}

Account PathQueues::account() const {
  Account account;
  account.start = problem_.method.algorithm;
  if (problem_.method.start().exhaustive) account.starts = starts_.count();
  for (const auto& entry : last_round_) account.paths.push_back(entry.second);
  for (const Level& level : levels_) {
    if (level.tries > 0) account.deepest = level.depth;
    account.waiting += level.waiting[0].size() + level.waiting[1].size();
  }
  return account;
}

}  // namespace smale17::detail
