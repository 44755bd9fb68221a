// The paper's rule: τ = 1/(101 D^{3/2} μ²).
#pragma once

#include <numbers>

#include "solver/algorithm/rules/step_rule.hpp"

namespace smale17::detail {

template <>
struct StepRule<Tracker::paper> : ArcRule {
  static double mean_steps(const Shape& shape) {
    return 101 * std::pow(shape.D(), 1.5) * std::numbers::pi / 2 * mu_moment(shape, 2);
  }
  static constexpr RuleTraits traits{
      .name = "paper", .proved = true, .mean_steps = mean_steps, .steps_a_bit = 200};

  template <bss::Scalar A>
  static Real<A> scale(const Real<A>& D_3_2) {
    return 1 / (101 * D_3_2);
  }

  template <bss::Arithmetic A>
  static Real<A> angle(const Homotopy<A>& at, Newton<A>& /*newton*/, const Vector<A>& /*tangent*/) {
    return at.step_scale / at.mu2;
  }
};

}  // namespace smale17::detail
