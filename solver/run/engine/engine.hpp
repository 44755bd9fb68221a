// Runs plans in one thread. Paths that lanes can take share them, and a lane whose path has ended
// is refilled at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "solver/run/engine/parallel.hpp"
#include "solver/run/engine/pool.hpp"

namespace smale17::detail {

class Engine {
 public:
  /// `lanes` as in Options. An engine that `may_pack` takes on twice as many paths at a time.
  explicit Engine(std::size_t lanes, bool may_pack = true);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  void submit(Job job) { queue_.push_back(std::move(job)); }

  /// Works until every job is done and `feed` returns false. It calls `feed`, which should submit
  /// something, whenever there is room for more.
  void run(const std::function<bool()>& feed = {});

 private:
  void open(Job job);
  /// Sends a path to the pool that suits it, or takes it to its end on MPFR.
  void route(std::unique_ptr<Traveller> path);
  void deliver(const Job& job, Round round);
  bool report(const Job& job, Position position) const;

  std::size_t width_;
  bool may_pack_;
  QuickOpener opener_;
  std::deque<Job> queue_;
  std::vector<std::unique_ptr<Pool>> pools_;
  std::uint64_t operations_ = 0;  // of the rounds done
};

}  // namespace smale17::detail
