// The one loop that follows a path, on every arithmetic and with every step rule.
#pragma once

#include <cstdint>

namespace smale17::detail {

/// Steps for as long as `watch(steps taken)` is true, and returns how many. The watcher sees the
/// first state and each later one, and holds the loop's condition with any budget, trace or proof.
template <class Stepper, class State, class Watcher>
std::uint64_t follow(Stepper& stepper, State& state, Watcher&& watch) {
  std::uint64_t steps = 0;
  for (; watch(steps); ++steps) stepper.step(state);
  return steps;
}

}  // namespace smale17::detail
