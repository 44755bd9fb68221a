#include "solver/run/search/restarts.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>
#include <mutex>

#include "solver/run/forecast.hpp"
#include "solver/run/search/diagnosis.hpp"
#include "solver/run/search/rounds.hpp"

namespace smale17::detail {
namespace {

/// The budgets of each path. They grow from one wave of paths to the next.
///
/// A path that diverges, or nears a singular root, shows it by a growing μ and is given up at a
/// limit. A nearly double or huge root looks the same at first. So now and then a wave's last path
/// goes deep: its limit doubles each time, up to what the input's height can need.
///
/// The steps double every few waves. With more variables more paths can diverge, so that a new try
/// is worth more than a longer one, and the doubling is slower.
class Budgets {
 public:
  Budgets(const System& system, Rule rule)
      : shape_(system.shape),
        expected_(expected_steps(shape_, rule.tracker)),
        steps_a_bit_((rule.tracker == Tracker::paper ? 200 : 40) * std::pow(shape_.D(), 1.5)),
        deepest_(std::min(32 + shape_.D() * static_cast<long>(height(system)), 4096L)),
        per_step_(static_cast<double>(step_cost(shape_, rule).total())),
        // Deep paths need MPFR, so the dearer a step, the rarer they are.
        deep_period_(kWave * (1 + static_cast<std::size_t>(per_step_ / 4000))),
        waves_a_doubling_(std::min<std::size_t>(shape_.n(), 5)) {}

  std::size_t paths() const {
    // If one of the d₁⋯dₙ paths is good, 12 tries for each miss it with probability e⁻¹².
    const auto for_luck = static_cast<std::size_t>(std::min(12 * bezout_number(shape_), 4096.0));
    const auto doublings = static_cast<std::size_t>(std::log2(static_cast<double>(deepest_) / 32));
    return std::max({for_luck, deep_period_ * (doublings + 4), 8 * kWave * waves_a_doubling_});
  }

  void set(Plan& plan) const {
    const std::size_t wave = (plan.number - 1) / kWave;
    double steps = std::max(3 * expected_, 20000.0) *
                   std::exp2(static_cast<double>(wave) / static_cast<double>(waves_a_doubling_));
    const double typical_mu_bits = std::log2(static_cast<double>(shape_.n() * shape_.N())) / 2;
    const auto growth = static_cast<long>(wave / std::min<std::size_t>(waves_a_doubling_, 2));
    plan.mu_bits = std::min(static_cast<long>(typical_mu_bits) + 6 + growth, 18L);
    plan.max_unsafe_steps = [](double /*mu_bits*/) { return kUnearned; };
    if (plan.number % deep_period_ == 0) {
      // It goes on only while μ grows geometrically, as it does toward a nearly double root.
      plan.max_unsafe_steps = [*this](double mu_bits) {
        return kUnearned + std::min(steps_a_bit_ * mu_bits, 1e9 / per_step_);
      };
      plan.mu_bits =
          std::min(16L << std::min<std::size_t>(plan.number / deep_period_, 8), deepest_);
      steps += steps_a_bit_ * static_cast<double>(plan.mu_bits);
    }
    plan.max_steps = static_cast<std::uint64_t>(std::min(steps, 1e15));
  }

  /// The operations of a whole search of typical paths, or of one whose paths up to this number all
  /// spend their budgets, if that is more.
  double forecast(std::size_t number) const {
    Plan plan{nullptr, number};
    set(plan);
    return per_step_ *
           std::max(static_cast<double>(paths()) * expected_,
                    static_cast<double>(plan.number) * static_cast<double>(plan.max_steps));
  }

 private:
  static constexpr std::size_t kWave = 8;
  static constexpr double kUnearned = 4000;  // steps past the safe margin of doubles
  const Shape& shape_;
  double expected_, steps_a_bit_;
  long deepest_;
  double per_step_;
  std::size_t deep_period_, waves_a_doubling_;
};

Rule search_rule(const Problem& problem) {
  return {problem.options.model, *problem.options.tracker, true};
}

class Search {
 public:
  Search(const Problem& problem, std::size_t first)
      : problem_(problem),
        budgets_(*problem_.system, search_rule(problem)),
        result_(blank_result(problem)),
        next_(first),
        booked_(first),
        last_(budgets_.paths()) {
    result_.step_cost = step_cost(problem.shape(), search_rule(problem), problem.options.parts);
    result_.status = Status::no_root_found;
    result_.arithmetic = arithmetic(first);
  }

  Result run() && {
    const Options& options = problem_.options;
    const bool in_order = static_cast<bool>(options.trace);
    const auto work = [&] {
      Engine engine(in_order ? 1 : options.lanes);
      engine.run([&] { return feed(engine); });
    };
    in_parallel(in_order ? 1 : options.threads, work, [&] { last_ = 0; });
    if (overdrawn_) {  // it ran before the paths ahead of it had been billed
      Engine engine(1);
      engine.submit({plan(booked_), [&](Round round) { book(judge(std::move(round))); }, {}});
      engine.run();
    }
    return std::move(result_);
  }

 private:
  Arithmetic arithmetic(std::size_t number) const {
    return choose_arithmetic(problem_.options.arithmetic, budgets_.forecast(number));
  }

  Plan plan(std::size_t number) const {
    const auto problem = std::make_shared<Problem>(problem_);
    problem->options.arithmetic = arithmetic(number);
    Plan plan{problem, number};
    budgets_.set(plan);
    plan.max_steps = std::min(plan.max_steps, problem_.options.max_steps - steps_);
    return plan;
  }

  bool feed(Engine& engine) {
    const std::lock_guard lock(mutex_);
    if (next_ > last_) return false;
    const std::size_t number = next_++;
    engine.submit({plan(number), [this, number](Round round) { arrive(number, std::move(round)); },
                   [this, number] { return number > last_; }});
    return true;
  }

  /// The path as a result of its own, with a certificate if it has reached the target.
  Result judge(Round round) const {
    Result path = blank_result(problem_);
    diagnose(*problem_.system, round);
    path.rounds.push_back(std::move(round));
    conclude(path);
    certify_result(*problem_.system, problem_.options, path);
    if (path.status == Status::at_infinity) path.rounds[0].end = End::infinity;
    if (path.status == Status::not_certified) path.rounds[0].end = End::uncertified;
    return path;
  }

  static bool is_final(Status status) {
    return status == Status::solved || status == Status::interrupted ||
           status == Status::not_proved;
  }

  void arrive(std::size_t number, Round round) {
    if (number > last_) return;
    Result path = judge(std::move(round));
    const std::lock_guard lock(mutex_);
    if (is_final(path.status)) last_ = std::min<std::size_t>(last_, number);
    arrived_.emplace(number, std::move(path));
    while (booked_ <= last_ && arrived_.contains(booked_)) {
      Result next = std::move(arrived_.extract(booked_).mapped());
      overdrawn_ = next.steps() > problem_.options.max_steps - steps_;
      if (overdrawn_) {
        last_ = 0;
      } else {
        book(std::move(next));
      }
    }
  }

  void book(Result path) {
    if (arithmetic(booked_++) == Arithmetic::hardware) result_.arithmetic = Arithmetic::hardware;
    steps_ += path.steps();
    result_.rounds.push_back(std::move(path.rounds[0]));
    if (is_final(path.status)) {
      result_.status = path.status;
      result_.reason = std::move(path.reason);
      result_.certificate = std::move(path.certificate);
    } else if (steps_ == problem_.options.max_steps) {
      result_.status = Status::step_budget;
      last_ = 0;
    }
  }

  const Problem& problem_;
  Budgets budgets_;
  std::mutex mutex_;
  Result result_;
  std::map<std::size_t, Result> arrived_;  // and waiting for those before them
  std::size_t next_, booked_;              // the next path to start, and to bill
  std::atomic<std::size_t> last_;          // no path past it matters
  std::uint64_t steps_ = 0;
  bool overdrawn_ = false;
};

}  // namespace

Result search(const Problem& problem, std::size_t first) { return Search(problem, first).run(); }

}  // namespace smale17::detail
