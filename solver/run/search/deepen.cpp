#include "solver/run/search/deepen.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <map>
#include <numeric>

#include "solver/run/forecast.hpp"
#include "solver/run/random.hpp"
#include "solver/run/search/budgets.hpp"
#include "solver/run/search/diagnosis.hpp"
#include "solver/run/search/rounds.hpp"
#include "solver/run/search/sweep.hpp"

namespace smale17::detail {
namespace {

/// The starts of a search, in its seeded order.
class Starts {
 public:
  explicit Starts(const Problem& problem) : options_(problem.options) {
    if (options_.algorithm == Algorithm::good) count_ = budget::kGoodStarts;
    if (options_.algorithm == Algorithm::bp) {
      count_ = budget::Restarts(*problem.system, {options_.model, *options_.tracker}).paths();
    }
    if (options_.algorithm != Algorithm::total) return;
    for (const int d : problem.shape().degrees()) count_ *= static_cast<std::uint64_t>(d);
    auto random = stream(0);
    offset_ = random() % count_;
    // A stride near the golden section spreads the first paths evenly over the roots.
    stride_ = static_cast<std::uint64_t>(0.618 * static_cast<double>(count_));
    while (std::gcd(stride_, count_) != 1) ++stride_;
  }

  std::uint64_t count() const { return count_; }

  void set(Plan& plan, std::uint64_t k) const {
    plan.start = Integer((Integer(k) * stride_ + offset_) % count_).convert_to<std::uint64_t>();
    if (options_.algorithm == Algorithm::total) plan.gamma = gamma(1);
    if (options_.algorithm == Algorithm::good && k > 0) plan.gamma = gamma(k);
  }

 private:
  std::mt19937_64 stream(std::uint64_t part) const {
    return random_stream(Stream::starts, options_.seed, options_.index, part);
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

  const Options& options_;
  std::uint64_t count_ = 1, stride_ = 1, offset_ = 0;
};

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
      : problem_(problem), starts_(problem), result_(blank_result(problem)) {
    for (const budget::Level& level : budget::levels(problem)) queues_.push_back({level});
    result_.status = Status::no_root_found;
  }

  Result run() && {
    while (result_.status == Status::no_root_found) {
      const auto level = next_level();
      if (!level) break;
      run_batch(*level);
    }
    if (result_.status != Status::solved && result_.status != Status::not_proved) {
      result_.reason = account();
    }
    return std::move(result_);
  }

 private:
  Arithmetic arithmetic(const budget::Level& level) const {
    const Arithmetic asked = problem_.options.arithmetic;
    if (problem_.options.tracker != Tracker::adaptive) {
      return choose_arithmetic(asked,
                               static_cast<double>(level.max_steps * result_.step_cost.total()));
    }
    if (asked == Arithmetic::mpfr || level.depth > kDoubleWordBits) return Arithmetic::mpfr;
    return asked == Arithmetic::double_word || level.depth > kDoubleBits ? Arithmetic::double_word
                                                                         : Arithmetic::hardware;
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

  void run_batch(std::size_t level) {
    Queue& queue = queues_[level];
    std::vector<std::uint64_t> batch;
    while (batch.size() < queue.batch &&
           (level == 0 ? fresh_ < starts_.count() : queue.size() > 0)) {
      batch.push_back(level == 0 ? fresh_++ : queue.pop());
    }
    // MPFR has no lanes to fill, and each of its paths is dear.
    queue.batch = queue.level.depth > kDoubleWordBits
                      ? 2
                      : std::clamp<std::size_t>(
                            2 * queue.batch, 16,
                            budget::kLargestBatch >> (2 * std::min<std::size_t>(level, 2)));

    const auto problem = std::make_shared<Problem>(problem_);
    problem->options.arithmetic = arithmetic(queue.level);
    problem->options.max_steps -= steps_;
    problem->operations_before += operations_;
    const std::size_t first = result_.rounds.size() + 1;
    const auto plan = [&](std::size_t number) {
      Plan next = plan_of(problem, number);
      next.depth = queue.level.depth;
      next.mu_bits = queue.level.mu_bits;
      next.max_steps = queue.level.max_steps;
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

  std::string account() const {
    std::vector<const Round*> paths;
    paths.reserve(last_try_.size());
    for (const auto& entry : last_try_) paths.push_back(&result_.rounds[entry.second]);
    std::string text = account_of_paths(*problem_.system, paths);
    if (paths.empty()) return text;
    if (problem_.options.algorithm == Algorithm::total) {
      text = (paths.size() == starts_.count()
                  ? std::string("Every total-degree path was followed. ")
                  : fmt::format("Not all of the {} total-degree paths were followed. ",
                                starts_.count())) +
             text;
    }
    if (deepest_ > kDoubleBits)
      text += fmt::format(" Failed paths were tried again with up to {} bits.", deepest_);
    std::size_t waiting = 0;
    for (const Queue& queue : queues_) waiting += queue.size();
    if (waiting > 0) text += fmt::format(" {} did not get every try.", waiting);
    return text;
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
