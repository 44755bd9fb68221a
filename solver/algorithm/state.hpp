#pragma once

#include "solver/algebra/shape.hpp"
#include "solver/algorithm/path.hpp"

namespace smale17 {

/// All that a continuation carries from one step to the next.
template <bss::Arithmetic A>
struct Homotopy {
  Path<A> path;
  /// τ μ² for the paper's rule, τ χ₁χ₂ for the condition tracker, the squared tolerance for the adaptive one.
  Real<A> step_scale;
  Real<A> mu2_limit;   ///< Of HC′.

  Vector<A> z;
  Real<A> t, mu2, tau;  ///< At z.
  Real<A> next;         ///< Where the next step goes.
  Test<A> regular;      ///< μ is finite, and an adaptive path has not stalled.
  Test<A> allowed;      ///< And within the limit.
  Test<A> running;      ///< And a step remains.

  /// 1 − t, which the adaptive tracker keeps in place of `next`.
  Real<A>& rest() { return next; }
  const Real<A>& rest() const { return next; }

  /// Sets the loop's condition, given `regular` and whether the target is still ahead.
  void decide(Rule rule, const Test<A>& ahead) {
    allowed = regular;
    if (rule.checked) {
      const bss::ScopeOf<A> scope(phase::condition);
      allowed = allowed & (mu2 <= mu2_limit);
    }
    running = ahead & allowed;
  }

  /// Visits the numbers that a step changes, in a fixed order.
  void for_each_variable(auto visit) {
    for (Real<A>* x : {&t, &next, &mu2, &tau}) visit(*x);
    for_each_part(z, visit);
  }

  /// Visits those and then the rest, to move the state to another arithmetic.
  void for_each_number(auto visit) {
    for_each_variable(visit);
    for (Real<A>* x : {&step_scale, &mu2_limit, &path.c, &path.s, &path.alpha}) visit(*x);
    for_each_part(path.g, visit);
    for_each_part(path.e, visit);
  }

  /// Zeros, with room for a shape.
  static Homotopy blank(const Shape& shape) {
    Homotopy state;
    state.path.g = state.path.e = Vector<A>(shape.N());
    state.z.resize(shape.n() + 1);
    return state;
  }
};

}  // namespace smale17
