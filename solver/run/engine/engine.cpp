#include "solver/run/engine/engine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "solver/algebra/error.hpp"

namespace smale17::detail {

Engine::Engine(std::size_t lanes, bool may_pack) : width_(lanes), may_pack_(may_pack) {
  const auto widths = lane_widths();
  if (lanes == 0) width_ = widths.back();
  if (std::find(widths.begin(), widths.end(), width_) == widths.end()) {
    throw InputError(fmt::format("this processor cannot run {} lanes; it can run {}", lanes,
                                 fmt::join(widths, ", ")));
  }
}

void Engine::run(const std::function<bool()>& feed) {
  for (;;) {
    while (!queue_.empty()) {
      Job job = std::move(queue_.front());
      queue_.pop_front();
      open(std::move(job));
    }
    const auto fullest = std::max_element(pools_.begin(), pools_.end(),
                                          [](auto& a, auto& b) { return a->load() < b->load(); });
    Pool* pool = fullest == pools_.end() || (*fullest)->load() == 0 ? nullptr : fullest->get();
    if ((pool == nullptr || pool->load() < pool->capacity()) && feed && feed()) continue;
    if (pool == nullptr) return;
    const auto on_lane = [this](const Job& job, const Position& at) { return report(job, at); };
    for (auto& path : pool->advance(on_lane)) route(std::move(path));
  }
}

void Engine::open(Job job) {
  if (job.plan.prover) {
    return deliver(job,
                   job.plan.prover(job.plan, [&](const Position& at) { return report(job, at); }));
  }
  Leg leg(job.plan, opener_);
  route(std::make_unique<Traveller>(Traveller{std::move(job), std::move(leg)}));
}

void Engine::route(std::unique_ptr<Traveller> path) {
  const Plan& plan = path->job.plan;
  const auto format = path->leg.lane_format();
  if (!format) {
    path->leg.finish([&](const Position& at) { return report(path->job, at); });
    return deliver(path->job, std::move(path->leg).result());
  }
  for (const auto& pool : pools_) {
    if (pool->takes(plan, *format)) return pool->add(std::move(path));
  }
  pools_.push_back(std::make_unique<Pool>(plan, *format, width_, may_pack_));
  pools_.back()->add(std::move(path));
}

void Engine::deliver(const Job& job, Round round) {
  operations_ += round.ledger.total();
  job.done(std::move(round));
}

bool Engine::report(const Job& job, Position position) const {
  const Problem& problem = *job.plan.problem;
  position.round += problem.rounds_before;
  position.operations += problem.operations_before + operations_;
  if (problem.options.trace) problem.options.trace(position);
  if (problem.options.progress) problem.options.progress(position);
  return !problem.stopped() && !(job.abandoned && job.abandoned());
}

}  // namespace smale17::detail
