#include "solver/run/engine/plan.hpp"

#include <algorithm>
#include <cmath>

#include "solver/algorithm/adaptive.hpp"

namespace smale17::detail {
namespace {

/// log₂ of the most that μ² may reach. DBP's check keeps μ² below Q.
double log_range(const Plan& plan) {
  if (!plan.is_dbp()) return 2 * static_cast<double>(plan.mu_bits);
  if (const auto bits = plan.log2_Q()) return static_cast<double>(*bits);
  return std::ldexp(std::log2(plan.problem->shape().N()), static_cast<int>(plan.number));
}

double step_need(const Plan& plan) {
  return std::max({log_range(plan) + 64, 100.0, static_cast<double>(plan.depth)});
}

}  // namespace

long fill_limbs(double bits) { return (static_cast<long>(bits) / 64 + 1) * 64 - 1; }

std::vector<long> Balance::shifts(const Shape& shape) const {
  std::vector<long> all;
  all.reserve(shape.N());
  for (std::size_t i = 0; i < shape.n(); ++i) {
    all.push_back(equations[i] + shape.degree(i) * variables[0]);
    for (std::size_t m = 1; m < shape.size(i); ++m) {
      const auto& node = shape.monomials()[m];
      all.push_back(all[shape.offset(i) + node.parent] + variables[node.variable] - variables[0]);
    }
  }
  return all;
}

std::optional<long> Plan::log2_Q() const {
  return detail::log2_Q(options().schedule, number, problem->shape(), options().bits);
}

Integer Plan::Q() const {
  if (!is_dbp()) return 0;
  if (const auto bits = log2_Q()) return Integer(1) << *bits;
  return pow(Integer(problem->shape().N()), 1U << number);
}

long Plan::usual_start_bits() const {
  // The noise keeps 100 good bits. It is a ratio of two coordinates, which have at most 2D + 10
  // roundings between them. The start pair must be as fine as the steps, after sums of N terms and
  // after the two bits a degree that cancel when its rotation is substituted.
  const Shape& shape = problem->shape();
  const bool exact_start = options().algorithm > Algorithm::bp;
  const double need =
      std::max(log_range(*this) + 100 + std::log2(2 * shape.D() + 10),
               step_need(*this) + (exact_start ? 0 : std::log2(shape.N()) + 2 * shape.D()));
  return fill_limbs(need);
}

long Plan::usual_step_bits() const { return fill_limbs(step_need(*this)); }

long Plan::start_bits() const {
  return problem->magnify * std::max(usual_start_bits(), problem->least_bits);
}

long Plan::step_bits() const { return problem->magnify > 1 ? start_bits() : usual_step_bits(); }

long Plan::tolerance_bits() const {
  return (lowers_steps() ? options().bits : depth) / 2 + kToleranceBits - kDoubleBits / 2;
}

bool Plan::lowers(bss::Phase phase) const {
  const auto& phases = options().phases;
  return options().bits > 0 &&
         (phases.empty() || std::find(phases.begin(), phases.end(), phase) != phases.end());
}

bool Plan::lowers_steps() const {
  return lowers(phase::path) || lowers(phase::evaluate) || lowers(phase::newton) ||
         lowers(phase::condition);
}

}  // namespace smale17::detail
