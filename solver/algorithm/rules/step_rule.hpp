// What a step rule is. Each has a file here, and a line in all.hpp.
#pragma once

#include "solver/algorithm/newton.hpp"
#include "solver/algorithm/state.hpp"

namespace smale17::detail {

/// A rule specialises this with
/// - `traits`;
/// - `scale(D_3_2)`, a constant that is computed once and kept in `Homotopy::step_scale`;
/// - the rest of an ArcRule, unless its traits say that AdaptiveStepper takes its steps.
template <Tracker>
struct StepRule;

/// A rule that takes one Newton step at each point of the arc from g to f. It adds
/// `angle(state, newton, tangent)`, which is how far the next point is.
struct ArcRule {
  /// `angle` reads the path's unit tangent.
  static constexpr bool needs_tangent = false;
  /// The last step is onto the target. Otherwise the path ends within a step of it.
  static constexpr bool lands = false;
};

}  // namespace smale17::detail
