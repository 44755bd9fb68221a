// Newton's homotopy. For a seeded point a, gᵢ = fᵢ − fᵢ(1, a) x₀^dᵢ has the root (1, a), and the
// path is the curve f(x) = s·f(a) as s goes from 1 to 0. It keeps the monomials of f, so it wastes
// none of the paths that total degree sends to infinity. Its cost has no bound.
#pragma once

#include "solver/algorithm/starts/total.hpp"

namespace smale17::detail {

template <>
struct Start<Algorithm::newton> {
  /// If each root is as likely as the others, k tries for each miss one with probability e⁻ᵏ.
  static std::uint64_t count(const Shape& shape) {
    constexpr std::uint64_t kTriesARoot = 4, kLeast = 64, kMost = 100000;
    return std::clamp(Start<Algorithm::total>::count(shape), kLeast / kTriesARoot,
                      kMost / kTriesARoot) *
           kTriesARoot;
  }
  static std::optional<std::uint64_t> gamma(std::uint64_t k) { return k + 1; }
  static constexpr StartTraits traits{.name = "newton",
                                      .paths = "paths of Newton's homotopy",
                                      .sparse = true,
                                      .from_a_point = true,
                                      .count = count,
                                      .gamma = gamma};

  template <bss::Scalar A>
  static std::optional<StartPair<A>> pair(const Machine<A>& machine, const Draw<A>& draw) {
    const bss::ScopeOf<A> scope(phase::start_pair);
    const Shape& shape = machine.shape;
    StartPair<A> pair{draw.target, point(shape, draw)};
    Vector<A> monomials{{1, 0}};
    for (std::size_t m = 1; m < shape.monomials().size(); ++m) {
      const Shape::Monomial& node = shape.monomials()[m];
      monomials.push_back(monomials[node.parent] * pair.eta[node.variable]);
    }
    for (std::size_t i = 0; i < shape.n(); ++i) {
      const std::size_t first = shape.offset(i);
      pair.g[first] = {};
      for (std::size_t m = 1; m < shape.size(i); ++m) {
        pair.g[first] -= machine.weights[first + m] * pair.g[first + m] * monomials[m];
      }
    }
    normalise(pair.g);
    normalise(pair.eta);
    return pair;
  }

  template <bss::Scalar A>
  static StartPair<A> sparse_pair(const SparseMachine<A>& machine, const Draw<A>& draw) {
    const bss::ScopeOf<A> scope(phase::start_pair);
    const SparseShape& layout = machine.layout;
    StartPair<A> pair{draw.target, point(layout.shape, draw)};
    for (const std::size_t m : layout.constants) pair.g[m] = {};
    Vector<A> value(layout.shape.n());
    SparseEvaluator<A>(layout.support).value(pair.g, pair.eta, value);
    for (std::size_t i = 0; i < value.size(); ++i) pair.g[layout.constants[i]] = -value[i];
    machine.to_sphere(pair.g);
    normalise(pair.eta);
    return pair;
  }

 private:
  /// (1, a). The draws take turns. In half of them the coordinates are independent. In the others
  /// they are nearly equal, as those of a discretised function are. Their sizes stray from 1 by
  /// less as the degree is higher, since its powers must stay in range, and by more in later draws.
  template <bss::Scalar A>
  static Vector<A> point(const Shape& shape, const Draw<A>& draw) {
    constexpr std::uint64_t kSpreads = 5;
    const bool level = draw.index / 2 % 2 == 0;
    const Real<A> spread = Real<A>(2L << (2 * (draw.index / 4 % kSpreads))) / shape.D();
    const std::vector<Real<A>> noise = draw.noise(4 * (shape.n() + 1));
    const auto coordinate = [&](const Real<A>* u) -> Complex<A> {
      const Real<A> size = (1 + spread * u[0] * u[0]) / (1 + spread * u[1] * u[1]);
      if (draw.region == Region::positive) return {size, 0};
      const Complex<A> direction{2 * u[2] - 1, draw.region == Region::real ? 0 : 2 * u[3] - 1};
      return size / square_root(abs_squared(direction)) * direction;
    };
    const Complex<A> common = coordinate(noise.data());
    Vector<A> z{{1, 0}};
    for (std::size_t k = 1; k <= shape.n(); ++k) {
      const Real<A>* u = &noise[4 * k];
      z.push_back(level ? (1 + u[0] / shape.D()) * common : coordinate(u));
    }
    return z;
  }
};

}  // namespace smale17::detail
