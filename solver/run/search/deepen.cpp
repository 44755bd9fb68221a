#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <map>
#include <numeric>

#include "solver/run/forecast.hpp"
#include "solver/run/random.hpp"
#include "solver/run/search/budgets.hpp"
#include "solver/run/search/search.hpp"
#include "solver/run/search/sweep.hpp"

namespace smale17::detail {
namespace {

/// A batch doubles from kLeastBatch to kLargestBatch, which bounds the work lost to a success. Each
/// of the next two levels has a quarter of that. MPFR has no lanes to fill, and its paths are dear.
constexpr std::size_t kLeastBatch = 16, kLargestBatch = 256, kMpfrBatch = 2;
/// A stride near the golden section spreads the first paths evenly over the roots.
constexpr double kGoldenSection = 0.618;

/// The starts of a search, in its seeded order.
class Starts {
 public:
  explicit Starts(const Problem& problem)
      : request_(*problem.request),
        traits_(problem.method.start()),
        count_(traits_.count != nullptr
                   ? traits_.count(problem.shape())
                   : budget::Restarts(*problem.system, {request_.model, problem.method.tracker})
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
    if (const auto part = traits_.gamma != nullptr ? traits_.gamma(k) : std::nullopt)
      plan.gamma = gamma(*part);
  }

 private:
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
    result_.story.account = account();
    return std::move(result_);
  }

 private:
  Arithmetic arithmetic(const budget::Level& level) const {
    const Arithmetic asked = problem_.arithmetic;
    if (!problem_.method.step_rule().adaptive) {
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
    const std::size_t largest = kLargestBatch >> (2 * std::min<std::size_t>(level, 2));
    queue.batch = queue.level.depth > kDoubleWordBits
                      ? kMpfrBatch
                      : std::clamp(2 * queue.batch, kLeastBatch, largest);

    const auto problem = std::make_shared<Problem>(problem_);
    problem->arithmetic = arithmetic(queue.level);
    problem->max_steps -= steps_;
    problem->operations_before += operations_;
    const std::size_t first = result_.rounds.size() + 1;
    const auto plan = [&](std::size_t number) {
      Plan next{problem, number};
      next.depth = queue.level.depth;
      next.mu_bits = queue.level.mu_bits;
      next.max_steps = next.is_adaptive() ? next.adaptive_steps() : queue.level.max_steps;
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
