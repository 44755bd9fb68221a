// The running statistics that only the solver's studies need. Each takes constant memory, and its
// result does not depend on the order of the samples, so threads, shards and resumed runs agree to
// the last digit.
#pragma once

#include <array>
#include <cstdint>

#include "bss/instruments/statistics.hpp"
#include "solver/algebra/system.hpp"

namespace smale17::detail {

using bss::Interval;
using bss::detail::fit_line, bss::detail::fit_plane;
using bss::detail::kFalseAlarm, bss::detail::Mean, bss::detail::proportion_interval;

/// Values that should be independent and uniform in [0,1].
class Uniformity {
 public:
  void add(double u);
  std::uint64_t count() const { return count_; }
  /// Kolmogorov's distance from the uniform law, on a grid.
  double distance() const;
  /// What that distance exceeds with probability at most kFalseAlarm (Dvoretzky–Kiefer–Wolfowitz).
  double margin() const;

 private:
  std::array<std::uint64_t, 256> bins_{};
  std::uint64_t count_ = 0;
};

using bss::Quantile;
using bss::detail::Histogram;

/// It has no value unless a sample is to be expected above it.
Quantile quantile(const Histogram& histogram, std::uint64_t samples, double level);

}  // namespace smale17::detail
