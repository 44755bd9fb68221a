// What a start is. Each has a file here, and a line in all.hpp.
#pragma once

#include "solver/algorithm/machine.hpp"
#include "solver/algorithm/sparse_machine.hpp"

namespace smale17::detail {

/// What a start may draw on.
template <bss::Scalar A>
struct Draw {
  std::uint64_t index;      ///< Which of its pairs, from 0.
  const Vector<A>& target;  ///< On the sphere, in Weyl coordinates or as a SparseMachine has it.
  /// So many values that are uniform in [0,1), from the seed and `index`. They are input, and free.
  std::function<std::vector<Real<A>>(std::size_t)> noise;
  long least_bits;  ///< Of any phase of the run.
  Region region = Region::complex;
  long cancellation = 0;  ///< The target may be as small as 2^−this at a root of the start system.
};

/// A start specialises this with `traits`, and with `pair(machine, draw)` unless it is in rounds.
/// That gives g and η of norm 1, or nothing if this draw has no pair.
template <Algorithm>
struct Start;

}  // namespace smale17::detail
