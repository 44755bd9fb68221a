// What the algorithm computes once for a shape.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "solver/algebra/error.hpp"
#include "solver/algorithm/variant.hpp"

namespace smale17 {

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

}  // namespace smale17
