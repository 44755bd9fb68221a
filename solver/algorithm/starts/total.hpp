// The total-degree start. Its cost has no polynomial bound.
#pragma once

#include <bit>
#include <random>

#include "solver/algorithm/starts/start.hpp"

namespace smale17 {
namespace detail {

/// More paths than any search follows, and than any dense system has.
inline constexpr std::uint64_t kCountless = std::uint64_t{1} << 53U;

/// exp(2iπk/d), good to about `bits` bits in the bss model.
template <bss::Scalar A>
Complex<A> root_of_unity(unsigned k, unsigned d, Model model, long bits) {
  if (k == 0) return {1, 0};
  const Real<A> angle = 2 * bss::pi<A>() * k / d;
  if (model == Model::ideal) return bss::oracle::cis(angle);
  // The chord of a tiny angle, doubled back, errs by under 2⁻¹⁷/d². Newton's method does the rest.
  const auto halvings = static_cast<int>(std::bit_width(d)) + 12;
  Complex<A> w{1, angle / (1L << halvings)};
  w = w / square_root(abs_squared(w));
  for (int j = 0; j < halvings; ++j) w = w * w;
  for (long good = 16; good < bits; good *= 2) {
    Complex<A> power = raised(w, d);
    power.re -= 1;
    w -= w * power / Real<A>(d);
  }
  return w;
}

}  // namespace detail

/// gᵢ = xᵢ^dᵢ − x₀^dᵢ, with the root (1, ω₁, …, ωₙ) whose exponents are the digits of `root` in the
/// bases d₁…dₙ. Root 0 is (1, …, 1).
template <bss::Scalar A>
StartPair<A> total_degree_pair(const Machine<A>& machine, std::uint64_t root = 0) {
  const bss::ScopeOf<A> scope(phase::start_pair);
  const bss::IgnoreRange ieee;
  const Shape& shape = machine.shape;
  // μ is about (n+1)^(D/2) there, and a proved step rule needs the root well within 1/μ.
  const long bits = 64 + shape.D() * static_cast<long>(std::bit_width(shape.n())) / 2;
  const Real<A> size = 1 / square_root(Real<A>(2 * shape.n()));
  StartPair<A> pair{Vector<A>(shape.N()), {{1, 0}}};
  for (std::size_t i = 0; i < shape.n(); ++i) {
    const auto d = static_cast<unsigned>(shape.degree(i));
    std::size_t power = 0;
    for (unsigned p = 0; p < d; ++p) power = shape.times(power, i + 1);
    pair.g[shape.offset(i) + power].re = size;
    pair.g[shape.offset(i)].re = -size;
    pair.eta.push_back(
        detail::root_of_unity<A>(static_cast<unsigned>(root % d), d, machine.model, bits));
    root /= d;
  }
  normalise(pair.eta);
  return pair;
}

template <>
struct detail::Start<Algorithm::total> {
  /// d₁⋯dₙ, or kCountless if that is less.
  static std::uint64_t count(const Shape& shape) {
    return static_cast<std::uint64_t>(std::min<double>(bezout_number(shape), kCountless));
  }
  /// Only paths that share one γ reach every root.
  static std::optional<std::uint64_t> gamma(std::uint64_t /*k*/) { return 1; }
  static constexpr StartTraits traits{.name = "total",
                                      .paths = "total-degree paths",
                                      .exhaustive = true,
                                      .sparse = true,
                                      .count = count,
                                      .gamma = gamma};

  template <bss::Scalar A>
  static std::optional<StartPair<A>> pair(const Machine<A>& machine, const Draw<A>& draw) {
    return total_degree_pair(machine, draw.index);
  }

  /// Here gᵢ = xᵢ^dᵢ − (wⁱ x₀)^dᵢ, for a fixed w of modulus 1. People's systems have close or
  /// multiple roots near ±1, and a path that starts between two of those jumps to either.
  template <bss::Scalar A>
  static StartPair<A> sparse_pair(const SparseMachine<A>& machine, const Draw<A>& draw) {
    const bss::ScopeOf<A> scope(phase::start_pair);
    const SparseShape& layout = machine.layout;
    const Shape& shape = layout.shape;
    const Real<A> size = 1 / square_root(Real<A>(2 * shape.n()));
    StartPair<A> pair{Vector<A>(layout.support.size()), {{1, 0}}};
    std::optional<std::mt19937_64> digits;  // where the index has too few
    if (count(shape) == kCountless) digits.emplace(draw.index);
    std::uint64_t root = draw.index;
    const Complex<A> w = Complex<A>{65, 72} / Real<A>(97);
    Complex<A> turn = w;
    // A path stalls at once if the error of its start is larger than its first move.
    const long bits = std::max(64L, draw.cancellation);
    for (std::size_t i = 0; i < shape.n(); ++i) {
      const auto d = static_cast<unsigned>(shape.degree(i));
      pair.g[layout.pure_powers[i]].re = size;
      pair.g[layout.constants[i]] = -size * raised(turn, d);
      const auto k = static_cast<unsigned>((digits ? (*digits)() : root) % d);
      pair.eta.push_back(turn * root_of_unity<A>(k, d, machine.model, bits));
      turn = turn * w;
      root /= d;
    }
    normalise(pair.eta);
    return pair;
  }
};

}  // namespace smale17
