// The choices that change what a step does, and the lines of the bill.
#pragma once

#include <array>

#include "bss/ledger.hpp"

namespace smale17 {

enum class Model {
  bss,   ///< Section 2.5: only the five operations.
  ideal  ///< Sections 1 to 2.4: trigonometry, floor and the operator norm are oracles.
};

enum class Tracker {
  paper,      ///< τ = 1/(101 D^{3/2} μ²)
  condition,  ///< Beltrán and Leykin's rule, which follows the condition metric.
  adaptive    ///< A predictor and a corrector, with a step size that nothing proves.
};

struct Rule {
  Model model = Model::bss;
  Tracker tracker = Tracker::paper;
  bool checked = true;  ///< HC′, which gives up past a limit on μ, and not HC.
  bool operator==(const Rule&) const = default;
};

namespace phase {

extern const bss::Phase setup, floor, sibuya, start_pair, path, evaluate, newton, condition;

/// In the order in which a round meets them. The last four make up a step.
extern const std::array<bss::Phase, 8> all;

}  // namespace phase
}  // namespace smale17
