// The monomials of a sparse system, laid out for evaluation. It is to a sparse system what Shape is
// to a dense one.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/algebra/system.hpp"

namespace smale17 {

class Support {
 public:
  /// xₖ^a. Unless a is 1, it is the product of two earlier powers.
  struct Power {
    std::size_t variable;
    int exponent;
    std::size_t left = 0, right = 0;
    bool has_slope = false;  ///< It is a factor with a > 1. `left` is then xₖ^(a−1).
  };

  Support() = default;
  /// The monomials of each of n equations in x₀…xₙ. No equation lacks one, and none is 1.
  explicit Support(const std::vector<std::vector<Factors>>& equations);

  std::size_t n() const { return columns_.size(); }
  /// The monomials of all equations, which are numbered in a row.
  std::size_t size() const { return offsets_.back(); }
  /// Where equation i starts among them, for i ≤ n.
  std::size_t offset(std::size_t i) const { return offsets_[i]; }

  /// The powers that occur, and O(log a) more for each from which it is made.
  const std::vector<Power>& powers() const { return powers_; }
  /// The factors of all monomials in a row, each as an index into `powers`.
  const std::vector<std::size_t>& factors() const { return factors_; }
  /// Where monomial m starts among them, for m ≤ size().
  std::size_t first_factor(std::size_t m) const { return first_factors_[m]; }

  /// The variables of equation i, ascending: where row i of the Jacobian may be nonzero.
  const std::vector<std::size_t>& columns(std::size_t i) const { return columns_[i]; }

 private:
  std::vector<Power> powers_;
  std::vector<std::size_t> offsets_{0}, factors_, first_factors_{0};
  std::vector<std::vector<std::size_t>> columns_;
};

}  // namespace smale17
