// The choices that make a method, what each choice is like, and the lines of the bill.
#pragma once

#include "bss/core/ledger.hpp"
#include "solver/algebra/shape.hpp"

namespace smale17 {

enum class Model {
  bss,    ///< Section 2.5: only the five operations.
  ideal,  ///< Sections 1 to 2.4: trigonometry, floor and the operator norm are oracles.
  plain   ///< As bss, with no square root. See PlainRoots.
};

/// The start. Each but `automatic` has its file in starts/.
enum class Algorithm {
  automatic,
  dbp,
  bp,
  total,    ///< From the total-degree system.
  good,     ///< From Shub and Smale's pair.
  newton,   ///< Newton's homotopy, from a seeded point.
  own = -1  ///< A Variant's.
};

/// The step rule. Each has its file in rules/.
enum class Tracker {
  paper,      ///< τ = 1/(101 D^{3/2} μ²)
  condition,  ///< Beltrán and Leykin's rule, which follows the condition metric.
  adaptive,   ///< A predictor and a corrector, with a step size that nothing proves.
  own = -1    ///< A Variant's.
};

struct Rule {
  Model model = Model::bss;
  Tracker tracker = Tracker::paper;
  bool checked = true;  ///< HC′, which gives up past a limit on μ, and not HC.
  bool operator==(const Rule&) const = default;
};

/// E μ^p over Beltrán–Pardo pairs, for p < 4, by their closed form.
double mu_moment(const Shape& shape, double p);

namespace detail {

/// Where the root is wanted. A start that has a choice begins there.
enum class Region { complex, real, positive };

struct StartTraits {
  std::string_view name;
  /// What its paths are called in a sentence.
  std::string_view paths;
  /// It takes its randomness from the input, in rounds of growing Q.
  bool in_rounds = false;
  /// Its pair is Beltrán and Pardo's. The others are known exactly, and need no spare bits.
  bool random = false;
  /// Its paths reach every isolated root.
  bool exhaustive = false;
  /// It has a `sparse_pair`, with no monomials but those of a SparseShape.
  bool sparse = false;
  /// It begins at a point that it draws from a Region.
  bool from_a_point = false;
  /// If set, a search tries so many starts, each at growing precision.
  std::uint64_t (*count)(const Shape&) = nullptr;
  /// If set, it tells which of the seed's values of γ turns the search's start k, if any does.
  std::optional<std::uint64_t> (*gamma)(std::uint64_t k) = nullptr;
};

struct RuleTraits {
  std::string_view name;
  /// A theorem keeps it on its path, and its bill can be proved.
  bool proved = false;
  /// It follows (1 − t) g + t f with a stepper of its own, to a tolerance. Others are on the arc.
  bool adaptive = false;
  /// Roughly, between random systems. It sizes budgets and is never reported.
  double (*mean_steps)(const Shape&) = nullptr;
  /// Roughly the steps, over D^{3/2}, in which μ doubles toward a double root.
  double steps_a_bit = 40;
};

/// `automatic` has those of dbp.
const StartTraits& traits_of(Algorithm algorithm);
const RuleTraits& traits_of(Tracker tracker);

// The specialisations of a template for consecutive values of an enumeration make a list. So a new
// start or step rule needs only to be included.

/// Calls `visit` on an Of<value>, if there is one. The values start at −1, and 0 may have none.
template <class Enum, template <Enum> class Of, int k = -1>
void dispatch(Enum value, auto&& visit) {
  if constexpr (requires { sizeof(Of<static_cast<Enum>(k)>); }) {
    if (value == static_cast<Enum>(k)) return visit(Of<static_cast<Enum>(k)>());
    dispatch<Enum, Of, k + 1>(value, visit);
  } else if constexpr (k == 0) {
    dispatch<Enum, Of, 1>(value, visit);
  }
}

/// Those that a flag can name, in order.
std::vector<Algorithm> listed_algorithms();
std::vector<Tracker> listed_trackers();

}  // namespace detail

namespace phase {

extern const bss::Phase setup, floor, sibuya, start_pair, path, evaluate, newton, condition;

/// In the order in which a round meets them. The last four make up a step.
extern const std::array<bss::Phase, 8> all;

}  // namespace phase
}  // namespace smale17
