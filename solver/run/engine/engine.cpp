#include "solver/run/engine/engine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <mutex>
#include <thread>

#include "bss/arithmetic/arb.hpp"
#include "solver/algebra/error.hpp"
#include "solver/run/engine/leg.hpp"
#include "solver/run/exactness/proof.hpp"
#include "solver/run/forecast.hpp"

namespace smale17::detail {

struct Engine::Path {
  Job job;
  Leg leg;
  std::uint64_t steps = 0;  // on its lane
};

/// The paths that can step in lockstep.
struct Engine::Pool {
  Pool(const Plan& plan, std::size_t width)
      : shape(plan.problem->shape()),
        rule(plan.rule()),
        rounded(plan.lowers_steps()),
        per_step(step_cost(shape, rule).total()),
        kernel(new_kernel(width, shape, rule, rounded)),
        lanes(width) {}

  std::size_t load() const {
    return waiting.size() + lanes.size() -
           static_cast<std::size_t>(std::count(lanes.begin(), lanes.end(), nullptr));
  }

  Shape shape;
  Rule rule;
  bool rounded;
  std::uint64_t per_step;
  std::unique_ptr<Kernel> kernel;
  std::vector<std::unique_ptr<Path>> lanes;
  std::deque<std::unique_ptr<Path>> waiting;
};

Engine::Engine(std::size_t lanes) : width_(lanes) {
  const auto widths = lane_widths();
  if (lanes == 0) width_ = widths.back();
  if (std::find(widths.begin(), widths.end(), width_) == widths.end()) {
    throw InputError(fmt::format("this processor cannot run {} lanes; it can run {}", lanes,
                                 fmt::join(widths, ", ")));
  }
}

Engine::~Engine() = default;

void Engine::run(const std::function<bool()>& feed) {
  for (;;) {
    while (!queue_.empty()) {
      Job job = std::move(queue_.front());
      queue_.pop_front();
      open(std::move(job));
    }
    const auto fullest = std::max_element(pools_.begin(), pools_.end(),
                                          [](auto& a, auto& b) { return a->load() < b->load(); });
    const std::size_t load = fullest == pools_.end() ? 0 : (*fullest)->load();
    if (load < width_ && feed && feed()) continue;
    if (load == 0) return;
    advance(**fullest);
  }
}

void Engine::open(Job job) {
  if (job.plan.options().arithmetic == Arithmetic::ball) {
    Round round = prove(job.plan, [&](const Position& at) { return report(job, at); });
    operations_ += round.ledger.total();
    return job.done(std::move(round));
  }
  Leg leg(job.plan);
  auto path = std::make_unique<Path>(Path{std::move(job), std::move(leg)});
  if (!path->leg.suits_lanes()) return close(*path);
  Pool& pool = pool_for(path->job.plan);
  pool.waiting.push_back(std::move(path));
}

Engine::Pool& Engine::pool_for(const Plan& plan) {
  for (const auto& pool : pools_) {
    if (pool->shape == plan.problem->shape() && pool->rule == plan.rule() &&
        pool->rounded == plan.lowers_steps()) {
      return *pool;
    }
  }
  return *pools_.emplace_back(std::make_unique<Pool>(plan, width_));
}

void Engine::advance(Pool& pool) {
  std::uint64_t limit = 1 + 20000000 / pool.per_step;  // some milliseconds between reports
  for (std::size_t k = 0; k < width_; ++k) {
    auto& path = pool.lanes[k];
    if (!path && !pool.waiting.empty()) {
      path = std::move(pool.waiting.front());
      pool.waiting.pop_front();
      pool.kernel->load(k, path->leg.to_doubles().data(), path->job.plan.options().bits);
    }
    if (!path) continue;
    const Plan& plan = path->job.plan;
    limit = plan.options().trace ? 1 : std::min(limit, plan.max_steps - path->steps);
  }
  const std::uint64_t steps = pool.kernel->run(limit);
  for (std::size_t k = 0; k < width_; ++k) {
    auto& path = pool.lanes[k];
    if (!path) continue;
    path->steps += steps;
    const Plan& plan = path->job.plan;
    const LaneStatus lane = pool.kernel->status(k);
    const bool wanted =
        lane.broken ||
        report(path->job, {plan.number, path->steps, lane.t, std::sqrt(lane.mu2), lane.tau,
                           path->leg.operations() + path->steps * pool.per_step});
    if (wanted && !lane.broken && lane.running && lane.safe && path->steps < plan.max_steps)
      continue;
    std::vector<double> variables(4 + 2 * (pool.shape.n() + 1));
    pool.kernel->unload(k, variables.data());
    path->leg.take_back(variables, lane, path->steps);
    if (!wanted) path->leg.stop();
    close(*std::exchange(path, nullptr));
  }
}

void Engine::close(Path& path) {
  path.leg.finish([&](const Position& at) { return report(path.job, at); });
  operations_ += path.leg.operations();
  path.job.done(std::move(path.leg).result());
}

bool Engine::report(const Job& job, Position position) const {
  const Problem& problem = *job.plan.problem;
  position.operations += operations_;
  if (problem.options.trace) problem.options.trace(position);
  if (problem.options.progress) problem.options.progress(position);
  return !problem.stopped() && !(job.abandoned && job.abandoned());
}

void in_parallel(unsigned threads, const std::function<void()>& work,
                 const std::function<void()>& on_failure) {
  std::mutex mutex;
  std::exception_ptr failure;
  const auto guarded = [&] {
    try {
      work();
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      on_failure();
    }
  };
  {
    std::vector<std::jthread> others;
    for (unsigned k = 1; k < threads; ++k) {
      others.emplace_back([&] {
        guarded();
        flint_cleanup();  // FLINT's and MPFR's caches are per thread
      });
    }
    guarded();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace smale17::detail
