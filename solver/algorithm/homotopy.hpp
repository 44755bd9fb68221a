// Algorithms 1 and 2: HC and HC′.
#pragma once

#include "solver/algorithm/machine.hpp"
#include "solver/algorithm/step.hpp"

namespace smale17 {

/// Weyl coordinates to the step form that Newton takes.
template <bss::Scalar A>
Vector<A> step_form(const Machine<A>& machine, Vector<A> f) {
  const Shape& shape = machine.shape;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    for (std::size_t k = shape.offset(i); k < shape.offset(i + 1); ++k) {
      f[k] = machine.weights[k] / machine.root_degrees[i] * f[k];
    }
  }
  return f;
}

/// A continuation from (g, z) to f, both on the sphere in Weyl coordinates, before `begin`.
template <bss::Scalar A>
Homotopy<A> homotopy(const Machine<A>& machine, const Vector<A>& f, const Vector<A>& g,
                     const Vector<A>& z, Tracker tracker) {
  const bss::ScopeOf<A> scope(phase::path);
  const bss::IgnoreRange ieee;
  Homotopy<A> state;
  Path<A>& path = state.path;
  path.c = real_inner_product(f, g);
  state.z = z;
  state.adaptive = detail::traits_of(tracker).adaptive;
  detail::dispatch<Tracker, detail::StepRule>(
      tracker, [&](auto rule) { state.step_scale = decltype(rule)::scale(machine.D_3_2); });
  path.g = step_form(machine, g);
  if (state.adaptive) {
    path.f = step_form(machine, f);
    return state;
  }
  Vector<A> e(f.size());
  for (std::size_t k = 0; k < e.size(); ++k) e[k] = f[k] - path.c * g[k];
  path.s = root_of_squares(norm_squared(e));  // √(1−c²) would lose half the digits of a small s
  if (path.s > 0) {
    for (Complex<A>& entry : e) entry = entry / path.s;
  } else {
    path.c = 1;  // f = ±g, which have the same roots
  }
  if (machine.model == Model::ideal) path.alpha = bss::oracle::arg(Complex<A>{path.c, path.s});
  path.e = step_form(machine, std::move(e));
  return state;
}

/// The check D^{3/2} μ² ρ ≤ 1/151 of HC′, as a limit on μ².
template <bss::Scalar A>
Real<A> precision_limit(const Machine<A>& machine, const Real<A>& rho) {
  const bss::ScopeOf<A> scope(phase::condition);
  return 1 / (151 * machine.D_3_2 * rho);
}

template <bss::Scalar A>
struct Outcome {
  /// Nothing if the check failed, μ was infinite or the budget ran out.
  std::optional<Vector<A>> z;
  std::uint64_t steps = 0;
};

inline constexpr std::uint64_t kDefaultStepBudget = 1000000000;

/// The loop of HC, or of HC′ if `rule.checked`.
template <bss::Scalar A>
Outcome<A> track(const Machine<A>& machine, Homotopy<A> state, Rule rule, std::uint64_t max_steps) {
  const bss::IgnoreRange ieee;  // a coordinate that tends to 0 may underflow, and does no harm
  Stepper<A> stepper(machine.shape, rule, machine.parts.step());
  stepper.begin(state);
  bool running = true;
  const std::uint64_t steps = detail::follow(stepper, state, [&](std::uint64_t taken) {
    running = static_cast<bool>(state.running);
    return running && taken < max_steps;
  });
  if (!running && static_cast<bool>(state.allowed)) return {std::move(state.z), steps};
  return {std::nullopt, steps};
}

/// HC(f, g, z), for z of norm 1.
template <bss::Scalar A>
Outcome<A> hc(const Machine<A>& machine, const Vector<A>& f, const Vector<A>& g, const Vector<A>& z,
              Tracker tracker = Tracker::paper, std::uint64_t max_steps = kDefaultStepBudget) {
  return track(machine, homotopy(machine, f, g, z, tracker), {machine.model, tracker, false},
               max_steps);
}

/// HC′(f, g, z, ρ).
template <bss::Scalar A>
Outcome<A> hc_prime(const Machine<A>& machine, const Vector<A>& f, const Vector<A>& g,
                    const Vector<A>& z, const Real<A>& rho, Tracker tracker = Tracker::paper,
                    std::uint64_t max_steps = kDefaultStepBudget) {
  Homotopy<A> state = homotopy(machine, f, g, z, tracker);
  state.mu2_limit = precision_limit(machine, rho);
  return track(machine, std::move(state), {machine.model, tracker, true}, max_steps);
}

}  // namespace smale17
