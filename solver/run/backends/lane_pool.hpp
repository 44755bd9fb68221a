// The paths that can step in lockstep: those of one shape, rule and format.
#pragma once

#include <deque>

#include "solver/run/backends/path_run.hpp"

namespace smale17::detail {

class LanePool {
 public:
  /// If it `may_pack`, it uses registers of two vectors while it has the paths to fill them.
  LanePool(const Plan& plan, Format format, std::size_t width, bool may_pack)
      : shape_(plan.problem->shape()),
        rule_(plan.rule()),
        format_(format),
        margin_(margin_of(plan, format)),
        width_(width),
        may_pack_(may_pack && !plan.is_adaptive() && format == Format::doubles && width > 1),
        longest_run_(1 + kOperationsARun / step_cost(shape_, rule_).total()),
        lanes_(width) {}

  bool takes(const Plan& plan, Format format) const {
    return format == format_ && plan.rule() == rule_ && plan.problem->shape() == shape_ &&
           margin_of(plan, format) == margin_;
  }

  std::size_t load() const { return waiting_.size() + busy_; }
  std::size_t capacity() const { return may_pack_ ? 2 * width_ : width_; }

  void add(std::unique_ptr<PathRun> path) {
    path->lend(format_);
    waiting_.push_back(std::move(path));
  }

  /// Steps for some milliseconds at most, and hands back the paths that cannot go on here.
  std::vector<std::unique_ptr<PathRun>> advance() {
    choose_kernel();
    const std::uint64_t steps = kernel().run(fill());
    std::vector<std::unique_ptr<PathRun>> leaving;
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
      if (!lanes_[lane]) continue;
      PathRun& path = *lanes_[lane];
      const PathMonitor& monitor = path.monitor();
      LaneStatus at = kernel().status(lane);
      path.loan.steps += steps;
      at.max_mu2 = path.loan.max_mu2 = at.broken ? 0 : std::max(path.loan.max_mu2, at.max_mu2);
      const std::uint64_t taken = monitor.round().steps + path.loan.steps;
      const bool wanted =
          at.broken || path.report({monitor.plan().number, taken, at.t, std::sqrt(at.mu2), at.tau,
                                    monitor.operations(path.loan.steps)});
      if (wanted && !at.broken && at.running && at.safe && taken < monitor.plan().max_steps)
        continue;
      leaving.push_back(vacate(lane));
      path.take_back(format_, at);
      if (!wanted) path.stop();
    }
    return leaving;
  }

 private:
  /// Of each lane between two looks at the clock and the budgets: some milliseconds.
  static constexpr std::uint64_t kOperationsARun = 20000000;

  Kernel& kernel() {
    auto& kernel = kernels_[packed_ ? 1 : 0];
    if (!kernel) {
      kernel.reset(new_kernel(width_, shape_, rule_, packed_ ? Format::packed : format_, margin_));
    }
    return *kernel;
  }

  void choose_kernel() {
    // A step on two vectors takes about one and a half times as long as a step on one.
    const bool packed = may_pack_ && 2 * load() >= 3 * width_;
    if (packed == packed_) return;
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
      if (lanes_[lane]) waiting_.push_front(vacate(lane));
    }
    packed_ = packed;
    lanes_.resize(packed ? 2 * width_ : width_);
  }

  /// Returns how many steps all lanes may take.
  std::uint64_t fill() {
    std::uint64_t limit = longest_run_;
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
      auto& path = lanes_[lane];
      if (!path && !waiting_.empty()) {
        path = std::move(waiting_.front());
        waiting_.pop_front();
        ++busy_;
        kernel().load(lane, path->loan.numbers.data(), path->plan().problem->bits);
      }
      if (!path) continue;
      const Plan& plan = path->plan();
      const std::uint64_t taken = path->monitor().round().steps + path->loan.steps;
      limit = std::min(limit, plan.problem->audience.trace ? 1 : plan.max_steps - taken);
    }
    return limit;
  }

  std::unique_ptr<PathRun> vacate(std::size_t lane) {
    kernel().read(lane, lanes_[lane]->loan.numbers.data());
    kernel().release(lane);
    --busy_;
    return std::move(lanes_[lane]);
  }

  Shape shape_;
  Rule rule_;
  Format format_;
  Margin margin_;
  std::size_t width_;
  bool may_pack_;
  bool packed_ = false;
  std::uint64_t longest_run_;
  std::array<std::unique_ptr<Kernel>, 2> kernels_;  // by `packed_`
  std::vector<std::unique_ptr<PathRun>> lanes_;
  std::size_t busy_ = 0;
  std::deque<std::unique_ptr<PathRun>> waiting_;
};

}  // namespace smale17::detail
