// The arc from g to f: the geodesic in the ideal model, the normalised chord in the bss model.
#pragma once

#include <cstddef>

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

}  // namespace smale17
