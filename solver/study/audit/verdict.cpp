#include "solver/study/audit/verdict.hpp"

#include <algorithm>
#include <cmath>

namespace smale17::detail {
namespace {

using bss::detail::kCoarsestError, bss::detail::MeanClaim;

MeanClaim claim_of(Trial trial) {
  if (trial == Trial::mean_equal) return MeanClaim::equal;
  return trial == Trial::wild_below ? MeanClaim::wild_below : MeanClaim::below;
}

}  // namespace

void Dossier::add(Trial trial, std::uint64_t index, const std::vector<double>& values) {
  ++samples_;
  for (const double x : values) {
    if (x > largest_ || (x == largest_ && index < worst_)) {
      largest_ = x;
      worst_ = index;
    }
    if (trial == Trial::uniform) {
      uniformity_.add(x);
    } else if (trial == Trial::probability) {
      hits_ += x != 0 ? 1 : 0;
    } else if (trial != Trial::every) {
      mean_.add(index, x);
    }
  }
}

Finding Dossier::judge(Trial trial, double bound, std::uint64_t samples) const {
  Finding finding;
  finding.bound = trial == Trial::mean_equal ? 1 : bound;
  if (samples_ == 0) return finding;
  if (trial == Trial::every) {
    finding = at_most(largest_, bound);
  } else if (trial == Trial::uniform) {
    const double distance = uniformity_.distance();
    const double margin = uniformity_.margin();
    finding = at_most(distance, bound + margin);
    finding.interval = {std::max(distance - margin, 0.0), distance + margin};
    if (finding.verdict == Verdict::holds && margin > kCoarsestError) {
      finding.verdict = Verdict::inconclusive;
      finding.doubt = "the samples are too few to notice a distance of 0.2";
    }
  } else {
    finding = trial == Trial::probability
                  ? bss::detail::interval_at_most(
                        static_cast<double>(hits_) / static_cast<double>(samples_),
                        proportion_interval(hits_, samples_, kFalseAlarm), bound)
                  : judge_mean(mean_, claim_of(trial), bound);
    // Missing samples could only raise the mean.
    const bool too_high = finding.verdict == Verdict::violated && finding.measured > finding.bound;
    if (samples_ < samples && !too_high) {
      finding.verdict = Verdict::inconclusive;
      finding.doubt = "some samples gave no value";
    }
  }
  if (trial == Trial::every || trial == Trial::uniform || trial == Trial::mean_equal) {
    finding = without_proof(finding);
  }
  finding.samples = samples_;
  finding.worst = worst_;
  return finding;
}

}  // namespace smale17::detail
