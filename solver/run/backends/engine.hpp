// The one interface to the backends: a plan goes in, and a round comes out. A proof, lanes, MPFR or
// the sparse tracker take its steps. Paths that lanes can take share them, and a free lane is
// refilled at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "solver/run/backends/lane_pool.hpp"

namespace smale17::detail {

class Engine {
 public:
  /// `lanes` as in Options. An engine that `may_pack` takes on twice as many paths at a time.
  explicit Engine(std::size_t lanes, bool may_pack = true);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  /// See PathRun for the callbacks.
  void submit(Plan plan, std::function<void(Round)> done, std::function<bool()> abandoned = {}) {
    queue_.push_back(
        std::make_unique<PathRun>(std::move(plan), std::move(done), std::move(abandoned)));
  }

  /// Works until every path is done and `feed` returns false. It calls `feed`, which should submit
  /// something, whenever there is room for more.
  void run(const std::function<bool()>& feed = {});

 private:
  void open(std::unique_ptr<PathRun> path);
  /// Sends a path to the pool that suits it, or takes it to its end on MPFR.
  void route(std::unique_ptr<PathRun> path);
  void deliver(const PathRun& path, Round round);
  bool report(const PathRun& path, Position position) const;
  Reporter reporter(const PathRun& path) const {
    return std::bind_front(&Engine::report, this, std::cref(path));
  }

  std::size_t width_;
  bool may_pack_;
  QuickOpener opener_;
  std::deque<std::unique_ptr<PathRun>> queue_;
  std::vector<std::unique_ptr<LanePool>> pools_;
  std::uint64_t operations_ = 0;  // of the rounds done
};

/// Runs `work` in `threads` threads, this one included. The first exception is thrown again here;
/// `on_failure` is called as soon as there is one, to make the others return.
void in_parallel(unsigned threads, const std::function<void()>& work,
                 const std::function<void()>& on_failure);

}  // namespace smale17::detail
