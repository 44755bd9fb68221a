// The paper's loop with the angle that a Variant gives.
#pragma once

#include "solver/algorithm/rules/paper.hpp"

namespace smale17::detail {

template <>
struct StepRule<Tracker::own> : ArcRule {
  static constexpr RuleTraits traits{
      .name = "own", .mean_steps = StepRule<Tracker::paper>::mean_steps, .steps_a_bit = 200};

  template <bss::Scalar A>
  static Real<A> scale(const Real<A>& D_3_2) {
    return D_3_2;
  }

  template <bss::Arithmetic A>
  static Real<A> angle(const Homotopy<A>& at, Newton<A>& newton, const Vector<A>& /*tangent*/) {
    if constexpr (std::same_as<A, bss::Mpfr>) {
      // Where μ is infinite the path ends, and `mu2` means nothing.
      if (const auto* rule = newton.parts().step_rule; rule != nullptr && at.regular.mask()) {
        Real<A> tau = (*rule)({at.mu2, at.step_scale, at.t});
        if (mpfr_sgn(read_out(tau).get()) > 0) return tau;
        throw InputError("the step rule gave an angle that is not positive");
      }
    }
    return 1;
  }
};

}  // namespace smale17::detail
