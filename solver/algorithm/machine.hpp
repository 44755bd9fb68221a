// The machine for a shape: the parts that it runs, which may be one's own, and its constants.
#pragma once

#include "bss/core/sort.hpp"
#include "solver/algebra/weyl.hpp"
#include "solver/algorithm/circle.hpp"
#include "solver/algorithm/newton.hpp"

namespace smale17 {

template <bss::Scalar A>
struct Machine;

template <bss::Scalar A>
struct StartPair {
  Vector<A> g;    ///< In Weyl coordinates.
  Vector<A> eta;  ///< A root of g, of norm 1.
};

/// A part that is left alone is the paper's. All run on the counted machine, from any thread.
template <bss::Scalar A>
struct Variant {
  /// Records carry it, and are merged only with those of the same name.
  std::string name;
  /// The angle τ > 0 of the next step.
  std::function<Real<A>(const StepAt<A>&)> step_rule;
  /// A system and a root of it, x₀ first. Both are then brought to norm 1, on the bill.
  std::function<StartPair<A>(const Machine<A>&)> start;

  // The lesser parts.
  std::vector<Real<A>> (*weights)(const Shape&) = weyl_weights<A>;
  Vector<A> (*taylor)(std::size_t) = taylor_coefficients<A>;
  void (*sort)(std::vector<Real<A>>&) = bss::sort<A>;
  decltype(&detail::value_and_jacobian<A>) evaluate = detail::value_and_jacobian<A>;
  Real<A> (*norm_bound)(const Tridiagonal<A>&) = kahan_bound<A>;

  /// They point into this variant.
  detail::StepParts<A> step() const {
    return {evaluate, norm_bound, step_rule ? &step_rule : nullptr};
  }
};

/// The constants of a shape. Building them is counted, as "setup".
template <bss::Scalar A>
struct Machine {
  Machine(const Shape& shape, Model model, const Variant<A>& parts = {})
      : shape(shape), model(model), parts(parts) {
    if (model == Model::plain && !(std::same_as<A, bss::Mpfr> && PlainRoots::active())) {
      throw InputError("the plain model needs MPFR, and a PlainRoots that sets its accuracy");
    }
    const bss::ScopeOf<A> scope(phase::setup);
    const bss::IgnoreRange ieee;
    weights = parts.weights(shape);
    for (const int d : shape.degrees()) root_degrees.push_back(square_root(Real<A>(d)));
    D_3_2 = shape.D() * square_root(Real<A>(shape.D()));
    if (model != Model::ideal) taylor = parts.taylor(taylor_degree<A>(shape.N()));
  }

  /// The input as a point of the sphere.
  Vector<A> input(const System& system, Scaling scaling = Scaling::given) const {
    const bss::ScopeOf<A> scope(phase::setup);
    const bss::IgnoreRange ieee;
    return on_sphere(system, weights, scaling);
  }

  Shape shape;
  Model model;
  Variant<A> parts;
  std::vector<Real<A>> weights;
  std::vector<Real<A>> root_degrees;  ///< √dᵢ
  Real<A> D_3_2;                      ///< D^{3/2}
  Vector<A> taylor;
  /// If set, called often while a start pair is built. It may throw to end the work.
  std::function<void()> poll;
  /// For a variant's start that wants randomness. It follows the run's seed and index.
  std::uint64_t seed = 0;
};

/// For Options::variant, from an object with a `name`, and a `step_rule(at)` or a `start(machine)`
/// or both.
template <class Own>
std::shared_ptr<const Variant<bss::Mpfr>> variant_of(Own own) {
  using A = bss::Mpfr;
  constexpr bool has_rule = requires(const Own& o, const StepAt<A>& at) { o.step_rule(at); };
  constexpr bool has_start = requires(const Own& o, const Machine<A>& m) { o.start(m); };
  static_assert(has_rule || has_start, "a variant needs a const step_rule(at) or start(machine)");
  auto variant = std::make_shared<Variant<A>>();
  variant->name = own.name;
  if constexpr (has_rule)
    variant->step_rule = [own](const StepAt<A>& at) { return own.step_rule(at); };
  if constexpr (has_start) variant->start = [own](const Machine<A>& m) { return own.start(m); };
  return variant;
}

}  // namespace smale17
