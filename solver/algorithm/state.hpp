#pragma once

#include "solver/algebra/shape.hpp"
#include "solver/algorithm/path.hpp"

namespace smale17 {

/// All that a continuation carries from one step to the next.
template <bss::Arithmetic A>
struct Homotopy {
  Path<A> path;
  /// τ μ² for the paper's rule, τ χ₁χ₂ for the condition tracker, the squared tolerance for the
  /// adaptive one.
  Real<A> step_scale;
  Real<A> mu2_limit;  ///< Of HC′.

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

  /// Those of them that a step of a proved rule starts from.
  void for_each_coordinate(auto visit) {
    visit(next);
    for_each_part(z, visit);
  }

  /// The numbers that a step leaves alone.
  void for_each_constant(auto visit) {
    for (Real<A>* x : {&step_scale, &mu2_limit, &path.c, &path.s, &path.alpha}) visit(*x);
    for_each_part(path.g, visit);
    for_each_part(path.e, visit);
  }

  /// The variables and then the constants, to move the state to another arithmetic.
  void for_each_number(auto visit) {
    for_each_variable(visit);
    for_each_constant(visit);
  }

  /// Zeros, with room for a shape.
  static Homotopy blank(const Shape& shape) {
    Homotopy state;
    state.path.g = state.path.e = Vector<A>(shape.N());
    state.z.resize(shape.n() + 1);
    return state;
  }
};

namespace detail {

/// Sets each number of `to`, which has the same shape, to `map` of that register of `from`.
template <bss::Arithmetic A, bss::Arithmetic B>
void convert(Homotopy<A>& from, Homotopy<B>& to, auto map) {
  std::vector<const Real<A>*> numbers;
  from.for_each_number([&](const Real<A>& x) { numbers.push_back(&x); });
  auto number = numbers.begin();
  to.for_each_number([&](Real<B>& x) { x = bss::load<B>(map(read_out(**number++))); });
}

}  // namespace detail
}  // namespace smale17
