// From observations to a row of the audit's table.
#pragma once

#include "solver/study/audit/claims.hpp"

namespace smale17::detail {

using bss::detail::kCoarsestError, bss::detail::MeanClaim;

/// Values that should be independent and uniform in [0,1].
class Uniformity {
 public:
  void add(double u) {
    const auto size = static_cast<double>(bins_.size());
    ++bins_[static_cast<std::size_t>(std::clamp(u * size, 0.0, size - 1))];
    ++count_;
  }

  std::uint64_t count() const { return count_; }

  /// Kolmogorov's distance from the uniform law, on a grid.
  double distance() const {
    double largest = 0;
    std::uint64_t below = 0;
    for (std::size_t k = 0; k < bins_.size(); ++k) {
      below += bins_[k];
      largest = std::max(largest,
                         std::abs(static_cast<double>(below) / static_cast<double>(count_) -
                                  static_cast<double>(k + 1) / static_cast<double>(bins_.size())));
    }
    return largest;
  }

  /// What that distance exceeds with probability at most kFalseAlarm (Dvoretzky–Kiefer–Wolfowitz).
  double margin() const {
    return std::sqrt(std::log(2 / kFalseAlarm) / (2 * static_cast<double>(count_)));
  }

 private:
  std::array<std::uint64_t, 256> bins_{};
  std::uint64_t count_ = 0;
};

/// The observations for one claim on one shape.
class Dossier {
 public:
  void add(Trial trial, std::uint64_t index, const std::vector<double>& values) {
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

  /// `samples` were drawn. A mean with some of them missing cannot hold, since those are the large
  /// ones.
  Finding judge(Trial trial, double bound, std::uint64_t samples) const {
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
      const MeanClaim claim = trial == Trial::mean_equal   ? MeanClaim::equal
                              : trial == Trial::wild_below ? MeanClaim::wild_below
                                                           : MeanClaim::below;
      finding = trial == Trial::probability
                    ? bss::detail::interval_at_most(
                          static_cast<double>(hits_) / static_cast<double>(samples_),
                          proportion_interval(hits_, samples_, kFalseAlarm), bound)
                    : judge_mean(mean_, claim, bound);
      // Missing samples could only raise the mean.
      const bool too_high =
          finding.verdict == Verdict::violated && finding.measured > finding.bound;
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

  double mean() const { return mean_.mean(); }

 private:
  std::uint64_t samples_ = 0, hits_ = 0, worst_ = 0;
  double largest_ = -std::numeric_limits<double>::infinity();
  Mean mean_;
  Uniformity uniformity_;
};

}  // namespace smale17::detail
