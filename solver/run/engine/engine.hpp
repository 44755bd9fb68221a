// Runs plans in one thread. Paths that doubles can take share the lanes, and a lane whose path has
// ended is refilled at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

struct Job {
  Plan plan;
  /// Gets the round, and may submit more jobs.
  std::function<void(Round)> done;
  /// If set and true, nobody needs the round any more, and it ends as stopped.
  std::function<bool()> abandoned;
};

class Engine {
 public:
  /// `lanes` as in Options.
  explicit Engine(std::size_t lanes);
  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  void submit(Job job) { queue_.push_back(std::move(job)); }

  /// Works until every job is done and `feed` returns false. It calls `feed`, which should submit
  /// something, whenever there is room for more.
  void run(const std::function<bool()>& feed = {});

 private:
  struct Path;
  struct Pool;

  void open(Job job);
  Pool& pool_for(const Plan& plan);
  void advance(Pool& pool);
  void close(Path& path);
  bool report(const Job& job, Position position) const;

  std::size_t width_;
  std::deque<Job> queue_;
  std::vector<std::unique_ptr<Pool>> pools_;
  std::uint64_t operations_ = 0;  // of the rounds done
};

/// Runs `work` in `threads` threads, this one included. The first exception is thrown again here;
/// `on_failure` is called as soon as there is one, to make the others return.
void in_parallel(unsigned threads, const std::function<void()>& work,
                 const std::function<void()>& on_failure);

}  // namespace smale17::detail
