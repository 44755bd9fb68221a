#include "solver/study/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace smale17::detail {

void Uniformity::add(double u) {
  const auto size = static_cast<double>(bins_.size());
  ++bins_[static_cast<std::size_t>(std::clamp(u * size, 0.0, size - 1))];
  ++count_;
}

double Uniformity::distance() const {
  double largest = 0;
  std::uint64_t below = 0;
  for (std::size_t k = 0; k < bins_.size(); ++k) {
    below += bins_[k];
    largest =
        std::max(largest, std::abs(static_cast<double>(below) / static_cast<double>(count_) -
                                   static_cast<double>(k + 1) / static_cast<double>(bins_.size())));
  }
  return largest;
}

double Uniformity::margin() const {
  return std::sqrt(std::log(2 / kFalseAlarm) / (2 * static_cast<double>(count_)));
}

Quantile quantile(const Histogram& histogram, std::uint64_t samples, double level) {
  Quantile result = bss::detail::sample_quantile(histogram, samples, level);
  if (static_cast<double>(samples) * (1 - level) < 1 - 1e-9) result.value.reset();
  return result;
}

}  // namespace smale17::detail
