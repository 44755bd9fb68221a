// Seeded randomness. Only IEEE arithmetic, MPFR, GMP and std::mt19937_64 enter, so a seed means the
// same on every platform.
#pragma once

#include <random>

#include "solver/algebra/system.hpp"

namespace smale17 {

/// Sample `index` of `seed`: independent standard normal Weyl coordinates, so uniform on the sphere
/// once normalised. Each coefficient has 80 decimals. The leading 44 bits of a coordinate are
/// normal and the next 212 are uniform.
System random_system(const Shape& shape, std::uint64_t seed, std::uint64_t index);

inline constexpr double kLeastSigma = 1e-100, kMostSigma = 1e9;

/// Smoothed input: f/‖f‖ + σw, where w is random_system(f.shape, seed, index), the same for every
/// σ. Each coefficient has 80 decimals past those of σ. Throws InputError if σ is out of range, or
/// f is 0.
System smoothed_system(const System& f, double sigma, std::uint64_t seed, std::uint64_t index);

namespace detail {

/// Independent streams for the uses of one seed.
enum class Stream : std::uint64_t { system, noise, rounding, audit, starts };

std::mt19937_64 random_stream(Stream stream, std::uint64_t seed, std::uint64_t index,
                              std::uint64_t part = 0);

/// Uniform in [0,1), with 53 bits.
double uniform(std::mt19937_64& random);

/// `count` values uniform in [0,1), with 64 bits each.
std::vector<Rational> uniform_noise(std::mt19937_64 random, std::size_t count);

}  // namespace detail
}  // namespace smale17
