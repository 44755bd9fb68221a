#pragma once

#include <cstddef>
#include <optional>

#include "solver/algebra/system.hpp"
#include "solver/algorithm/rule.hpp"

namespace smale17::detail {

/// Settles ties in the floors of a round with GMP: xₖ = uₖ/|u_face| has a rational square.
class TieFinder {
 public:
  /// Keeps a reference to `system`.
  TieFinder(const System& system, const Integer& Q, Model model);
  /// Q·xₖ, if it is an integer.
  std::optional<Rational> operator()(std::size_t k, std::size_t face) const;

 private:
  const System& system_;
  Integer Q_;
  Model model_;
  std::vector<Integer> multinomials_;
};

}  // namespace smale17::detail
