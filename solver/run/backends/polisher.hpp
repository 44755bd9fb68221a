// The machine's work after a path: back to the variables as given, and Newton's method on the
// target.
#pragma once

#include "solver/run/backends/engine.hpp"
#include "solver/run/backends/opening.hpp"

namespace smale17::detail {

/// A point of the balanced system, in the variables as given.
template <bss::Scalar A>
Vector<A> as_given(const Problem& problem, Vector<A> z) {
  if (!problem.scales_variables()) return z;
  const bss::Scope scope(phase::setup);
  for (std::size_t k = 1; k < z.size(); ++k) {
    z[k] = power_of_two<A>(problem.balance->variables[k]) * z[k];
  }
  normalise(z);
  return z;
}

template <bss::Scalar A>
class Polisher {
 public:
  /// Keeps a reference to `problem`.
  Polisher(const Problem& problem, Vector<A> z) : problem_(problem), z_(std::move(z)) {}

  /// On the bill at each call.
  Vector<A> output() const { return as_given(problem_, z_); }

  void step() {
    const Real<A> length = correct();
    const bss::Scope scope(phase::newton);
    converges_ = !last_ || static_cast<bool>(kLeastShrinkage * length < *last_);
    last_ = length;
    slow_steps_ += converges_ ? 0 : 1;
  }

  /// Whether the last correction has shrunk as they do near a regular root.
  bool converges() const { return converges_; }
  bool gives_up() const { return slow_steps_ > kMostSlowSteps; }

 private:
  static constexpr int kLeastShrinkage = 64;  // of a squared length
  static constexpr int kMostSlowSteps = 12;   // a few more than the certificate's search allows

  /// The target is loaded again, since the precision may have changed.
  Real<A> correct() {
    if constexpr (std::same_as<A, bss::Mpfr>) {
      if (problem_.terms()) return sparse_newton_step(*problem_.target, z_);
    }
    const Vector<A> f = billed_if(false, [&] {
      const Machine<A> machine(problem_.shape(), Model::ideal);
      return step_form(machine, target_of(problem_, machine));
    });
    return Corrector<A>(problem_.shape()).correct(f, z_);
  }

  const Problem& problem_;
  Vector<A> z_;
  std::optional<Real<A>> last_;
  bool converges_ = true;
  int slow_steps_ = 0;
};

}  // namespace smale17::detail
