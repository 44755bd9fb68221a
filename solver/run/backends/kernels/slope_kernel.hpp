// A step on bss::detail::Slopes, behind an interface that hides the width of its vectors.
#pragma once

#include <cstddef>

#include "solver/algebra/shape.hpp"
#include "solver/algorithm/rule.hpp"

namespace smale17::detail {

/// A constant of a path: its exact and its rounded value lie in v ± r, and are at most σe apart.
struct Uncertain {
  double v, r, e;
};

/// A step maps m = 2n + 3 *coordinates* to the next: `next` and the parts of z.
class SlopeKernel {
 public:
  virtual ~SlopeKernel();
  /// The numbers of a Homotopy that are not variables, in its order.
  virtual void set_constants(const Uncertain* constants) = 0;
  /// If the exact state is the rounded one plus σBξ, the next exact state is the next rounded one
  /// plus σ(Dξ + θ) with |θᵢ| ≤ eᵢ. `from` and `to` are those rounded states, rounded again to
  /// doubles. Matrices are m × m by rows. False, with no claim, unless both runs surely take one
  /// branch and go on to some t < 1.
  virtual bool step(const double* from, const double* to, double sigma, const double* B, double* D,
                    double* e) = 0;
  /// After a step that was true: the exact run's new μ² and τ lie in v ± r.
  virtual Uncertain mu2() const = 0;
  virtual Uncertain tau() const = 0;
};

/// As new_kernel.
SlopeKernel* new_slope_kernel(std::size_t width, const Shape& shape, Rule rule);

template <class Lanes>
SlopeKernel* new_slope_kernel_of(const Shape& shape, Rule rule);

}  // namespace smale17::detail
