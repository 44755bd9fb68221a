#include "solver/run/forecast.hpp"

#include <cmath>
#include <map>
#include <numbers>
#include <tuple>

#include "solver/run/instances.hpp"

namespace smale17 {
namespace {

bss::Ledger measure_step(const Shape& shape, Rule rule, const detail::StepParts<bss::Mpfr>& parts) {
  const bss::Mpfr::Precision precision(63);
  const bss::IgnoreRange ieee;  // only the count of this made-up step matters
  auto state = Homotopy<bss::Mpfr>::blank(shape);
  state.z[0].re = 1;
  state.step_scale = 1;
  Stepper<bss::Mpfr> stepper(shape, rule, parts);
  bss::Ledger cost;
  {
    const bss::Account account(cost);
    stepper.step(state);
  }
  return cost;
}

/// log Γ(x) for x > 0. std::lgamma writes to a global.
double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

}  // namespace

bss::Ledger step_cost(const Shape& shape, Rule rule, const detail::Parts<bss::Mpfr>* parts) {
  if (parts != nullptr) return measure_step(shape, rule, parts->step);
  thread_local std::map<std::tuple<std::vector<int>, Model, Tracker, bool>, bss::Ledger> known;
  const auto [entry, is_new] =
      known.try_emplace({shape.degrees(), rule.model, rule.tracker, rule.checked});
  if (is_new) entry->second = measure_step(shape, rule, {});
  return entry->second;
}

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

double bezout_number(const Shape& shape) {
  double product = 1;
  for (const int d : shape.degrees()) product *= d;
  return product;
}

double expected_steps(const Shape& shape, Tracker tracker) {
  const double D_3_2 = std::pow(shape.D(), 1.5);
  if (tracker == Tracker::paper) return 101 * D_3_2 * std::numbers::pi / 2 * mu_moment(shape, 2);
  if (tracker == Tracker::adaptive) return 10 + 2 * static_cast<double>(shape.n()) + shape.D();
  return 26 * static_cast<double>(shape.n()) * D_3_2 * std::sqrt(shape.N());  // 26 is a fit
}

double expected_operations(const Shape& shape, Rule rule) {
  return expected_steps(shape, rule.tracker) * static_cast<double>(step_cost(shape, rule).total());
}

Arithmetic choose_arithmetic(Arithmetic asked, double operations) {
  if (asked != Arithmetic::automatic) return asked;
  return operations < 2e8 ? Arithmetic::mpfr : Arithmetic::hardware;
}

}  // namespace smale17
