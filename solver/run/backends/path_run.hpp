// A path in progress on MPFR. Its steps can be lent to a lane, and taken back.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "solver/run/backends/path_monitor.hpp"

namespace smale17::detail {

struct QuickStart {
  std::vector<double> numbers;  ///< In the order of Homotopy::for_each_number.
  Reading reading;
  bss::Ledger ledger;
};

/// Opens a path on double words. It keeps the last shape's constants, so each thread needs its own.
class QuickOpener {
 public:
  /// Nothing if the plan does not suit it, or it has given up.
  std::optional<QuickStart> open(const Plan& plan);

 private:
  class Constants;
  std::shared_ptr<Constants> constants_;
};

class PathRun {
 public:
  PathRun(Plan plan, std::function<void(Round)> done, Reporter report)
      : done(std::move(done)), report(std::move(report)), monitor_(std::move(plan)) {}

  const Plan& plan() const { return monitor_.plan(); }
  const PathMonitor& monitor() const { return monitor_; }

  /// Does the plan's work up to the first step.
  void open(QuickOpener& opener);

  /// The cheapest lane that can take the next step, if any.
  std::optional<Format> lane_format() const;
  /// Puts the state into `loan`.
  void lend(Format format);
  /// Takes it back, and charges the lane's steps. A state that the lane has broken is ignored, so
  /// that MPFR takes those steps again.
  void take_back(Format format, const LaneStatus& status);

  /// Takes the remaining steps on MPFR.
  void finish();
  void stop() { monitor_.end(End::stopped); }
  Round take_round();

  std::function<void(Round)> done;
  Reporter report;
  struct Loan {
    std::vector<double> numbers;  ///< In the order of Homotopy::for_each_number.
    std::uint64_t steps = 0;
    double max_mu2 = 0;
  } loan;

 private:
  /// With the usual bits, or with as many as it takes to see any of the noise.
  void open_on_mpfr();
  /// After a quick start, gets MPFR's own numbers, off the bill.
  void complete();
  void guarded(long bits, const std::function<void()>& work);

  PathMonitor monitor_;
  std::optional<Homotopy<bss::Mpfr>> state_;
  bool quick_ = false;          // state_ has no constants, and its variables are doubles
  std::optional<Format> last_;  // of the last step, unless that was on MPFR
  bool broken_ = false;
};

}  // namespace smale17::detail
