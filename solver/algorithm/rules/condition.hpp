// Beltrán and Leykin's rule, which follows the condition metric: τ = 0.04804448/(D^{3/2} χ₁χ₂).
#pragma once

#include "solver/algorithm/rules/step_rule.hpp"

namespace smale17::detail {

template <>
struct StepRule<Tracker::condition> : ArcRule {
  static double mean_steps(const Shape& shape) {  // 26 is a fit
    return 26 * static_cast<double>(shape.n()) * std::pow(shape.D(), 1.5) * std::sqrt(shape.N());
  }
  static constexpr RuleTraits traits{.name = "condition", .proved = true, .mean_steps = mean_steps};
  static constexpr bool needs_tangent = true, lands = true;

  template <bss::Scalar A>
  static Real<A> scale(const Real<A>& D_3_2) {
    return Real<A>(4804448) / (100000000 * D_3_2);
  }

  template <bss::Arithmetic A>
  static Real<A> angle(const Homotopy<A>& at, Newton<A>& newton, const Vector<A>& tangent) {
    return at.step_scale / square_root(newton.chi_squared(tangent, at.z));
  }
};

}  // namespace smale17::detail
