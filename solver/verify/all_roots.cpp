// Total-degree homotopy. Its steps are not guarded against a jump: Bézout's number of distinct
// regular roots are all the roots, however they were found.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/verify/reference.hpp"

namespace smale17::reference {
namespace {

constexpr int kAttempts = 4;
constexpr int kMostSteps = 20000;

/// The same roots with equations of equal norm, and ‖g‖ = 1. Nothing if an equation is zero.
std::optional<Vector> balanced(const Shape& shape, Vector g) {
  const Vector weyl = weyl_coordinates(shape, g);
  for (std::size_t i = 0; i < shape.n(); ++i) {
    const auto* first = &weyl[shape.offset(i)];
    const double size = norm(Vector(first, first + shape.size(i)));
    if (size == 0) return std::nullopt;
    for (std::size_t m = 0; m < shape.size(i); ++m) g[shape.offset(i) + m] /= size;
  }
  return unit_system(shape, g);
}

/// γ (xᵢ^dᵢ − x₀^dᵢ).
Vector start_system(const Shape& shape, std::complex<double> gamma) {
  Vector start(shape.N());
  for (std::size_t i = 0; i < shape.n(); ++i) {
    std::vector<int> exponents(shape.n());
    exponents[i] = shape.degree(i);
    start[shape.offset(i)] = -gamma;
    start[shape.offset(i) + shape.index(exponents)] = gamma;
  }
  return unit_system(shape, start);
}

Vector start_root(const Shape& shape, std::size_t index) {
  Vector z{1};
  for (const int d : shape.degrees()) {
    z.push_back(std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(index % d) / d));
    index /= d;
  }
  return unit(z, z.size());
}

/// Follows z along (1 − t) start + t g, moving it by at most `reach` a step.
std::optional<Vector> track(const Shape& shape, const Vector& start, const Vector& g, Vector z,
                            double reach) {
  const Vector tangent = combination(-1, start, 1, g);
  const auto system = [&](double t) { return combination(1 - t, start, t, g); };
  double t = 0, dt = 0.1;
  for (int steps = 0; t < 1; ++steps) {
    const Vector descent = solve(shape, system(t), z, tangent);
    dt = std::min(dt, reach / norm(descent));
    const double next = std::min(t + dt, 1.0);
    if (next == t || steps == kMostSteps) return std::nullopt;
    const Vector guess = unit(combination(1, z, t - next, descent), z.size());
    if (const auto corrected = correct(shape, system(next), guess, 1e-5 * reach, 3)) {
      z = *corrected;
      t = next;
      dt *= 1.5;
    } else {
      dt /= 2;
    }
  }
  // At a regular root the corrections fall to about μ 2⁻⁵³, and `resolvable` keeps μ under 10⁶.
  return correct(shape, g, z, 1e-10, 8);
}

/// Adds z to the roots if it is a regular root that is not among them.
void add_if_new(const Shape& shape, const Vector& g, const Vector& z, std::vector<Vector>& roots) {
  const double mu = inverse_norm(shape, g, z);
  // By Theorem 2, any other root is more than 1/(3 D^{3/2} μ) away.
  const auto same = [&](const Vector& root) {
    return std::pow(shape.D(), 1.5) * mu * projective_distance(root, z) < 0.1;
  };
  if (resolvable(shape, mu) && std::none_of(roots.begin(), roots.end(), same)) roots.push_back(z);
}

}  // namespace

std::optional<std::vector<Vector>> all_roots(const Shape& shape, const Vector& g) {
  if (bezout_number(shape) > kMaxRoots) {
    throw InputError(
        fmt::format("degrees {} have more roots than the limit {}", shape.name(), kMaxRoots));
  }
  const auto count = static_cast<std::size_t>(bezout_number(shape));
  const auto target = balanced(shape, g);
  std::vector<Vector> roots;
  for (int attempt = 0; target && attempt < kAttempts; ++attempt) {
    const Vector start = start_system(shape, std::polar(1.0, 1.0 + attempt));
    const double reach = 0.1 / std::sqrt(shape.D()) / (1 << attempt);
    for (std::size_t k = 0; k < count; ++k) {
      const auto z = track(shape, start, *target, start_root(shape, k), reach);
      if (z) add_if_new(shape, *target, *z, roots);
      if (roots.size() == count) return roots;
    }
  }
  return std::nullopt;
}

}  // namespace smale17::reference
