#include "solver/verify/convergence.hpp"

#include <fmt/format.h>

#include "solver/algebra/error.hpp"
#include "solver/verify/bound.hpp"
#include "solver/verify/newton.hpp"

namespace smale17 {

std::optional<double> convergence_ratio(const System& f, const ExactPoint& z, int iterations) {
  using namespace detail::verify;
  if (iterations < 1 || iterations > kMaxNewtonIterations) {
    throw InputError(fmt::format("{} iterations were asked for; they run from 1 to the limit {}",
                                 iterations, kMaxNewtonIterations));
  }
  auto root = RootEnclosure::find(f, z, {}).root;
  if (!root) return std::nullopt;
  // The ratio is of the order of the bound, so it vanishes with it.
  const Bound first = bound(*root, z, Scaling::unit_equations);
  if (at_most(first.product, power_of_two(kFloorExponent))) return 0.0;

  // The present precision resolves d_P(z,ζ). The last denominator is 2^(2^k) times smaller.
  const long bits = root->bits() + (1L << iterations) + 64;
  root->refine(bits);
  if (!first.tight || root->bits() < bits) return std::nullopt;

  Balls x = normalised(to_balls(z, bits), bits);
  const Mag start = projective_distance(x, root->box(), bits).above;
  Mag worst, ratio;
  for (int k = 1; k <= iterations; ++k) {
    const auto w = newton_correction(root->system(), x);
    if (!w) return std::nullopt;
    x = normalised(difference(x, *w, bits), bits);
    mag_div(ratio, projective_distance(x, root->box(), bits).above, shifted(start, 1 - (1L << k)));
    mag_max(worst, worst, ratio);
  }
  return mag_get_d(worst);
}

}  // namespace smale17
