// Which methods a run tries, and in which order.
#pragma once

#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// When `auto` turns from the proved step rules to total-degree paths and the adaptive tracker.
enum class Turn {
  never,  ///< The options name the method, or the machine is under study.
  last,   ///< They name the arithmetic, so the search by bp runs to its end first.
  soon
};
Turn turn_of(const Problem& asked);

/// One run at the problem's precision, with its certificate. Its choices may still be automatic.
Result attempt(const Problem& asked, Turn turn);

}  // namespace smale17::detail
