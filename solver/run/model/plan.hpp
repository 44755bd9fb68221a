// The working state of a run, and the plan of one path, which any thread can then follow.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "solver/run/model/method.hpp"
#include "solver/run/result.hpp"

namespace smale17::detail {

/// The system that paths are followed to has 2^equations[i] · fᵢ(2^variables[k] · xₖ).
struct Balance {
  std::vector<long> variables;  ///< Of x₀…xₙ.
  std::vector<long> equations;
  long range = 0;  ///< log₂ of its largest coefficient over its least that is not zero.
  /// The bits that the terms of an equation may well lose to each other near a simple root.
  long cancellation = 0;

  bool scales_variables() const { return variables != std::vector<long>(variables.size()); }
  /// log₂ of the factor on a monomial of equation i.
  long shift(std::size_t i, const Factors& monomial) const;
};

inline bool is_lanes(Arithmetic arithmetic) {
  return arithmetic == Arithmetic::hardware || arithmetic == Arithmetic::double_word;
}
inline bool is_proved(const Round& round) {
  return round.evidence.proved && round.evidence.doubt.empty();
}

/// `auto` leaves DBP at so many times the mean steps of its shape.
inline constexpr double kDbpPatience = 25;
/// Exactness::stable gives up past so many times the usual precision.
inline constexpr long kMostMagnified = 32;

class SparseTarget;

/// Thrown out of long work when the clock or the user says so.
struct Stopped : std::exception {};

/// Those who watch a run, and what its earlier stages have done, from which they count on.
struct Audience {
  std::function<bool()> stop;
  std::function<void(const Position&)> progress, trace;
  std::size_t rounds_before = 0;
  std::uint64_t operations_before = 0;
};

/// What the paths of one stage share. It starts as the request has it, and each stage takes a copy.
struct Problem {
  using Input = std::variant<std::shared_ptr<const System>, std::shared_ptr<const SparseSystem>>;
  Problem(Input input, Options asked, Scaling scaling = Scaling::given);

  Input input;
  std::shared_ptr<const SparseTarget> target;  ///< A sparse input gets it before any plan.
  std::shared_ptr<const Options> request;
  Method method;
  Arithmetic arithmetic;  ///< `ball` in a proof. A plan's is not automatic.
  long bits;              ///< As in Options.
  std::uint64_t max_steps = 0;
  Audience audience;

  Scaling scaling;
  std::optional<Balance> balance;
  /// A round with no `bits` has `magnify` times the larger of its need and `least_bits`.
  long magnify = 1, least_bits = 0;
  bool keep_branches = false, keep_witness = false;

  /// Turns to a method, with the steps of its budget that are left after `spent`.
  void use(Algorithm algorithm, Tracker tracker, std::uint64_t spent = 0);
  /// A result with these choices and no rounds yet.
  Result blank_result() const;

  /// The input, if it is dense, or else null. `terms` is the other way round.
  const System* system() const { return input.index() == 0 ? std::get<0>(input).get() : nullptr; }
  const SparseSystem* terms() const { return system() ? nullptr : std::get<1>(input).get(); }
  const Shape& shape() const { return system() ? system()->shape : terms()->shape; }
  const std::vector<std::string>& variables() const {
    return system() ? system()->variables : terms()->variables;
  }
  bool projective() const { return variables().size() > shape().n(); }
  /// The operations of a step under this rule. By its terms, that is a rough guess.
  std::uint64_t per_step(Rule rule) const;
  const Variant<bss::Mpfr>& parts() const;
  bool scales_variables() const { return balance && balance->scales_variables(); }
  bool stopped() const { return audience.stop && audience.stop(); }
};

/// Told of a round's position now and then (after each step, when tracing), with the round's own
/// operations. Returns false to stop the round.
using Reporter = std::function<bool(const Position&)>;

inline constexpr long kDoubleBits = 53, kDoubleWordBits = 106;

struct Plan {
  std::shared_ptr<const Problem> problem;
  std::size_t number = 1;  ///< Of the round or the path. Number 1 pays for the set-up.
  std::uint64_t max_steps = 0;
  long mu_bits = 0;  ///< A path that is no round of DBP is given up past μ = 2^mu_bits. 0: never.
  /// If set, it limits the steps outside the safe margin of doubles, which are the dear ones, given
  /// log₂ of the largest μ so far. It holds on every arithmetic, so that all give one bill.
  std::function<double(double)> max_unsafe_steps = nullptr;

  /// Which start, from 0: a root of the total-degree system, or a draw of bp's noise. Unset, it is
  /// `number` − 1.
  std::optional<std::uint64_t> start{};
  std::optional<ExactComplex> gamma{};  ///< A factor of modulus 1 on the start system.
  /// The adaptive tracker resolves what a machine of so many bits can, on any arithmetic.
  long depth = kDoubleBits;
  int care = 0;  ///< Two degrees of it about halve the size of a sparse path's steps.
  /// If set, there is no path: Newton's method starts at this point, in the variables as given.
  std::shared_ptr<const ExactPoint> guess{};

  const Options& request() const { return *problem->request; }
  const Method& method() const { return problem->method; }
  bool is_dbp() const { return method().start().in_rounds; }
  bool is_adaptive() const { return method().step_rule().adaptive; }
  Rule rule() const { return {method().model, method().tracker, is_dbp() || mu_bits > 0}; }
  /// log₂ Q, unless the schedule is the paper's.
  std::optional<long> log2_Q() const;
  /// 0 but under DBP.
  Integer Q() const;
  /// The precision that keeps the start, or the steps, true to the infinite-precision machine.
  long start_bits() const;
  long step_bits() const;
  /// The same before `magnify` and `least_bits`, which no budget may depend on.
  long usual_start_bits() const;
  long usual_step_bits() const;
  /// The plain machine's square roots err by under 2^−this. 0 in the other models.
  long root_bits() const;
  /// The steps that an adaptive path gets at its depth.
  std::uint64_t adaptive_steps() const;
  /// The adaptive tracker takes a correction below 2^−this for zero.
  long tolerance_bits() const;
  /// The bits beyond its tolerance that a sparse try on MPFR keeps for cancellation. Otherwise 0.
  long cancellation_bits() const;
  /// Whether the problem's `bits` holds in `phase`.
  bool lowers(bss::Phase phase) const;
  bool lowers_steps() const;
};

/// MPFR is much faster one bit below a whole number of limbs.
long fill_limbs(double bits);

}  // namespace smale17::detail
