#include "solver/run/backends/engine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "solver/algebra/error.hpp"
#include "solver/run/backends/proof/proof.hpp"
#include "solver/run/backends/sparse_path.hpp"

namespace smale17::detail {
namespace {

/// A way to take a whole path, alone. The first that suits a plan takes it.
struct Backend {
  bool (*suits)(const Plan&);
  Round (*follow)(const Plan&, const Reporter&);
};

constexpr std::array kBackends{
    Backend{[](const Plan& plan) { return plan.problem->arithmetic == Arithmetic::ball; }, prove},
    Backend{[](const Plan& plan) { return plan.problem->terms() != nullptr; }, follow_sparse}};

}  // namespace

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
    for (auto& path : pool->advance(std::bind_front(&Engine::report, this))) route(std::move(path));
  }
}

void Engine::open(std::unique_ptr<PathRun> path) {
  for (const Backend& backend : kBackends) {
    if (!backend.suits(path->plan())) continue;
    return deliver(*path, backend.follow(path->plan(), reporter(*path)));
  }
  path->open(opener_);
  route(std::move(path));
}

void Engine::route(std::unique_ptr<PathRun> path) {
  const Plan& plan = path->plan();
  const auto format = path->lane_format();
  if (!format) {
    path->finish(reporter(*path));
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
  position.round += problem.audience.rounds_before;
  position.operations += problem.audience.operations_before + operations_;
  if (problem.audience.trace) problem.audience.trace(position);
  if (problem.audience.progress) problem.audience.progress(position);
  return !problem.stopped() && !(path.abandoned && path.abandoned());
}

}  // namespace smale17::detail
