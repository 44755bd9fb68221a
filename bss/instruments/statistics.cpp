#include "bss/instruments/statistics.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <numeric>

#include "bss/core/decimal.hpp"

namespace bss::detail {
namespace {

/// What Student's |t| exceeds with probability `alpha`.
double critical_t(double freedom, double alpha) {
  return boost::math::quantile(boost::math::students_t(freedom), 1 - alpha / 2);
}

mpq_class whole(std::uint64_t k) { return static_cast<unsigned long>(k); }

double mean_of(const std::vector<double>& v) {
  return std::accumulate(v.begin(), v.end(), 0.0) / static_cast<double>(v.size());
}

std::vector<double> centred(std::vector<double> v) {
  const double mean = mean_of(v);
  for (double& x : v) x -= mean;
  return v;
}

double dot(const std::vector<double>& u, const std::vector<double>& v) {
  return std::inner_product(u.begin(), u.end(), v.begin(), 0.0);
}

}  // namespace

void Mean::add(std::uint64_t index, double x) {
  const mpq_class exact(x);
  Group& group = groups_[index % groups_.size()];
  ++group.count;
  group.sum += exact;
  squares_ += exact * exact;
}

std::uint64_t Mean::count() const {
  std::uint64_t total = 0;
  for (const Group& group : groups_) total += group.count;
  return total;
}

mpq_class Mean::sum() const {
  mpq_class total;
  for (const Group& group : groups_) total += group.sum;
  return total;
}

double Mean::mean() const { return count() == 0 ? NAN : nearest_double(sum() / whole(count())); }

double Mean::variance() const {
  if (count() < 2) return NAN;
  return nearest_double((squares_ - sum() * sum() / whole(count())) / whole(count() - 1));
}

double Mean::standard_error() const { return std::sqrt(variance() / static_cast<double>(count())); }

std::optional<Interval> Mean::interval() const {
  Interval all{HUGE_VAL, -HUGE_VAL};
  for (const Group& group : groups_) {
    if (group.count < 5) return std::nullopt;
    const auto mean = nearest_double(group.sum / whole(group.count));
    all = hull(all, {mean, mean});
  }
  return all;
}

std::optional<Interval> Mean::student_interval(double alpha) const {
  if (count() < 2) return std::nullopt;
  const double half = critical_t(static_cast<double>(count() - 1), alpha) * standard_error();
  return Interval{mean() - half, mean() + half};
}

Interval proportion_interval(std::uint64_t hits, std::uint64_t trials, double alpha) {
  using boost::math::binomial;
  if (trials == 0) return {0, 1};
  const auto n = static_cast<double>(trials);
  const auto k = static_cast<double>(hits);
  return {binomial::find_lower_bound_on_p(n, k, alpha / 2),
          binomial::find_upper_bound_on_p(n, k, alpha / 2)};
}

Quantile sample_quantile(const Histogram& histogram, std::uint64_t samples, double level) {
  Quantile result;
  std::uint64_t below = 0;
  const auto n = static_cast<double>(samples);
  for (const auto& [value, count] : histogram) {
    below += count;
    const Interval share = proportion_interval(below, samples, 0.05);
    if (!result.low && share.high >= level) result.low = value;
    if (!result.value && static_cast<double>(below) >= level * n - 1e-9) result.value = value;
    if (!result.high && share.low >= level) result.high = value;
  }
  if (proportion_interval(0, samples, 0.05).high >= level) result.low.reset();
  return result;
}

// By Edgeworth's expansion, a skewness γ moves the quantile t of Student's statistic by
// γ(2t² + 1)/(6√n). Samples understate their law's skewness, so it is doubled.
Interval skewed_interval(const std::vector<double>& values, double alpha) {
  const auto n = static_cast<double>(values.size());
  const std::vector<double> v = centred(values);
  const double mean = values[0] - v[0];
  const double deviation = std::sqrt(dot(v, v) / (n - 1));
  double skewness = 0;
  for (const double x : v) skewness += deviation > 0 ? std::pow(x / deviation, 3) / n : 0;
  const double t = critical_t(n - 1, alpha);
  const double shift = skewness * (2 * t * t + 1) / (3 * std::sqrt(n));
  const double error = deviation / std::sqrt(n);
  return {mean - (t - std::min(shift, 0.0)) * error, mean + (t + std::max(shift, 0.0)) * error};
}

// Hill's estimate of 1/α from the largest values, for a tail like x^−α. There is no variance from
// 1/2 on, and no mean from 1 on. It is taken of the values as they are, and of their excess over
// the least, which a constant term cannot hide. That excess overstates a light tail, so it must be
// more.
bool has_heavy_tail(std::vector<double> values) {
  std::sort(values.begin(), values.end(), std::greater<>());
  const auto top = static_cast<std::size_t>(2 * std::sqrt(static_cast<double>(values.size())));
  if (values.size() < 3 * top || values[0] == values[2]) return false;  // or the largest is common
  const auto hill = [&](double origin) {
    if (!(values[top] > origin)) return origin == 0 ? 0 : HUGE_VAL;
    double sum = 0;
    for (std::size_t k = 0; k < top; ++k)
      sum += std::log((values[k] - origin) / (values[top] - origin));
    return sum / static_cast<double>(top);
  };
  return (values.back() >= 0 && hill(0) > 0.45) || hill(values.back()) > 0.55;
}

std::optional<Fit> fit_line(const std::vector<double>& x, const std::vector<double>& y,
                            bool through_origin, double least_variance) {
  const auto size = static_cast<double>(x.size());
  const double x0 = through_origin ? 0 : mean_of(x), y0 = through_origin ? 0 : mean_of(y);
  const auto u = through_origin ? x : centred(x), v = through_origin ? y : centred(y);
  const double xx = dot(u, u), xy = dot(u, v);
  if (!(xx > 1e-12)) return std::nullopt;
  Fit fit{xy / xx, y0 - xy / xx * x0, std::nullopt};
  const double freedom = size - (through_origin ? 1 : 2);
  if (freedom < 1) return fit;
  double residual = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    residual += std::pow(y[k] - fit.intercept - fit.slope * x[k], 2);
  }
  const double half =
      critical_t(freedom, 0.05) * std::sqrt(std::max(residual / freedom, least_variance) / xx);
  fit.interval = {fit.slope - half, fit.slope + half};
  return fit;
}

// A slope is that of y in what the other variables leave of its own (Frisch and Waugh).
std::vector<Fit> fit_slopes(const std::vector<std::vector<double>>& variables,
                            const std::vector<double>& y) {
  if (y.size() < variables.size() + 2) return {};
  const auto freedom = static_cast<double>(y.size() - variables.size() - 1);
  const auto remove = [](std::vector<double>& v, const std::vector<double>& u) {
    const double slope = dot(u, v) / dot(u, u);
    for (std::size_t k = 0; k < v.size(); ++k) v[k] -= slope * u[k];
    return slope;
  };
  std::vector<Fit> fits;
  double intercept = mean_of(y);
  for (std::size_t last = 0; last < variables.size(); ++last) {
    std::vector<std::vector<double>> basis;
    std::vector<double> rest = centred(y);
    double slope = 0;
    for (std::size_t k = 1; k <= variables.size(); ++k) {
      std::vector<double> v = centred(variables[(last + k) % variables.size()]);
      for (const auto& u : basis) remove(v, u);
      if (!(dot(v, v) > 1e-12)) return {};
      slope = remove(rest, basis.emplace_back(std::move(v)));
    }
    const double half = critical_t(freedom, 0.05) *
                        std::sqrt(dot(rest, rest) / freedom / dot(basis.back(), basis.back()));
    fits.push_back({slope, NAN, Interval{slope - half, slope + half}});
    intercept -= slope * mean_of(variables[last]);
  }
  for (Fit& fit : fits) fit.intercept = intercept;
  return fits;
}

}  // namespace bss::detail
