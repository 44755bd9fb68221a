// A plan in progress on MPFR. Its steps can be lent to a lane, and taken back.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "solver/run/engine/quick_opening.hpp"

namespace smale17::detail {

class Leg {
 public:
  /// Does the plan's work up to the first step.
  Leg(Plan asked, QuickOpener& opener);

  const Course& course() const { return course_; }

  /// The cheapest lane that can take the next step, if any.
  std::optional<Format> lane_format() const;
  /// The state, in the order of Homotopy::for_each_number.
  std::vector<double> lend(Format format);
  /// Takes back the state after `steps` steps on a lane, and charges them. A state that the lane
  /// has broken is ignored, so that MPFR takes those steps again.
  void take_back(Format format, const std::vector<double>& numbers, const LaneStatus& status,
                 std::uint64_t steps);

  /// Takes the remaining steps on MPFR.
  void finish(const Reporter& report);
  void stop() { course_.end(End::stopped); }
  Round result() &&;

 private:
  /// With the usual bits, or with as many as it takes to see any of the noise.
  void open_on_mpfr();
  void open_with(long bits);
  /// After a quick start, gets MPFR's own numbers, off the bill.
  void complete();
  void set_variables(Format format, const std::vector<double>& numbers);
  void guarded(long bits, const std::function<void()>& work);

  Course course_;
  std::optional<Homotopy<bss::Mpfr>> state_;
  bool quick_ = false;  // state_ has no constants, and its variables are doubles
  std::vector<double> quick_numbers_;
  std::optional<Format> last_;  // of the last step, unless that was on MPFR
  bool broken_ = false;
};

}  // namespace smale17::detail
