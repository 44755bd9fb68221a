// The reference paths in doubles: that of one root, and those that find all roots.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numbers>
#include <utility>

#include "solver/verify/reference.hpp"

namespace smale17::reference {
namespace {

// Quadrature along the root path. Its nodes are so close in the condition metric that each root is
// an approximate root of the next system, so the path cannot jump and no peak of μ is missed.

// A *stride* is a length in the condition metric, times D^{3/2}.
constexpr double kStride = 0.25;
constexpr double kLongestStride = 1.0 / 3;
constexpr double kTolerance = 2e-5;  ///< On the two Simpson rules of a panel, relative.
constexpr int kMostPanels = 2000000;

struct Node {
  double t;
  Vector zeta, descent;  ///< ζ and −ζ̇
  double mu;
  double speed;  ///< μ ‖(ḣ, ζ̇)‖
};

/// h = cos(αt) g + sin(αt) u, for orthonormal g and u.
class Geodesic {
 public:
  Geodesic(const Shape& shape, const Vector& g, const Vector& f)
      : shape_(shape), g_(unit_system(shape, g)), u_(g.size()), D32_(std::pow(shape.D(), 1.5)) {
    const Vector target = unit_system(shape, f);
    alpha_ = spherical_distance(weyl_coordinates(shape, g_), weyl_coordinates(shape, target));
    if (alpha_ > 0) {
      u_ = combination(1 / std::sin(alpha_), target, -1 / std::tan(alpha_), g_);
    }
  }

  double alpha() const { return alpha_; }
  double stride(const Node& node, double dt) const { return D32_ * node.speed * dt; }
  Vector system(double t) const {
    return combination(std::cos(alpha_ * t), g_, std::sin(alpha_ * t), u_);
  }

  /// The node at t, by Newton's iteration from a `guess` where the condition number is about mu.
  std::optional<Node> settle(double t, const Vector& guess, double mu, int iterations) const {
    const Vector h = system(t);
    // The next correction would be 10⁻⁸ of the distance over which μ changes.
    auto zeta = correct(shape_, h, guess, 1e-4 / (D32_ * mu), iterations);
    if (!zeta) return std::nullopt;
    const Vector tangent =
        combination(-alpha_ * std::sin(alpha_ * t), g_, alpha_ * std::cos(alpha_ * t), u_);
    Node node{t, *zeta, solve(shape_, h, *zeta, tangent), inverse_norm(shape_, h, *zeta), 0};
    node.speed = node.mu * std::hypot(alpha_, norm(node.descent));
    return node;
  }

  /// The node at t, if it is near enough to `from` to be on the same path.
  std::optional<Node> step(const Node& from, double t) const {
    const Vector guess = combination(1, from.zeta, from.t - t, from.descent);
    auto node = settle(t, unit(guess, guess.size()), from.mu, 4);
    const bool near =
        node && stride(*node, std::abs(t - from.t)) <= kLongestStride &&
        D32_ * node->mu * projective_distance(from.zeta, node->zeta) <= kLongestStride;
    return near ? node : std::nullopt;
  }

 private:
  Shape shape_;
  Vector g_, u_;
  double D32_, alpha_ = 0;
};

/// Five nodes at equal distances.
struct Panel {
  std::array<Node, 5> nodes;
  std::array<double, 3> integrals;  ///< Of μ², μ³ and the speed.
  double error;                     ///< Relative.
};

std::optional<Panel> integrate(const Geodesic& path, const Node& first, double end) {
  Panel panel{{first}, {}, 0};
  const double width = end - first.t;
  for (int k = 1; k <= 4; ++k) {
    auto node = path.step(panel.nodes[k - 1], k == 4 ? end : first.t + width * k / 4);
    if (!node) return std::nullopt;
    panel.nodes[k] = std::move(*node);
  }
  for (std::size_t p = 0; p < 3; ++p) {
    std::array<double, 5> y{};
    for (std::size_t k = 0; k < 5; ++k) {
      const Node& node = panel.nodes[k];
      y[k] = std::array{node.mu * node.mu, node.mu * node.mu * node.mu, node.speed}[p];
    }
    const double coarse = (y[0] + 4 * y[2] + y[4]) / 6;
    const double fine = (y[0] + 4 * y[1] + 2 * y[2] + 4 * y[3] + y[4]) / 12;
    panel.integrals[p] = width * (fine + (fine - coarse) / 15);
    if (fine > 0) panel.error = std::max(panel.error, std::abs(fine - coarse) / fine);
  }
  return panel;
}

/// Raises M to the peak of μ around `node`, if that is a local maximum not far below M.
void climb(const Geodesic& path, const Node& before, const Node& node, const Node& after,
           double& M) {
  if (node.mu < std::max({before.mu, after.mu, 0.9 * M})) return;
  const auto depth = [&](double share) {
    const double t = before.t + share * (after.t - before.t);
    const Vector guess = combination(1, node.zeta, node.t - t, node.descent);
    const auto probe = path.settle(t, unit(guess, guess.size()), node.mu, 4);
    return probe ? -probe->mu : 0.0;
  };
  M = std::max({M, node.mu, -boost::math::tools::brent_find_minima(depth, 0.0, 1.0, 10).second});
}

/// The node at t = 0. The tolerance depends on μ, which a rough η gives only roughly.
std::optional<Node> first_node(const Shape& shape, const Geodesic& path, const Vector& eta) {
  const auto rough = path.settle(0, unit(eta, shape.n() + 1), 1e3, 20);
  if (!rough || !resolvable(shape, rough->mu)) return std::nullopt;
  return path.settle(0, rough->zeta, rough->mu, 4);
}

// Total-degree homotopy. Its steps are not guarded against a jump: Bézout's number of distinct
// regular roots are all the roots, however they were found.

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

std::optional<RootPath> follow(const Shape& shape, const Vector& g, const Vector& eta,
                               const Vector& f) {
  const Geodesic path(shape, g, f);
  const auto start = first_node(shape, path, eta);
  // Opposite systems have no one geodesic between them.
  if (!start || std::numbers::pi - path.alpha() < 1e-8) return std::nullopt;

  RootPath result{path.alpha(), 0, 0, start->mu, 0, {}};
  Node before = *start, node = *start;
  double width = 1;
  for (int panels = 0; node.t < 1; ++panels) {
    width = std::min(width, 4 * kStride / path.stride(node, 1));
    if (panels == kMostPanels || width < 1e-14 || !resolvable(shape, node.mu)) return std::nullopt;
    auto panel = integrate(path, node, std::min(node.t + width, 1.0));
    // At a kink of μ, the relative error falls only as the width. It is negligible in the sum.
    if (!panel || (panel->error > kTolerance && path.stride(node, width) > 1e-3)) {
      width /= 2;
      continue;
    }
    result.I2 += panel->integrals[0];
    result.I3 += panel->integrals[1];
    result.length += panel->integrals[2];
    for (std::size_t k = 1; k <= 4; ++k) {
      climb(path, before, node, panel->nodes[k], result.M);
      before = std::exchange(node, std::move(panel->nodes[k]));
    }
    width *= std::min(2.0, 0.9 * std::pow(kTolerance / std::min(panel->error, kTolerance), 0.25));
  }
  climb(path, before, node, node, result.M);
  const auto end = correct(shape, path.system(1), node.zeta, HUGE_VAL, 1);
  if (!end || !resolvable(shape, result.M)) return std::nullopt;
  result.end = *end;
  return result;
}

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
