// One pass through the loop of HC or HC′. It does not branch on data, so its cost depends on the
// shape and the rule alone, and lanes can take it in lockstep.
#pragma once

#include "solver/algorithm/newton.hpp"
#include "solver/algorithm/path.hpp"

namespace smale17 {

/// All that a continuation carries from one step to the next.
template <bss::Arithmetic A>
struct Homotopy {
  Path<A> path;
  Real<A> step_scale;  ///< τ μ² for the paper's rule, τ χ₁χ₂ for the condition tracker.
  Real<A> mu2_limit;   ///< Of HC′.

  Vector<A> z;
  Real<A> t, mu2, tau;  ///< At z.
  Real<A> next;         ///< Where the next step goes.
  Test<A> regular;      ///< μ is finite.
  Test<A> allowed;      ///< And within the limit.
  Test<A> running;      ///< And a step remains.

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

template <bss::Arithmetic A>
class Stepper {
 public:
  /// Keeps a reference to `shape`.
  Stepper(const Shape& shape, Rule rule, const detail::StepParts<A>& parts = {})
      : rule_(rule), newton_(shape, rule.model, parts), h_(shape.N()) {}

  /// The lines before the loop.
  void begin(Homotopy<A>& state) {
    const bss::ScopeOf<A> scope(phase::path);
    state.regular = newton_.condition_squared(state.path.g, state.z, state.mu2);
    plan(state, state.path.e);
  }

  void step(Homotopy<A>& state) {
    const bss::ScopeOf<A> scope(phase::path);
    state.t = state.next;
    const Complex<A> angle = state.path.direction(state.t, rule_.model);
    state.path.combine(angle.re, angle.im, h_);
    state.regular = newton_.iterate(h_, state.z);
    state.regular = state.regular & newton_.condition_squared(h_, state.z, state.mu2);
    if (rule_.tracker == Tracker::condition) state.path.combine(-angle.im, angle.re, h_);
    plan(state, h_);
  }

 private:
  /// Sets the next parameter and the loop's condition. Only the condition tracker reads `tangent`.
  void plan(Homotopy<A>& state, const Vector<A>& tangent) {
    const Real<A> one = 1;
    if (rule_.tracker == Tracker::paper) {
      state.tau = state.step_scale / state.mu2;
      state.next = state.path.advance(state.t, state.tau, rule_.model);
      state.running = state.next < one;
    } else {  // whose last step lands on the target
      state.tau = state.step_scale / sqrt(newton_.chi_squared(tangent, state.z));
      const Real<A> next = state.path.advance(state.t, state.tau, rule_.model);
      state.next = select(next < one, next, one);
      state.running = state.t < one;
    }
    state.allowed = state.regular;
    if (rule_.checked) {
      const bss::ScopeOf<A> scope(phase::condition);
      state.allowed = state.allowed & (state.mu2 <= state.mu2_limit);
    }
    state.running = state.running & state.allowed;
  }

  Rule rule_;
  Newton<A> newton_;
  Vector<A> h_;
};

}  // namespace smale17
