// The method and the working state of a run, and the plan of one path, which any thread can then
// follow.
#pragma once

#include <variant>

#include "solver/run/result.hpp"

namespace smale17::detail {

/// The tracker that the request names, by its flag or by a variant of the paper's rule.
inline std::optional<Tracker> named_tracker(const Options& request) {
  const bool replaced = request.variant && request.variant->step_rule &&
                        request.tracker.value_or(Tracker::paper) == Tracker::paper;
  return replaced ? Tracker::own : request.tracker;
}

/// The same for the start. `automatic` if it names none.
inline Algorithm named_algorithm(const Options& request) {
  const bool replaced =
      request.variant && request.variant->start && request.algorithm == Algorithm::automatic;
  return replaced ? Algorithm::own : request.algorithm;
}

/// What in the request runs on MPFR alone, and so has no lanes, no proof and no sparse steps.
inline std::optional<std::string_view> needs_mpfr(const Options& request) {
  if (request.model == Model::plain) return "--model plain";
  if (request.variant) return "a variant";
  return std::nullopt;
}

/// Whether the search must tell its roots apart, and look at each.
inline bool collects(const Options& request) { return request.all || request.want != Want::any; }

/// Where start k of a search begins, if it has the choice. With any root wanted, every third is
/// real all the same: a real system may be tame only near the real axis.
inline Region region_of(Want want, std::uint64_t k) {
  if (want == Want::positive) return Region::positive;
  return want == Want::real || k % 3 == 2 ? Region::real : Region::complex;
}

/// A method is a start, a step rule and a model. Code asks it for traits.
struct Method {
  Algorithm algorithm;
  Tracker tracker;
  Model model;

  /// Where the request is silent, it is the paper's.
  static Method of(const Options& request) {
    const Algorithm named = named_algorithm(request);
    return {named == Algorithm::automatic ? Algorithm::dbp : named,
            named_tracker(request).value_or(Tracker::paper), request.model};
  }

  const StartTraits& start() const { return traits_of(algorithm); }
  const RuleTraits& step_rule() const { return traits_of(tracker); }
  /// Only DBP has a check of its own.
  Rule rule() const { return {model, tracker, start().in_rounds}; }
  /// A user's rule and the plain machine's roots may branch on data.
  bool steps_cost_alike() const { return tracker != Tracker::own && model != Model::plain; }
};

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
  Equations equations() const { return system() ? Equations(*system()) : *terms(); }
  const Shape& shape() const { return equations().shape(); }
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
  /// log₂ Q, unless the schedule is the paper's or has no such round.
  std::optional<long> log2_Q() const;
  /// 0 but under DBP.
  Integer Q() const;
  /// The precision that keeps the start, or the steps, true to the infinite-precision machine.
  long start_bits() const {
    return problem->magnify * std::max(usual_start_bits(), problem->least_bits);
  }
  long step_bits() const { return problem->magnify > 1 ? start_bits() : usual_step_bits(); }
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
  bool lowers_steps() const {
    return lowers(phase::path) || lowers(phase::evaluate) || lowers(phase::newton) ||
           lowers(phase::condition);
  }
};

// What a shape is expected to cost.

/// The cost of any one step, measured by taking one. A variant's own step rule is left out, and
/// under the plain model it is only a guide.
bss::Ledger step_cost(const Shape& shape, Rule rule, const Variant<bss::Mpfr>* variant = nullptr);

/// Roughly the mean steps of one path between random systems. It sizes budgets and is never
/// reported.
inline double expected_steps(const Shape& shape, Tracker tracker) {
  return traits_of(tracker).mean_steps(shape);
}

inline double expected_operations(const Shape& shape, Rule rule) {
  return expected_steps(shape, rule.tracker) * static_cast<double>(step_cost(shape, rule).total());
}

/// Resolves Arithmetic::automatic for work of about so many operations.
inline Arithmetic choose_arithmetic(Arithmetic asked, double operations) {
  if (asked != Arithmetic::automatic) return asked;
  return operations < 2e8 ? Arithmetic::mpfr : Arithmetic::hardware;
}

/// The least bits that `widest` leaves to the noise.
long least_noise_bits(const Shape& shape);

/// MPFR is much faster one bit below a whole number of limbs.
inline long fill_limbs(double bits) { return (static_cast<long>(bits) / 64 + 1) * 64 - 1; }

/// Writes the result's `reason` and `notes` from its data. No other code makes those sentences.
void narrate(const Problem& problem, Result& result);

/// What follows a count of real roots, if for so many others that is `undecided`.
std::string real_in_words(std::size_t undecided);

}  // namespace smale17::detail
