#include "bss/instruments/worst.hpp"

#include "bss/arithmetic/exact/prover.hpp"

namespace bss {
namespace {

/// Such as "7 draws from [0, 1) and 1 of 0 to 5".
std::string ranges_of(const std::vector<Draw>& draws) {
  constexpr std::size_t kMostRanges = 3;
  std::map<std::string, std::size_t> counts;
  for (const Draw& x : draws) {
    std::ostringstream range;
    if (x.law == Draw::Law::uniform) range << "in [" << x.low << ", " << x.high << ')';
    if (x.law == Draw::Law::integer) range << "among the integers " << x.low << " to " << x.high;
    ++counts[x.law == Draw::Law::normal ? "among all real numbers" : range.str()];
  }
  if (counts.size() > kMostRanges) return "each in its range";
  std::string text;
  for (const auto& [range, count] : counts) {
    text += (text.empty() ? "" : ", ") + std::to_string(count) + ' ' + range;
  }
  return text;
}

class Bracket {
 public:
  Bracket(WorstCase& worst, const OnMachine& algorithm, const WorstOptions& options,
          const Goal& goal)
      : worst_(worst), algorithm_(algorithm), options_(options), goal_(goal) {}

  /// The climb's best run counts only as it goes with infinite precision.
  void take(const Climb& climb) {
    seen_.catches_faults = seen_.catches_faults || climb.catches_faults;
    seen_.has_endless_run = seen_.has_endless_run || climb.has_endless_run;
    const std::size_t runs_before = std::exchange(worst_.runs, worst_.runs + climb.runs);
    if (goal_.score(climb.best) <= worst_.found) return;
    const double before = worst_.found;
    if (!confirm({climb.best.seed, climb.best.draws})) return;
    for (const auto& [run, score] : climb.progress) {
      if (!(score <= before) && score < worst_.found)
        worst_.progress.emplace_back(runs_before + run, score);
    }
    worst_.progress.emplace_back(runs_before + climb.progress.back().first, worst_.found);
  }

  /// Whether it is the dearest run so far. The first failure is kept.
  bool confirm(const Inputs& inputs) try {
    constexpr double kMostSeconds = 20;
    MachineOptions machine = options_.machine;
    machine.inputs = inputs;
    const ProofOptions budget{.max_seconds = kMostSeconds, .unwinds = options_.unwinds};
    const bool is_exact = worst_.is_confirmed && !options_.of.is_error();
    CostSample run =
        sample_cost(algorithm_, machine, is_exact ? std::optional(budget) : std::nullopt);
    if (goal_.score(run) <= worst_.found) return false;
    worst_.found = goal_.score(run);
    worst_.inputs = {run.seed, run.draws};
    worst_.run = std::move(run);
    return true;
  } catch (const std::exception&) {
    if (!failure_) failure_ = std::current_exception();
    return false;
  }

  /// For an algorithm that does not run with infinite precision, as when it reads a value out.
  void take_unconfirmed(const Climb& climb) try {
    std::rethrow_exception(failure_);
  } catch (const NotRepeatable&) {
    throw;
  } catch (const std::exception& error) {
    worst_.is_confirmed = false;
    worst_.note = std::string("with infinite precision, ") + error.what();
    worst_.runs = 0;
    take(climb);
  }

  void prove(const detail::Stopwatch& deadline) {
    if (!worst_.is_confirmed) return;
    worst_.note = seen_.has_endless_run ? "some input gave a run that seemed to have no end"
                                        : "nothing is proved of a note";
    const bool of_note = detail::is_note(options_.of, worst_.run) && !options_.of.is_error();
    if (goal_.follows_notes || of_note || seen_.has_endless_run) return;
    const bool unwinds = options_.unwinds || seen_.catches_faults;
    const double enough = std::isinf(goal_.enough) ? worst_.found : goal_.enough * (1 - 0x1p-50);
    const detail::TreeBound tree = detail::bound_of_tree(algorithm_, options_.machine, options_.of,
                                                         worst_.run, {unwinds, deadline, enough});
    if (tree.hint &&
        detail::tried(algorithm_, options_.machine, *tree.hint, worst_.run.ledger, seen_) &&
        confirm(*tree.hint)) {
      worst_.progress.emplace_back(worst_.runs, worst_.found);
    }
    worst_.note = "a run passes what its paths allow, so it has other inputs too";
    if (tree.bound && *tree.bound < worst_.found) return;
    worst_.bound = tree.bound;
    worst_.leaves = tree.leaves;
    has_left_faults_ = tree.may_fault && !options_.of.is_error();
    worst_.note = !tree.bound ? tree.doubt
                  : worst_.inputs.draws.empty()
                      ? "it draws nothing, so this run is the only one"
                      : "for all draws (" + ranges_of(worst_.inputs.draws) + ')' +
                            (tree.may_fault ? " on which no operation has a Fault" : "") +
                            ", by a computation tree of " + std::to_string(tree.leaf_count) +
                            (tree.leaf_count == 1 ? " leaf" : " leaves");
  }

  bool is_closed() const { return worst_.found > goal_.enough || worst_.bound == worst_.found; }
  /// Whether the search has shown what the proof did not know.
  bool outdates_proof(double found_then) const {
    return worst_.bound ? worst_.found > *worst_.bound || seen_.has_endless_run ||
                              (has_left_faults_ && seen_.catches_faults)
                        : !(worst_.found <= found_then) && !options_.of.is_error();
  }

 private:
  WorstCase& worst_;
  const OnMachine& algorithm_;
  const WorstOptions& options_;
  const Goal& goal_;
  Climb seen_;
  bool has_left_faults_ = false;
  std::exception_ptr failure_;
};

}  // namespace

void find_worst(WorstCase& worst, const OnMachine& algorithm, const WorstOptions& options,
                const Goal& goal, const Batch<Climb>& batch) {
  if (options.runs == 0U) throw std::invalid_argument("runs: give one or more");
  if (!(options.max_seconds > 0)) throw std::invalid_argument("max_seconds must be positive");
  const detail::Stopwatch deadline(options.max_seconds);
  worst.measure = options.of.name();
  if (options.of.is_error()) worst.bits = Machine::idle(options.machine)->bits();
  Bracket bracket(worst, algorithm, options, goal);
  detail::ClimbBudget opening = detail::budget_of_climb(options, options.max_seconds);
  const bool has_climbs = opening.runs > 0;
  opening.runs = std::min(detail::kOpeningRuns, options.runs.value_or(detail::kOpeningRuns));
  const Climb first = detail::climb(algorithm, options.machine, goal, options.seed, opening);
  // A claim's search has a goal, and its study has been checked as a whole.
  if (std::isinf(goal.enough) && first.best.evidence.inputs == 0) {
    need_counted_work(ProofCost{first.best.ledger});
  }
  bracket.take(first);
  if (std::isnan(worst.found) && !bracket.confirm({options.seed})) bracket.take_unconfirmed(first);
  if (!bracket.is_closed()) bracket.prove(deadline);
  if (!bracket.is_closed() && has_climbs && !worst.inputs.draws.empty()) {
    const double found_then = worst.found;
    std::vector<Job> jobs;
    for (std::size_t k = 1; k <= detail::kClimbs; ++k)
      jobs.push_back({{}, detail::mix(detail::mix(0, options.seed), k)});
    batch(jobs, deadline.seconds_left(), [&](const Climb& one) { bracket.take(one); });
    if (bracket.outdates_proof(found_then)) {
      worst.bound.reset();
      bracket.prove(deadline);
    }
  }
  worst.interrupted = deadline.seconds_left() <= 0;
}

WorstCase worst_of(const OnMachine& algorithm, const WorstOptions& options, const Goal& goal) {
  const detail::Stopwatch deadline(options.max_seconds);
  const auto one = [&](const Job& job) {
    return one_climb(algorithm, options, goal, job.seed, deadline.seconds_left());
  };
  WorstCase worst;
  find_worst(worst, algorithm, options, goal, detail::batch_of<Climb>(one, options.executor));
  return worst;
}

Survey survey(const OnMachine& algorithm, const WorstOptions& options,
              const std::optional<ProofOptions>& budget) {
  MachineOptions recording = options.machine;
  recording.inputs = {recording.seed = options.seed};
  const CostSample first = sample_cost(algorithm, recording, budget);
  const auto dearness = [](const CostSample& run) {
    return static_cast<double>(run.ledger.total() + run.ledger.by_kind().oracle_calls());
  };
  const bool of_error = options.of.is_error();
  if (!of_error && detail::is_proved_fixed(algorithm, options.machine, first, options.unwinds))
    return {true, first};
  if (first.draws.empty()) return {false, first};  // a search would only take more samples
  const std::size_t runs = options.runs.value_or(CostSamples::kSamplesOfMean);
  const double operations = 2 * static_cast<double>(runs) * dearness(first) + 10'000;
  Climb found =
      detail::climb(algorithm, options.machine, of_error ? goal_of(options.of) : Goal{dearness},
                    options.seed, {runs, operations, options.max_seconds}, first);
  return {false, std::move(found.best)};
}

std::ostream& operator<<(std::ostream& out, const WorstCase& worst) {
  if (std::isnan(worst.found)) return out << "Interrupted before a run was found.";
  // An error is shown in units of u too, and its digits are cut toward the safe side.
  const auto shown = [&](double x, mpfr_rnd_t side) {
    std::array<char, 80> digits{};
    const Mpfr::Precision precision(53);
    const Float value = Mpfr::from_double(x);
    const Float units = Mpfr::from_double(std::ldexp(x, static_cast<int>(worst.bits.value_or(0))));
    mpfr_snprintf(digits.data(), digits.size(), worst.bits ? "%.4R*g (%.4R*g u)" : "%.15R*g",
                  worst.bits ? side : MPFR_RNDN, value.get(), side, units.get());
    return std::string(digits.data());
  };
  std::ostringstream text;
  text << (worst.interrupted ? "Interrupted. " : "") << "The worst case of " << worst.measure
       << " is ";
  if (worst.bound == worst.found) {
    text << shown(worst.found, MPFR_RNDN) << ". A run has it, and no run has more";
  } else {
    text << "at least " << shown(worst.found, MPFR_RNDD) << ", the most in " << worst.runs
         << (worst.is_confirmed ? " runs" : " rounded runs");
    if (worst.bound) text << ", and at most " << shown(*worst.bound, MPFR_RNDU);
  }
  return out << text.str() << (worst.bound ? ".\n  Proved: " : ".\n  No bound is proved: ")
             << worst.note << '.';
}

}  // namespace bss
