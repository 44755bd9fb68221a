// From observations to a row of the audit's table.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "bss/instruments/verdict.hpp"
#include "solver/study/audit/claims.hpp"
#include "solver/study/statistics.hpp"

namespace smale17::detail {

using bss::Verdict, bss::detail::Finding, bss::detail::at_most;

/// The finding on a claim about every run or about a law, with which samples can only agree.
inline Finding without_proof(Finding finding) {
  if (finding.verdict == Verdict::holds) finding.verdict = Verdict::consistent;
  return finding;
}

/// The observations for one claim on one shape.
class Dossier {
 public:
  void add(Trial trial, std::uint64_t index, const std::vector<double>& values);
  /// `samples` were drawn. A mean with some of them missing cannot hold, since those are the large
  /// ones.
  Finding judge(Trial trial, double bound, std::uint64_t samples) const;
  double mean() const { return mean_.mean(); }

 private:
  std::uint64_t samples_ = 0, hits_ = 0, worst_ = 0;
  double largest_ = -std::numeric_limits<double>::infinity();
  Mean mean_;
  Uniformity uniformity_;
};

}  // namespace smale17::detail
