// What of a ledger a study counts.
#pragma once

#include <gmpxx.h>

#include <initializer_list>

#include "bss/core/ledger.hpp"

namespace bss {

/// A weighted sum. Its names are add, mul, div, sqrt, compare, total, flops, nonscalar, depth and
/// those of the oracles. The name "error" stands alone, for that of a run's results.
struct Measure {
  Measure() = default;
  Measure(const char* name) : weights{{name, 1}} {}
  Measure(const std::string& name) : weights{{name, 1}} {}
  Measure(std::initializer_list<std::pair<const std::string, double>> weights) : weights(weights) {}

  /// Throws std::invalid_argument for a name or a weight that has no meaning.
  mpq_class of(const Ledger& ledger) const;
  bool is_error() const { return weights.size() == 1 && weights.contains("error"); }
  /// Such as "operations" or "add + 4*div in phase lu".
  std::string name() const;

  std::map<std::string, double> weights{{"total", 1}};
  std::optional<std::string> phase;  ///< By default, all.
};

}  // namespace bss
