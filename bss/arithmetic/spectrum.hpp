// Eigenvalues, singular values and their vectors. docs/machine/eigenvalues.md has the conventions.
#pragma once

#include <vector>

#include "bss/arithmetic/ball.hpp"

namespace bss {

/// A question to one of the oracles eig, eigh and svd. That of eigh reads the lower triangle alone.
struct SpectralProblem {
  /// The work cannot be interrupted, so it is kept short.
  static constexpr std::size_t kMostColumns = 128, kMostEntries = 1 << 16;

  Instruction oracle;
  std::size_t rows, columns;  ///< There are no fewer rows than columns.
  /// With 0, only the values are wanted. Otherwise it is the number of columns, but svd may also be
  /// asked for a left vector for each row.
  std::size_t vectors;
};

namespace detail {

// A matrix is given row by row, with the real and the imaginary part of each entry. The answer has
// the same form: the values, the matrix of the right vectors, and for svd that of the left ones.

/// Balls around the answers for every matrix within the given balls. What cannot be proved with so
/// many bits, such as the vectors of values that may be equal, is not finite.
std::vector<Enclosure> enclosed_spectrum(const SpectralProblem& problem,
                                         const std::vector<Enclosure>& parts, long bits);
/// The answers for a matrix of points, in this thread's format.
std::vector<Float> rounded_spectrum(const SpectralProblem& problem,
                                    const std::vector<Enclosure>& parts);

}  // namespace detail
}  // namespace bss
