// The one interface to the backends: a plan goes in, and a round comes out. A proof, lanes, MPFR or
// the sparse tracker take its steps. Paths that lanes can take share them, and a free lane is
// refilled at once.
#pragma once

#include <deque>

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Runs `plan` with every branch decided, at as many bits as that takes, up to its certified
/// output. The round ends as `undecided`, with a remark, if the most bits will not do. Otherwise
/// its evidence is `proved`, unless it was stopped or has a `doubt`.
Round prove(const Plan& plan, const Reporter& report);

/// What the paths to the problem's `terms` share, under its `balance`.
std::shared_ptr<const SparseTarget> sparse_target(const Problem& problem);

/// Follows the plan, whose problem has a `target`.
Round follow_sparse(const Plan& plan, const Reporter& report);

/// One Newton step on that target, at this thread's precision. Returns its squared length.
Real<bss::Mpfr> sparse_newton_step(const SparseTarget& target, Vector<bss::Mpfr>& z);

class LanePool;
class PathRun;

class Engine : bss::detail::Pinned {
 public:
  /// `lanes` as in Options. An engine that `may_pack` takes on twice as many paths at a time.
  explicit Engine(std::size_t lanes, bool may_pack = true);
  ~Engine();

  /// `done` gets the round, and may submit more paths. Once `abandoned` is true, nobody needs the
  /// round any more, and it ends as stopped.
  void submit(Plan plan, std::function<void(Round)> done, std::function<bool()> abandoned = {});

  /// Works until every path is done and `feed` returns false. It calls `feed`, which should submit
  /// something, whenever there is room for more.
  void run(const std::function<bool()>& feed = {});

 private:
  void open(std::unique_ptr<PathRun> path);
  /// Sends a path to the pool that suits it, or takes it to its end on MPFR.
  void route(std::unique_ptr<PathRun> path);
  void deliver(const PathRun& path, Round round);

  std::size_t width_;
  bool may_pack_;
  std::deque<std::unique_ptr<PathRun>> queue_;
  std::vector<std::unique_ptr<LanePool>> pools_;
  std::uint64_t operations_ = 0;  // of the rounds done
};

/// Runs `work` in `threads` threads, this one included. The first exception is thrown again here;
/// `on_failure` is called as soon as there is one, to make the others return.
void in_parallel(unsigned threads, const std::function<void()>& work,
                 const std::function<void()>& on_failure);

}  // namespace smale17::detail
