// Q* = 453 D^{3/2} √N M², the least Q with which a path whose largest μ is M passes DBP's check.
#pragma once

#include <cstdint>

#include "solver/run/result.hpp"
#include "solver/study/json.hpp"
#include "solver/study/statistics.hpp"

namespace smale17::detail {

double log2_q_star(const Shape& shape, double max_mu);

/// The "max_mu" of a record: M of the run's last round, or null if that is infinite or unknown. It
/// has six digits, on which all arithmetics agree.
Json max_mu_of(const Result& run);

/// The law of log₂ Q* over samples, to a hundredth of a bit.
class QStarLaw {
 public:
  /// A record with no "max_mu" is left out. A path that has not `finished` counts as infinite.
  void add(const Json& record, bool finished);
  /// Adds "log2_q_star" and "log2_q_star_ci95" to an entry of "shapes".
  void summarise(const Shape& shape, Json& entry) const;

 private:
  Histogram hundredths_;  // of log₂ M²
  std::uint64_t samples_ = 0;
};

}  // namespace smale17::detail
