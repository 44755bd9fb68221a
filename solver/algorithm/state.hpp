// The state of a continuation along the arc from g to f, which is the geodesic in the ideal model
// and the normalised chord in the bss model.
#pragma once

#include "bss/core/oracle.hpp"
#include "solver/algebra/vector.hpp"
#include "solver/algorithm/rule.hpp"

namespace smale17 {

/// f = c·g + s·e, for the unit tangent e at g. The system at the angle θ is cos θ·g + sin θ·e.
template <bss::Arithmetic A>
struct Path {
  Vector<A> g, e;  ///< In step form.
  Real<A> c, s;
  Real<A> alpha;  ///< arccos c, in the ideal model.
  /// In step form. An adaptive rule has it in place of e, to keep its small coefficients intact.
  Vector<A> f{};

  /// out ← a·g + b·e
  void combine(const Real<A>& a, const Real<A>& b, Vector<A>& out) const {
    for (std::size_t k = 0; k < g.size(); ++k) out[k] = a * g[k] + b * e[k];
  }

  /// out ← a·g + b·f
  void blend(const Real<A>& a, const Real<A>& b, Vector<A>& out) const {
    for (std::size_t k = 0; k < g.size(); ++k) out[k] = a * g[k] + b * f[k];
  }

  /// exp(iθ) at the parameter t.
  Complex<A> direction(const Real<A>& t, Model model) const {
    if (model == Model::ideal) return bss::oracle::cis(t * alpha);
    const Complex<A> chord{1 - t * (1 - c), t * s};
    return chord / square_root(abs_squared(chord));
  }

  /// The parameter one turn of τ after t (of arctan τ on the chord), or 1 if the path has no such.
  Real<A> advance(const Real<A>& t, const Real<A>& tau, Model model) const {
    const Real<A> one = 1;
    Real<A> turn = tau;
    Real<A> speed = alpha;
    if (model != Model::ideal) {
      const Real<A> gap = one - c;
      const Real<A> twice = t + t;
      turn = tau * (one - twice * (one - t) * gap);
      speed = s - tau * gap * (twice - one);
    }
    const Test<A> ahead = speed > 0;
    return select(ahead, t + turn / select(ahead, speed, one), one);
  }
};

/// All that a continuation carries from one step to the next.
template <bss::Arithmetic A>
struct Homotopy {
  Path<A> path;
  /// The step rule's constant. That of the adaptive one is its squared tolerance.
  Real<A> step_scale;
  Real<A> mu2_limit;  ///< Of HC′.

  Vector<A> z;
  Real<A> t, mu2, tau;  ///< At z.
  Real<A> next;         ///< Where the next step goes.
  Test<A> regular;      ///< μ is finite, and an adaptive path has not stalled.
  Test<A> allowed;      ///< And within the limit.
  Test<A> running;      ///< And a step remains.

  /// An adaptive rule has `remaining` and `path.f`, and no `next` or `path.e`.
  bool adaptive = false;
  Real<A> remaining{};  ///< 1 − t, kept apart from t so that both ends are resolved.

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
    for (Real<A>* x : {&t, adaptive ? &remaining : &next, &mu2, &tau}) visit(*x);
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
    for_each_part(adaptive ? path.f : path.e, visit);
  }

  /// The variables and then the constants, to move the state to another arithmetic.
  void for_each_number(auto visit) {
    for_each_variable(visit);
    for_each_constant(visit);
  }

  /// Zeros, with room for a shape.
  static Homotopy blank(const Shape& shape, Tracker tracker = Tracker::paper) {
    Homotopy state;
    state.adaptive = detail::traits_of(tracker).adaptive;
    state.path.g = state.path.e = state.path.f = Vector<A>(shape.N());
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
