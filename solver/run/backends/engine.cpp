#include "solver/run/backends/engine.hpp"

#include <fmt/ranges.h>

#include <exception>
#include <mutex>
#include <thread>

#include "bss/arithmetic/arb.hpp"
#include "solver/run/backends/lane_pool.hpp"

namespace smale17::detail {

Engine::Engine(std::size_t lanes, bool may_pack) : width_(lanes), may_pack_(may_pack) {
  const auto widths = lane_widths();
  if (lanes == 0) width_ = widths.back();
  if (std::find(widths.begin(), widths.end(), width_) == widths.end()) {
    throw InputError(fmt::format("this processor cannot run {} lanes; it can run {}", lanes,
                                 fmt::join(widths, ", ")));
  }
}

Engine::~Engine() = default;

void Engine::submit(Plan plan, std::function<void(Round)> done, std::function<bool()> abandoned) {
  Reporter report = [this, problem = plan.problem, abandoned = std::move(abandoned)](Position at) {
    at.round += problem->audience.rounds_before;
    at.operations += problem->audience.operations_before + operations_;
    if (problem->audience.trace) problem->audience.trace(at);
    if (problem->audience.progress) problem->audience.progress(at);
    return !problem->stopped() && !(abandoned && abandoned());
  };
  queue_.push_back(std::make_unique<PathRun>(std::move(plan), std::move(done), std::move(report)));
}

void Engine::run(const std::function<bool()>& feed) {
  for (;;) {
    while (!queue_.empty()) {
      auto path = std::move(queue_.front());
      queue_.pop_front();
      open(std::move(path));
    }
    const auto fullest = std::max_element(pools_.begin(), pools_.end(),
                                          [](auto& a, auto& b) { return a->load() < b->load(); });
    LanePool* pool = fullest == pools_.end() || (*fullest)->load() == 0 ? nullptr : fullest->get();
    if ((pool == nullptr || pool->load() < pool->capacity()) && feed && feed()) continue;
    if (pool == nullptr) return;
    for (auto& path : pool->advance()) route(std::move(path));
  }
}

void Engine::open(std::unique_ptr<PathRun> path) {
  const Plan& plan = path->plan();
  // A proof and a sparse path each go alone, from start to end.
  if (plan.problem->arithmetic == Arithmetic::ball) {
    return deliver(*path, prove(plan, path->report));
  }
  if (plan.problem->terms()) return deliver(*path, follow_sparse(plan, path->report));
  path->open();
  route(std::move(path));
}

void Engine::route(std::unique_ptr<PathRun> path) {
  const Plan& plan = path->plan();
  const auto format = path->lane_format();
  if (!format) {
    path->finish();
    return deliver(*path, path->take_round());
  }
  for (const auto& pool : pools_) {
    if (pool->takes(plan, *format)) return pool->add(std::move(path));
  }
  pools_.push_back(std::make_unique<LanePool>(plan, *format, width_, may_pack_));
  pools_.back()->add(std::move(path));
}

void Engine::deliver(const PathRun& path, Round round) {
  operations_ += round.ledger.total();
  path.done(std::move(round));
}

void in_parallel(unsigned threads, const std::function<void()>& work,
                 const std::function<void()>& on_failure) {
  std::mutex mutex;
  std::exception_ptr failure;
  const auto guarded = [&](const std::function<void()>& block) {
    const bss::IgnoreRange ieee;
    try {
      block();
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      on_failure();
    }
  };
  std::vector<std::thread> others;  // libc++ before 20 has no joining thread
  guarded([&] {
    for (unsigned k = 1; k < threads; ++k) {
      others.emplace_back([&] {
        guarded(work);
        flint_cleanup();  // FLINT's and MPFR's caches are per thread
      });
    }
    work();
  });
  for (std::thread& other : others) other.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace smale17::detail
