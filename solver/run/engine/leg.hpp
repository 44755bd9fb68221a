// A plan in progress on MPFR. Its steps can be lent to a lane of doubles, and taken back.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "solver/algorithm/step.hpp"
#include "solver/run/engine/kernels/kernel.hpp"
#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// Told of a round's position now and then (after each step, when tracing), with the round's own
/// operations. Returns false to stop the round.
using Reporter = std::function<bool(const Position&)>;

class Leg {
 public:
  /// Does the plan's work up to the first step.
  explicit Leg(Plan plan);

  /// The operations so far, which do not include steps on a lane.
  std::uint64_t operations() const { return round_.ledger.total(); }

  /// Whether doubles, rounded to the plan's bits if it lowers the steps, can take the next step.
  bool suits_lanes() const;
  /// The state, in the order of Homotopy::for_each_number.
  std::vector<double> to_doubles();
  /// Takes back the state after `steps` steps on a lane, and charges them. A state that doubles
  /// have broken is ignored, so that MPFR starts the path again.
  void take_back(const std::vector<double>& numbers, const LaneStatus& status, std::uint64_t steps);

  /// Takes the remaining steps on MPFR.
  void finish(const Reporter& report);
  void stop() { end(End::stopped); }
  Round result() &&;

 private:
  bool is_safe() const;
  void end(End how);
  void guarded(long bits, const std::function<void()>& work);
  void settle(bool regular, bool allowed, bool running);
  void note_mu2(const bss::Float& mu2);
  void measure_decay();

  Plan plan_;
  Round round_;
  std::optional<Homotopy<bss::Mpfr>> state_;
  bss::Float max_mu2_;
  bool running_ = true;
  bool on_doubles_ = false;  // the last step was
};

}  // namespace smale17::detail
