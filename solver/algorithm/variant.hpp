// The algorithm with parts of one's own.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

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
