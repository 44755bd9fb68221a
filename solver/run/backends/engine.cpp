#include "solver/run/backends/engine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "solver/algebra/error.hpp"
#include "solver/run/backends/proof/proof.hpp"
#include "solver/run/backends/sparse_path.hpp"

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
      auto path = std::move(queue_.front());
      queue_.pop_front();
      open(std::move(path));
    }
    const auto fullest = std::max_element(pools_.begin(), pools_.end(),
                                          [](auto& a, auto& b) { return a->load() < b->load(); });
    LanePool* pool = fullest == pools_.end() || (*fullest)->load() == 0 ? nullptr : fullest->get();
    if ((pool == nullptr || pool->load() < pool->capacity()) && feed && feed()) continue;
    if (pool == nullptr) return;
    const auto on_lane = [this](const PathRun& path, const Position& at) {
      return report(path, at);
    };
    for (auto& path : pool->advance(on_lane)) route(std::move(path));
  }
}

void Engine::open(std::unique_ptr<PathRun> path) {
  if (path->plan().problem->arithmetic == Arithmetic::ball) {
    return deliver(*path,
                   prove(path->plan(), [&](const Position& at) { return report(*path, at); }));
  }
  if (path->plan().problem->terms) {
    return deliver(
        *path, follow_sparse(path->plan(), [&](const Position& at) { return report(*path, at); }));
  }
  path->open(opener_);
  route(std::move(path));
}

void Engine::route(std::unique_ptr<PathRun> path) {
  const Plan& plan = path->plan();
  const auto format = path->lane_format();
  if (!format) {
    path->finish([&](const Position& at) { return report(*path, at); });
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

bool Engine::report(const PathRun& path, Position position) const {
  const Problem& problem = *path.plan().problem;
  position.round += problem.rounds_before;
  position.operations += problem.operations_before + operations_;
  if (problem.trace) problem.trace(position);
  if (problem.progress) problem.progress(position);
  return !problem.stopped() && !(path.abandoned && path.abandoned());
}

}  // namespace smale17::detail
