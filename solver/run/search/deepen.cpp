#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <map>

#include "solver/run/forecast.hpp"
#include "solver/run/search/budgets.hpp"
#include "solver/run/search/search.hpp"
#include "solver/run/search/starts.hpp"
#include "solver/run/search/sweep.hpp"

namespace smale17::detail {
namespace {

/// A batch doubles from kLeastBatch to kLargestBatch, which bounds the work lost to a success. Each
/// of the next two levels has a quarter of that. MPFR has no lanes to fill, and its paths are dear.
constexpr std::size_t kLeastBatch = 16, kLargestBatch = 256, kMpfrBatch = 2;

/// The starts that wait for one level, and what it has had.
struct Queue {
  budget::Level level;
  std::array<std::deque<std::uint64_t>, 2> waiting{};  // those that seemed to diverge come last
  double spent = 0;
  std::size_t batch = 1;

  std::size_t size() const { return waiting[0].size() + waiting[1].size(); }
  std::uint64_t pop() {
    auto& line = waiting[waiting[0].empty() ? 1 : 0];
    const std::uint64_t start = line.front();
    line.pop_front();
    return start;
  }
};

class Deepening {
 public:
  explicit Deepening(const Problem& problem)
      : problem_(problem), starts_(problem), result_(problem.blank_result()) {
    for (const budget::Level& level : budget::levels(problem)) queues_.push_back({level});
    result_.status = Status::no_root_found;
  }

  Result run() && {
    while (result_.status == Status::no_root_found) {
      const auto level = next_level();
      if (!level) break;
      run_batch(*level);
    }
    result_.story.accounts = {account()};
    return std::move(result_);
  }

 private:
  Arithmetic arithmetic(const budget::Level& level) const {
    const Arithmetic asked = problem_.arithmetic;
    if (!problem_.method.step_rule().adaptive) {
      return choose_arithmetic(asked,
                               static_cast<double>(level.max_steps * result_.step_cost.total()));
    }
    return budget::adaptive_arithmetic(asked, level.depth);
  }

  /// By the level alone, so that every arithmetic takes the paths in one order.
  static double weight(const budget::Level& level) {
    if (level.depth <= kDoubleBits) return budget::kLaneEffort;
    return level.depth <= kDoubleWordBits ? budget::kDoubleWordEffort
                                          : budget::mpfr_effort(level.depth);
  }

  /// The level that has had the least effort, for its share, counting the batch that it would take
  /// now.
  std::optional<std::size_t> next_level() const {
    std::optional<std::size_t> best;
    double least = queues_[0].spent;
    if (fresh_ < starts_.count()) best = 0;
    if (retried_ > budget::kRetryEffort) return best;
    for (std::size_t k = 1; k < queues_.size(); ++k) {
      const Queue& queue = queues_[k];
      if (queue.size() == 0) continue;
      const double a_path =
          static_cast<double>(operations_) / static_cast<double>(result_.rounds.size());
      const auto batch = static_cast<double>(std::min(queue.batch, queue.size()));
      const double effort =
          std::ldexp(queue.spent + batch * a_path * weight(queue.level), static_cast<int>(k) - 1) /
          budget::kRetryShare;
      if (best && effort >= least) continue;
      best = k;
      least = effort;
    }
    return best;
  }

  /// What one retry may take, so that it does not starve the starts that are left.
  std::uint64_t fair_steps(const Queue& queue) const {
    if (fresh_ == starts_.count()) return UINT64_MAX;
    const double effort = std::max(budget::kFairRetry, budget::kRetryShare * queues_[0].spent);
    constexpr double kAlone =
        4 * budget::kDoubleWordEffort;  // a long one leaves the other lanes idle
    const double a_step =
        static_cast<double>(result_.step_cost.total()) * std::max(weight(queue.level), kAlone);
    return 1 + static_cast<std::uint64_t>(effort / a_step);
  }

  void run_batch(std::size_t level) {
    Queue& queue = queues_[level];
    std::vector<std::uint64_t> batch;
    while (batch.size() < queue.batch &&
           (level == 0 ? fresh_ < starts_.count() : queue.size() > 0)) {
      batch.push_back(level == 0 ? fresh_++ : queue.pop());
    }
    const std::size_t largest = kLargestBatch >> (2 * std::min<std::size_t>(level, 2));
    queue.batch = queue.level.depth > kDoubleWordBits
                      ? kMpfrBatch
                      : std::clamp(2 * queue.batch, kLeastBatch, largest);

    const auto problem = std::make_shared<Problem>(problem_);
    problem->arithmetic = arithmetic(queue.level);
    problem->max_steps -= steps_;
    problem->audience.operations_before += operations_;
    const std::size_t first = result_.rounds.size() + 1;
    const auto plan = [&](std::size_t number) {
      Plan next{problem, number};
      next.depth = queue.level.depth;
      next.mu_bits = queue.level.mu_bits;
      next.max_steps = next.is_adaptive() ? next.adaptive_steps() : queue.level.max_steps;
      if (level > 0 && next.is_adaptive())
        next.max_steps = std::min(next.max_steps, fair_steps(queue));
      starts_.set(next, batch[number - first]);
      return next;
    };
    Result swept = run_sweep(*problem, {first, first + batch.size() - 1, plan});

    for (std::size_t k = 0; k < swept.rounds.size(); ++k) {
      const double effort = budget::effort(plan(first + k), swept.rounds[k], weight(queue.level));
      queue.spent += effort;
      if (level > 0) retried_ += effort;
      book(level, batch[k], std::move(swept.rounds[k]));
    }
    swept.rounds = std::move(result_.rounds);
    result_ = std::move(swept);
  }

  void book(std::size_t level, std::uint64_t start, Round round) {
    steps_ += round.steps;
    operations_ += round.ledger.total();
    if (round.end != End::stopped) {
      last_try_[start] = result_.rounds.size();
      deepest_ = std::max(deepest_, queues_[level].level.depth);
    }
    if (level > 0) {
      round.evidence.doubt = "it is a second try, and the order of those follows a diagnosis";
    }
    if (level + 1 < queues_.size() && !round.evidence.settled) {
      queues_[level + 1].waiting[round.end == End::infinity ? 1 : 0].push_back(start);
    }
    result_.rounds.push_back(std::move(round));
  }

  Account account() const {
    Account account{{}, problem_.method.start().exhaustive ? starts_.count() : 0, deepest_};
    for (const auto& entry : last_try_) account.paths.push_back(entry.second);
    for (const Queue& queue : queues_) account.waiting += queue.size();
    return account;
  }

  const Problem& problem_;
  Starts starts_;
  Result result_;
  std::vector<Queue> queues_;
  std::map<std::uint64_t, std::size_t> last_try_;  // of each start, among the rounds
  std::uint64_t fresh_ = 0, steps_ = 0, operations_ = 0;
  double retried_ = 0;
  long deepest_ = 0;
};

}  // namespace

Result deepen(const Problem& problem) { return Deepening(problem).run(); }

}  // namespace smale17::detail
