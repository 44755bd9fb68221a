// One pass through the loop of HC or HC′. It does not branch on data, so its cost depends on the
// shape and the rule alone, and lanes can take it in lockstep.
#pragma once

#include <optional>

#include "solver/algorithm/adaptive.hpp"
#include "solver/algorithm/newton.hpp"
#include "solver/algorithm/state.hpp"

namespace smale17 {

namespace detail {

/// The step of the two rules that are proved to stay on their path.
template <bss::Arithmetic A>
class CertifiedStepper {
 public:
  /// Keeps a reference to `shape`.
  CertifiedStepper(const Shape& shape, Rule rule, const StepParts<A>& parts = {})
      : rule_(rule), newton_(shape, rule.model, parts), h_(shape.N()) {}

  /// The lines before the loop.
  void begin(Homotopy<A>& state) {
    const bss::ScopeOf<A> scope(phase::path);
    state.regular = newton_.condition_squared(state.path.g, state.z, state.mu2);
    plan(state, state.path.e);
  }

  void step(Homotopy<A>& state) {
    step(state, [] {});
  }

  /// Calls `moved` once z has its new value.
  void step(Homotopy<A>& state, auto moved) {
    const bss::ScopeOf<A> scope(phase::path);
    state.t = state.next;
    const Complex<A> angle = state.path.direction(state.t, rule_.model);
    state.path.combine(angle.re, angle.im, h_);
    state.regular = newton_.iterate(h_, state.z);
    moved();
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
      state.decide(rule_, state.next < one);
    } else {  // whose last step lands on the target
      state.tau = state.step_scale / sqrt(newton_.chi_squared(tangent, state.z));
      const Real<A> next = state.path.advance(state.t, state.tau, rule_.model);
      state.next = select(next < one, next, one);
      state.decide(rule_, state.t < one);
    }
  }

  Rule rule_;
  Newton<A> newton_;
  Vector<A> h_;
};

}  // namespace detail

/// The step of any rule.
template <bss::Arithmetic A>
class Stepper {
 public:
  /// Keeps a reference to `shape`.
  Stepper(const Shape& shape, Rule rule, const detail::StepParts<A>& parts = {}) {
    if (rule.tracker == Tracker::adaptive) {
      adaptive_.emplace(shape, rule, parts);
    } else {
      certified_.emplace(shape, rule, parts);
    }
  }

  /// The lines before the loop.
  void begin(Homotopy<A>& state) {
    certified_ ? certified_->begin(state) : adaptive_->begin(state);
  }
  void step(Homotopy<A>& state) { certified_ ? certified_->step(state) : adaptive_->step(state); }

 private:
  std::optional<detail::CertifiedStepper<A>> certified_;
  std::optional<detail::AdaptiveStepper<A>> adaptive_;
};

}  // namespace smale17
