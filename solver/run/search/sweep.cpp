#include <atomic>
#include <mutex>

#include "solver/run/drivers/driver.hpp"
#include "solver/run/search/harvest.hpp"
#include "solver/run/search/search.hpp"

namespace smale17::detail {
namespace {

/// The path as a result of its own, with a certificate if it has reached the target.
Result judge(const Plan& plan, Round round) {
  Result path = plan.problem->blank_result();
  diagnose(plan, round);
  conclude(path, std::move(round));
  certify_path(plan, plan.request().digits, path);
  diagnose_arrival(plan, path);
  const Options& request = plan.request();
  if (path.status == Status::solved &&
      (request.all || is_wanted(request.want, *path.certificate) != true)) {
    path.status = Status::no_root_found;  // its landing is left in the round
  }
  return path;
}

bool is_final(Status status) {
  return status == Status::solved || status == Status::interrupted || status == Status::not_proved;
}

class Sweeper {
 public:
  Sweeper(const Problem& problem, const Sweep& sweep)
      : problem_(problem),
        sweep_(sweep),
        result_(problem.blank_result()),
        next_(sweep.first),
        booked_(sweep.first),
        last_(sweep.last) {
    const Plan first = sweep.plan(sweep.first);
    if (problem.system())
      result_.step_cost = step_cost(problem.shape(), first.rule(), problem.request->variant.get());
    result_.status = Status::no_root_found;
    result_.arithmetic = first.problem->arithmetic;
  }

  Result run() && {
    const Options& options = *problem_.request;
    const bool in_order = problem_.audience.trace || sweep_.first == sweep_.last;
    const auto work = [&] {
      Engine engine(in_order ? 1 : options.lanes, false);
      engine.run([&] { return feed(engine); });
    };
    in_parallel(in_order ? 1 : options.threads, work, [&] { last_ = 0; });
    if (overdrawn_) {  // it ran before the paths ahead of it had been billed
      Engine engine(1);
      const Plan again = plan(booked_);
      engine.submit(again, [&](Round round) { book(judge(again, std::move(round))); });
      engine.run();
    }
    return std::move(result_);
  }

 private:
  Plan plan(std::size_t number) const {
    Plan plan = sweep_.plan(number);
    plan.max_steps = std::min(plan.max_steps, problem_.max_steps - steps_);
    return plan;
  }

  bool feed(Engine& engine) {
    const std::lock_guard lock(mutex_);
    if (next_ > last_) return false;
    const Plan next = plan(next_++);
    engine.submit(
        next, [this, next](Round round) { arrive(next, std::move(round)); },
        [this, number = next.number] { return number > last_; });
    return true;
  }

  void end_at(std::size_t number) { last_ = std::min<std::size_t>(last_, number); }

  void arrive(const Plan& plan, Round round) {
    if (plan.number > last_) return;
    const double share = sweep_.share ? sweep_.share(plan, round) : 0;
    Result path = judge(plan, std::move(round));
    const std::lock_guard lock(mutex_);
    if (is_final(path.status)) end_at(plan.number);
    if (share > 0) spend(plan.number, share);
    arrived_.emplace(plan.number, std::move(path));
    while (booked_ <= last_ && arrived_.contains(booked_)) {
      Result next = std::move(arrived_.extract(booked_).mapped());
      overdrawn_ = next.steps() > problem_.max_steps - steps_;
      if (overdrawn_) {
        last_ = 0;
      } else {
        book(std::move(next));
      }
    }
  }

  /// Paths that are still out can only bring the end forward.
  void spend(std::size_t number, double share) {
    shares_[number] = share;
    double sum = 0;
    for (const auto& entry : shares_) {
      sum += entry.second;
      if (sum >= 1) return end_at(entry.first);
    }
  }

  void book(Result path) {
    ++booked_;
    if (path.arithmetic == Arithmetic::hardware) result_.arithmetic = Arithmetic::hardware;
    if (path.rounds[0].evidence.first_step) result_.step_cost = path.step_cost;
    steps_ += path.steps();
    result_.rounds.push_back(std::move(path.rounds[0]));
    if (is_final(path.status)) {
      result_.status = path.status;
      result_.certificate = std::move(path.certificate);
    } else if (steps_ == problem_.max_steps) {
      result_.status = Status::step_budget;
      last_ = 0;
    }
  }

  const Problem& problem_;
  const Sweep& sweep_;
  std::mutex mutex_;
  Result result_;
  std::map<std::size_t, Result> arrived_;  // and waiting for those before them
  std::map<std::size_t, double> shares_;
  std::size_t next_, booked_;      // the next path to start, and to bill
  std::atomic<std::size_t> last_;  // no path past it matters
  std::uint64_t steps_ = 0;
  bool overdrawn_ = false;
};

}  // namespace

Result run_sweep(const Problem& problem, const Sweep& sweep) {
  return Sweeper(problem, sweep).run();
}

}  // namespace smale17::detail
