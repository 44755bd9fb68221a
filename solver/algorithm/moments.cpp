#include <cmath>

#include "solver/algorithm/rule.hpp"

namespace smale17 {
namespace {

/// log Γ(x) for x > 0. std::lgamma writes to a global.
double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

}  // namespace

double mu_moment(const Shape& shape, double p) {
  const auto n = static_cast<double>(shape.n());
  const auto N = static_cast<double>(shape.N());
  double sum = 0;
  for (std::size_t term = 1; term <= shape.n(); ++term) {
    const auto k = static_cast<double>(term);
    const double log_binomial = log_gamma(n + 2) - log_gamma(k + 2) - log_gamma(n - k + 1);
    sum += std::exp(log_binomial + log_gamma(k + 1 - p / 2) - log_gamma(k) +
                    (p / 2 - k - 1) * std::log(n));
  }
  return std::exp(log_gamma(N) - log_gamma(N - p / 2)) * sum;
}

}  // namespace smale17
