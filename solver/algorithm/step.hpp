// One pass through the loop of HC or HC′. It does not branch on data, so its cost depends on the
// shape and the rule alone, and lanes can take it in lockstep.
#pragma once

#include "solver/algorithm/rules/all.hpp"

namespace smale17 {

namespace detail {

/// The one loop that follows a path, on every arithmetic and with every step rule.
/// Steps for as long as `watch(steps taken)` is true, and returns how many. The watcher sees the
/// first state and each later one, and holds the loop's condition with any budget, trace or proof.
template <class Stepper, class State, class Watcher>
std::uint64_t follow(Stepper& stepper, State& state, Watcher&& watch) {
  std::uint64_t steps = 0;
  for (; watch(steps); ++steps) stepper.step(state);
  return steps;
}

/// The step of every ArcRule.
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
    with_rule([&](auto rule) { plan(rule, state, state.path.e); });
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
    with_rule([&](auto rule) {
      if (decltype(rule)::needs_tangent) state.path.combine(-angle.im, angle.re, h_);
      plan(rule, state, h_);
    });
  }

 private:
  void with_rule(auto visit) const {
    dispatch<Tracker, StepRule>(rule_.tracker, [&](auto rule) {
      if constexpr (!decltype(rule)::traits.adaptive) visit(rule);
    });
  }

  /// Sets the next parameter and the loop's condition.
  template <class R>
  void plan(R /*rule*/, Homotopy<A>& state, const Vector<A>& tangent) {
    const Real<A> one = 1;
    state.tau = R::angle(state, newton_, tangent);
    state.next = state.path.advance(state.t, state.tau, rule_.model);
    if constexpr (R::lands) state.next = select(state.next < one, state.next, one);
    state.decide(rule_, (R::lands ? state.t : state.next) < one);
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
    if (detail::traits_of(rule.tracker).adaptive) {
      adaptive_.emplace(shape, rule, parts);
    } else {
      on_arc_.emplace(shape, rule, parts);
    }
  }

  /// The lines before the loop.
  void begin(Homotopy<A>& state) {
    [[maybe_unused]] const detail::MayUnderflow<A> ieee;
    on_arc_ ? on_arc_->begin(state) : adaptive_->begin(state);
  }
  void step(Homotopy<A>& state) {
    [[maybe_unused]] const detail::MayUnderflow<A> ieee;
    on_arc_ ? on_arc_->step(state) : adaptive_->step(state);
  }

 private:
  std::optional<detail::CertifiedStepper<A>> on_arc_;
  std::optional<detail::AdaptiveStepper<A>> adaptive_;
};

}  // namespace smale17
