// What the algorithm computes once for a shape.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "bss/sort.hpp"
#include "solver/algebra/weyl.hpp"
#include "solver/algorithm/circle.hpp"
#include "solver/algorithm/newton.hpp"

namespace smale17 {
namespace detail {

/// The seams of the algorithm. Tests put faulty parts here, to see that the audit notices.
template <bss::Scalar A>
struct Parts {
  std::vector<Real<A>> (*weights)(const Shape&) = weyl_weights<A>;
  Vector<A> (*taylor)(std::size_t) = taylor_coefficients<A>;
  void (*sort)(std::vector<Real<A>>&) = bss::sort<A>;
  int step_constant = 101;
  StepParts<A> step;
};

}  // namespace detail

/// The constants of a shape. Building them is counted, as "setup".
template <bss::Scalar A>
struct Machine {
  Machine(const Shape& shape, Model model, const detail::Parts<A>& parts = {})
      : shape(shape), model(model), parts(parts) {
    const bss::ScopeOf<A> scope(phase::setup);
    const bss::IgnoreRange ieee;
    weights = parts.weights(shape);
    for (const int d : shape.degrees()) root_degrees.push_back(sqrt(Real<A>(d)));
    D_3_2 = shape.D() * sqrt(Real<A>(shape.D()));
    if (model == Model::bss) taylor = parts.taylor(taylor_degree<A>(shape.N()));
  }

  /// The input as a point of the sphere.
  Vector<A> input(const System& system, Scaling scaling = Scaling::given) const {
    const bss::ScopeOf<A> scope(phase::setup);
    const bss::IgnoreRange ieee;
    return on_sphere(system, weights, scaling);
  }

  Shape shape;
  Model model;
  detail::Parts<A> parts;
  std::vector<Real<A>> weights;
  std::vector<Real<A>> root_degrees;  ///< √dᵢ
  Real<A> D_3_2;                      ///< D^{3/2}
  Vector<A> taylor;
  /// If set, called often while a start pair is built. It may throw to end the work.
  std::function<void()> poll;
};

}  // namespace smale17
