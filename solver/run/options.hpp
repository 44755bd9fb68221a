// The request: what a caller may choose about a run. No run changes it.
#pragma once

#include "solver/algorithm/machine.hpp"

namespace smale17 {

/// What the steps run on. `ball` is not a choice: Exactness::proved sets it.
enum class Arithmetic { automatic, mpfr, hardware, ball, double_word };
enum class Exactness { fixed, stable, proved };
/// What every coordinate of a root must be proved to be.
enum class Want { any, real, positive, nonzero };

// The words of the command line and of JSON, in the order of each enumeration.
constexpr auto words_of(Arithmetic) {
  return std::array{"auto", "mpfr", "double", "ball", "double-word"};
}
constexpr auto words_of(bss::Rounding) {
  return std::array{"nearest", "zero", "up", "down", "stochastic"};
}
constexpr auto words_of(Exactness) { return std::array{"fixed", "stable", "proved"}; }
constexpr auto words_of(Model) { return std::array{"bss", "ideal", "plain"}; }
constexpr auto words_of(Scaling) { return std::array{"given", "unit"}; }
constexpr auto words_of(Want) { return std::array{"any", "real", "positive", "nonzero"}; }

/// All values of an enumeration that has such words.
template <class Enum>
std::vector<Enum> values_of() {
  std::vector<Enum> values;
  while (values.size() < words_of(Enum()).size()) values.push_back(Enum(values.size()));
  return values;
}

template <class Enum>
auto name(Enum value) -> decltype(std::string_view(words_of(value)[0])) {
  return words_of(value)[static_cast<std::size_t>(value)];
}
std::string_view name(Algorithm algorithm);
std::string_view name(Tracker tracker);
inline std::string name(bss::Phase phase) { return phase.name(); }

inline constexpr long kMaxBits = 1L << 17;
/// Of one start in a sparse search, and so the most that `Options::all` follows.
inline constexpr std::uint64_t kMaxPaths = 100000;

/// The Q of DBP's rounds.
struct Schedule {
  enum class Kind {
    paper,   ///< Q = N^(2^k) in round k.
    widest,  ///< One round, with the largest Q that leaves the noise enough of the machine's bits.
    listed
  };
  Kind kind = Kind::paper;
  std::vector<long> log2_Q;  ///< Of each round, if listed.

  bool operator==(const Schedule&) const = default;
};

/// "paper", "widest" or a list such as "24,32".
std::string name(const Schedule& schedule);
/// Reads the same. Throws InputError.
Schedule parse_schedule(std::string_view text);

/// The state after a step.
struct Position {
  std::size_t round;    ///< From 1. Under bp, each path is a round.
  std::uint64_t steps;  ///< In this round.
  double t, mu, tau;
  std::uint64_t operations;  ///< So far.
};

struct Options {
  Algorithm algorithm = Algorithm::automatic;
  Model model = Model::bss;
  std::optional<Tracker> tracker;  ///< Unset: `paper`, or `condition` after a fallback to bp.
  Arithmetic arithmetic = Arithmetic::automatic;
  Exactness exactness = Exactness::fixed;

  /// The machine has exactly this many bits. 0: enough, chosen for each round.
  long bits = 0;
  /// How results are rounded to `bits`.
  bss::Rounding rounding = bss::Rounding::nearest;
  /// If not empty, `bits` holds in these phases only.
  std::vector<bss::Phase> phases;

  int digits = 20;
  std::uint64_t max_steps = 0;  ///< In all rounds. 0: as many as 10¹² operations pay for.
  double max_seconds = 600;     ///< 0: no limit.

  /// These seed the noise of bp. With `repetition` they seed stochastic rounding.
  std::uint64_t seed = 1, index = 0, repetition = 0;

  // These two change the speed and nothing else.
  unsigned threads = 1;
  std::size_t lanes = 0;  ///< 1 for scalar doubles, or 2, 4 or 8. 0: the widest here.

  /// Called often, from any thread. Once it returns true, the run ends as interrupted.
  std::function<bool()> interrupted;
  /// Called often, from any thread. While a start pair is built, only `round` is not zero.
  std::function<void(const Position&)> progress;
  /// Called after each step, in order. The run then takes one path at a time.
  std::function<void(const Position&)> trace;

  /// A step rule, a start or other parts of one's own. See variant_of. The steps then run on MPFR.
  std::shared_ptr<const Variant<bss::Mpfr>> variant;

  /// Of DBP. `widest` needs `bits`.
  Schedule schedule{};

  // These two are for `solve` alone.
  Want want = Want::any;
  bool all = false;  ///< List every wanted root that the total-degree paths reach.
};

/// The widths that this processor can run, ascending from 1.
std::vector<std::size_t> lane_widths();

}  // namespace smale17
