// One round of DBP or one path, described so that any thread can run it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "solver/run/engine/kernels/kernel.hpp"
#include "solver/run/result.hpp"

namespace smale17::detail {

/// The system that paths are followed to has 2^equations[i] · fᵢ(2^variables[k] · xₖ).
struct Balance {
  std::vector<long> variables;  ///< Of x₀…xₙ.
  std::vector<long> equations;
  long range = 0;  ///< log₂ of its largest coefficient over its least that is not zero.

  bool scales_variables() const { return variables != std::vector<long>(variables.size()); }
  /// log₂ of the factor on each of the N coefficients.
  std::vector<long> shifts(const Shape& shape) const;
};

/// What the rounds of a run share. No choice in `options` is automatic any more.
struct Problem {
  std::shared_ptr<const System> system;
  Options options;
  Scaling scaling = Scaling::given;
  /// A round with no `options.bits` has `magnify` times the larger of its need and `least_bits`.
  long magnify = 1, least_bits = 0;
  bool keep_branches = false, keep_witness = false;
  std::optional<Balance> balance{};
  /// A study's sample, which gets no search that the algorithm itself does not have.
  bool is_sample = false;
  /// What earlier stages of a search have done, for traces and progress.
  std::size_t rounds_before = 0;
  std::uint64_t operations_before = 0;

  const Shape& shape() const { return system->shape; }
  bool scales_variables() const { return balance && balance->scales_variables(); }
  bool stopped() const { return options.interrupted && options.interrupted(); }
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

  /// Gives Q·xₖ for a face where that is an integer. See Ties.
  using TieSettler = std::function<std::optional<Rational>(std::size_t k, std::size_t face)>;
  TieSettler (*ties)(const Plan&) = nullptr;
  /// If set, it runs the plan in place of the engine.
  Round (*prover)(const Plan&, const Reporter&) = nullptr;

  const Options& options() const { return problem->options; }
  bool is_dbp() const { return options().algorithm == Algorithm::dbp; }
  bool is_adaptive() const { return options().tracker == Tracker::adaptive; }
  Rule rule() const { return {options().model, *options().tracker, is_dbp() || mu_bits > 0}; }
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
  /// The adaptive tracker takes a correction below 2^−this for zero.
  long tolerance_bits() const;
  /// How far lanes may take the path. They do not count unsafe steps, so under a limit on those all
  /// have the margin of doubles.
  Margin margin(Format format) const {
    return {problem->shape(), max_unsafe_steps ? Format::doubles : format};
  }
  /// Whether `options.bits` holds in `phase`.
  bool lowers(bss::Phase phase) const;
  bool lowers_steps() const;
};

/// MPFR is much faster one bit below a whole number of limbs.
long fill_limbs(double bits);

}  // namespace smale17::detail
