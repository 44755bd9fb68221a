// The numerical inequalities that the paper leaves to a calculator, decided with Arb.
#pragma once

#include <string>
#include <vector>

namespace smale17 {

/// An inequality left ≤ right, or left < right. One with a parameter is given at its worst case.
struct Inequality {
  enum class Truth { proved, refuted, undecided };

  std::string id;         ///< Stable, such as "newton_constant".
  std::string place;      ///< Such as "Lemma 6".
  std::string statement;  ///< In plain ASCII.
  double left, right;
  Truth truth;
};

/// In the paper's order. An id that ends in "_as_printed" is a misprint, and is refuted. The
/// corrected inequality follows it.
std::vector<Inequality> calculator_inequalities();

}  // namespace smale17
