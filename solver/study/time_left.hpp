#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>

namespace smale17::detail {

/// What the samples of one shape will still take. They begin in the order of their indices.
class TimeLeft {
 public:
  void begin(std::uint64_t index, double now) {
    if (done_ == 0 && running_.empty()) first_ = now;
    running_[index] = now;
  }
  void end(std::uint64_t index, double now) {
    longest_ = std::max(longest_, now - running_.extract(index).mapped());
    ++done_;
    --left;
  }

  /// The mean so far tells it only once many samples have ended, and only while no single one
  /// weighs much against the time spent or the time left.
  std::optional<double> at(double now) const {
    constexpr std::uint64_t kLeastSamples = 64;
    if (done_ < kLeastSamples || left <= running_.size()) return std::nullopt;
    const double spent = now - first_;
    const double seconds = spent * static_cast<double>(left) / static_cast<double>(done_);
    const double longest =
        std::max(longest_, running_.empty() ? 0 : now - running_.begin()->second);
    return 2 * longest <= std::min(spent, seconds) ? std::optional(seconds) : std::nullopt;
  }

  std::uint64_t left = 0;  ///< The samples that have not ended.

 private:
  std::map<std::uint64_t, double> running_;  // since when
  std::uint64_t done_ = 0;
  double first_ = 0, longest_ = 0;
};

}  // namespace smale17::detail
