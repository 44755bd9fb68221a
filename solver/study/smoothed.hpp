// Smoothed input: a given system, plus Gaussian noise.
#pragma once

#include <cstdint>

#include "solver/algebra/system.hpp"

namespace smale17 {

inline constexpr double kLeastSigma = 1e-100, kMostSigma = 1e9;

/// f/‖f‖ + σw, where w is random_system(f.shape, seed, index), the same for every σ. Each
/// coefficient has 80 decimals past those of σ. Throws InputError if σ is out of range, or f is 0.
System smoothed_system(const System& f, double sigma, std::uint64_t seed, std::uint64_t index);

}  // namespace smale17
