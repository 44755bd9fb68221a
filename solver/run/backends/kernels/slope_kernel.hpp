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

/// How many consecutive steps a kernel takes abreast. It is the same at every width, so that the
/// enclosure is too.
inline constexpr std::size_t kStepsAbreast = 4;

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
  ///
  /// Abreast, each argument but B has kStepsAbreast of these in a row, and each step has that
  /// claim.
  virtual bool step(const double* from, const double* to, double sigma, const double* B, double* D,
                    double* e) = 0;
  /// After a call that was true: in its k-th step, the exact run's new μ² and τ lie in v ± r.
  virtual Uncertain mu2(std::size_t k) const = 0;
  virtual Uncertain tau(std::size_t k) const = 0;
};

/// As new_kernel.
SlopeKernel* new_slope_kernel(std::size_t width, const Shape& shape, Rule rule, bool abreast);

template <class Lanes>
SlopeKernel* new_slope_kernel_of(const Shape& shape, Rule rule, bool abreast);

}  // namespace smale17::detail
