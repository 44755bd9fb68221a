// A plan's work up to its first step, in a tenth of MPFR's time, for a path that goes on in
// doubles.
//
// The input and its floors stay on MPFR. The rest is the same templates, counted as ever, on double
// words. It gives up wherever, by an estimate of their error, those might take another branch than
// MPFR or round to another double.
#pragma once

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

/// Keeps the constants of the last shape, so each thread needs its own.
class QuickOpener {
 public:
  QuickOpener();
  ~QuickOpener();

  /// Nothing if the plan does not suit it, or it has given up.
  std::optional<QuickStart> open(const Plan& plan);

 private:
  class Constants;
  std::unique_ptr<Constants> constants_;
};

}  // namespace smale17::detail
