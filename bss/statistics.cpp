#include "bss/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

#include "bss/arithmetic/double.hpp"

namespace bss::detail {
namespace {

/// What Student's |t| exceeds with probability `alpha`.
double critical_t(double freedom, double alpha) {
  return boost::math::quantile(boost::math::students_t(freedom), 1 - alpha / 2);
}

double nearest(const mpq_class& q) { return IeeeDouble::from_rational(q.get_mpq_t()); }

mpq_class whole(std::uint64_t k) { return static_cast<unsigned long>(k); }

std::vector<double> centred(std::vector<double> v) {
  const double mean = std::accumulate(v.begin(), v.end(), 0.0) / static_cast<double>(v.size());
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

double Mean::mean() const { return count() == 0 ? NAN : nearest(sum() / whole(count())); }

double Mean::variance() const {
  if (count() < 2) return NAN;
  return nearest((squares_ - sum() * sum() / whole(count())) / whole(count() - 1));
}

double Mean::standard_error() const { return std::sqrt(variance() / static_cast<double>(count())); }

std::optional<Interval> Mean::interval() const {
  Interval hull{HUGE_VAL, -HUGE_VAL};
  for (const Group& group : groups_) {
    if (group.count < 5) return std::nullopt;
    const auto mean = nearest(group.sum / whole(group.count));
    hull = {std::min(hull.low, mean), std::max(hull.high, mean)};
  }
  return hull;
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

std::optional<Fit> fit_line(const std::vector<double>& x, const std::vector<double>& y,
                            bool through_origin) {
  const auto size = static_cast<double>(x.size());
  const auto centre = [&](const std::vector<double>& v) {
    return through_origin ? 0 : std::accumulate(v.begin(), v.end(), 0.0) / size;
  };
  const double x0 = centre(x);
  const double y0 = centre(y);
  double xx = 0;
  double xy = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    xx += (x[k] - x0) * (x[k] - x0);
    xy += (x[k] - x0) * (y[k] - y0);
  }
  if (!(xx > 1e-12)) return std::nullopt;
  Fit fit{xy / xx, y0 - xy / xx * x0, std::nullopt};
  const double freedom = size - (through_origin ? 1 : 2);
  if (freedom < 1) return fit;
  double residual = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    residual += std::pow(y[k] - fit.intercept - fit.slope * x[k], 2);
  }
  const double half = critical_t(freedom, 0.05) * std::sqrt(residual / freedom / xx);
  fit.interval = {fit.slope - half, fit.slope + half};
  return fit;
}

std::optional<PlaneFit> fit_plane(const std::vector<double>& x, const std::vector<double>& z,
                                  const std::vector<double>& y) {
  if (y.size() < 4) return std::nullopt;
  const std::vector<double> u = centred(x), v = centred(z), w = centred(y);
  const double uu = dot(u, u), uv = dot(u, v), vv = dot(v, v);
  const double determinant = uu * vv - uv * uv;
  if (!(determinant > 1e-9 * (1 + uu * vv))) return std::nullopt;
  const double a = (vv * dot(u, w) - uv * dot(v, w)) / determinant;
  const double b = (uu * dot(v, w) - uv * dot(u, w)) / determinant;
  double residual = 0;
  for (std::size_t k = 0; k < y.size(); ++k) residual += std::pow(w[k] - a * u[k] - b * v[k], 2);
  const auto freedom = static_cast<double>(y.size() - 3);
  const double scale = critical_t(freedom, 0.05) * std::sqrt(residual / freedom / determinant);
  const auto around = [](double slope, double half) {
    return Interval{slope - half, slope + half};
  };
  return PlaneFit{(y[0] - w[0]) - a * (x[0] - u[0]) - b * (z[0] - v[0]),
                  {a, b},
                  {around(a, scale * std::sqrt(vv)), around(b, scale * std::sqrt(uu))}};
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
  }
  return fits;
}

}  // namespace bss::detail
