// The run that a precision study holds its rounded runs against.
#pragma once

#include "bss/arithmetic/exact/prover.hpp"
#include "bss/arithmetic/shadow.hpp"
#include "bss/instruments/error_of_run.hpp"
#include "bss/instruments/precision.hpp"

namespace bss::detail {

/// The proved run has so many digits more than a run that is held against it can have right.
inline constexpr long kGuardDigits = 10;
inline constexpr long kShadowGuardBits = 128;
/// Where a search under a test ends.
inline constexpr long kMostTestedBits = 4096;

/// The ways that a run's branches went.
struct Branches {
  std::vector<bool> parities;
  std::uint64_t hash = 0;
};

/// Sees this thread's branches, and hides them from no other observer.
class BranchWatch : Observer {
 public:
  explicit BranchWatch(std::function<void(std::uint64_t)> see) : see_(std::move(see)) {}
  void branched(Phase phase, std::uint64_t outcome) override {
    if (outer() != nullptr) outer()->branched(phase, outcome);
    see_(outcome);
  }

 private:
  std::function<void(std::uint64_t)> see_;
};

inline void note(Branches& branches, std::uint64_t outcome) {
  branches.parities.push_back(outcome % 2 != 0);
  branches.hash = mix(branches.hash, outcome);
}

inline std::optional<Place> known(const Place& place) {
  return place.file != nullptr ? std::optional(place) : std::nullopt;
}

/// Names the line that cost the worst counted result most.
inline void blame(RoundedRun& run, const std::vector<Leaf>& leaves,
                  const std::vector<double>& digits) {
  std::optional<std::size_t> worst;
  for (std::size_t k = 0; k < leaves.size(); ++k) {
    if (leaves[k].kind == Leaf::Kind::counted && (!worst || digits[k] < digits[*worst])) worst = k;
  }
  if (!worst) return;
  double most = 1;
  for (const auto& [place, bits] : leaves[*worst].losses) {
    if (bits < most || place.file == nullptr) continue;
    most = bits;
    run.lost_at = place;
    run.lost_bits = std::round(10 * bits) / 10;
  }
}

/// The proved run and its branches. Under a test it is a run with many bits, which only tells how
/// long a run may take.
class Reference {
 public:
  Reference(Run run, long digits, const PrecisionOptions& options)
      : run_(std::move(run)), digits_(digits), options_(options) {
    const Account apart(ledger);
    try {
      options.by_test ? run_with(kMostTestedBits) : prove(digits + kGuardDigits);
    } catch (const std::exception&) {
      if (options.by_test) throw;
      explain_exact_division(
          [&] { run_with(float64.bits); },
          "Judge the results by a test, which needs no exact run (test= in Python)");
    }
  }

  /// Unless it is to `explain`, a run that must not part ends where it does, and has no lines. If
  /// a phase is given, only that has the format, and the others have `plenty` bits.
  RoundedRun hold(FloatFormat format, const PrecisionOptions& rule,
                  std::optional<std::uint64_t> seed, bool explain, std::optional<Phase> phase = {},
                  long plenty = 0) {
    Ledger apart;
    const Account account(apart);
    const auto resolved =
        static_cast<long>(std::ceil(static_cast<double>(format.bits) * std::log10(2)));
    if (explain && proof && proved_digits_ < resolved + kGuardDigits / 2)
      prove(resolved + kGuardDigits);
    const auto machine =
        MachineAccess::with(explain && proof ? Registers::shadowed : Registers::rounded,
                            {.format = phase ? FloatFormat(plenty) : format,
                             .rounding = rule.rounding,
                             .seed = rule.seed,
                             .lines = explain,
                             .rounding_seed = seed,
                             .strict = rule.strict});
    if (phase) MachineAccess::set_bits(*machine, *phase, format.bits);
    if (proof)
      Shadow::setting = {format.bits, std::max(proof->bits, 2 * format.bits) + kShadowGuardBits};
    MachineState& state = MachineAccess::state(*machine);

    RoundedRun run{name(format), rule.rounding, seed};
    // An exception that meets `noexcept` ends the program. So a run that has failed goes on to its
    // end, with bits that let its iterations converge.
    const Mpfr::Precision of_templates(mpfr_format);
    const auto go_on_with = [&](long bits) {
      state.own_format = {std::max({bits, 2 * format.bits, proof ? proof->bits : 0}),
                          Rounding::nearest};
      state.phase_format.reset();
      state.choose_format();
      mpfr_format = state.own_format;
    };
    const auto fail = [&](const std::exception& error, const Place& at) {
      if (!run.failure.empty()) return;
      run.failure = error.what();
      if (!run.parted) run.lost_at = known(at);
    };
    if (!rule.proof.unwinds && !handles_faults_) {
      state.absorb_fault = [&](const Fault& fault) {
        fail(fault, state.place);
        if (state.own_format.emax != 0) go_on_with(float64.bits);
      };
    }

    const std::vector<bool>& right = branches_.parities;
    const std::uint64_t most_branches = 4 * right.size() + 10'000;
    std::uint64_t taken = 0, hash = 0;
    const BranchWatch watch([&](std::uint64_t outcome) {
      const std::uint64_t k = taken++;
      hash = mix(hash, outcome);
      if (proof && !run.parted && run.failure.empty() &&
          (k == right.size() || right[k] != (outcome % 2 != 0))) {
        run.parted = true;
        run.parted_at = known(state.place);
        if (rule.branches && !explain) run.failure = "stopped where it parted";
      }
      if (k > most_branches && run.failure.empty()) {
        run.failure = std::string("stopped, since it went on far longer than ") +
                      (proof ? "the exact run" : "a run with many bits");
      }
      if (run.failure.empty()) return;
      if (rule.proof.unwinds || k > 2 * most_branches) throw EndOfRun();
      if (k == most_branches + 1) go_on_with(kMostTestedBits);
    });

    std::vector<Leaf> leaves;
    try {  // the reference raised no error, so rounding is the cause of one, unless it is a refusal
      MachineAccess::run(*machine, [&] { leaves = run_(*machine, proved_digits_ + 1); });
    } catch (const EndOfRun&) {
      if (run.failure.empty()) throw;
    } catch (const std::exception& error) {
      const bool is_refusal =
          state.strays.refusal || dynamic_cast<const MachineError*>(&error) != nullptr;
      if (is_refusal && run.failure.empty()) throw;
      const auto* named = dynamic_cast<const RunFailed*>(&error);
      fail(error, named != nullptr ? named->place : state.place);
    }
    if (!run.failure.empty()) return run;
    if (!proof) {
      run.succeeded = arb_is_zero(leaves.at(0).parts.at(0).get()) == 0;
      return run;
    }
    run.same_branches = taken == right.size() && hash == branches_.hash;
    run.parted = !run.same_branches;
    if (leaves.size() != proof->leaves.size()) return run;
    const std::vector<double> digits = correct_digits(leaves, proof->leaves, rule.error);
    run.digits = HUGE_VAL;
    for (std::size_t k = 0; k < digits.size(); ++k) {
      run.digits = std::min(run.digits, digits[k]);
      moved[k] = moved[k] || digits[k] < HUGE_VAL;
    }
    run.succeeded =
        (run.same_branches || !rule.branches) && run.digits >= static_cast<double>(digits_);
    blame(run, leaves, digits);
    return run;
  }

  std::optional<ProvedRun> proof;
  Ledger ledger;
  bool branched() const { return !branches_.parities.empty(); }
  /// For each leaf, whether some rounded run gave another value.
  std::vector<bool> moved;

 private:
  /// It is proved again when more digits are wanted.
  void prove(long digits) {
    ProofOptions budget = options_.proof;
    budget.digits = digits;
    budget.seed = options_.seed;
    Branches last;
    proof = prove_run(
        [&](Machine& machine, long wanted) {
          last = {};
          const BranchWatch watch([&](std::uint64_t outcome) { note(last, outcome); });
          return run_(machine, wanted);
        },
        budget);
    branches_ = std::move(last);
    proved_digits_ = digits;
    handles_faults_ = MachineAccess::state(*proof->machine).has_faulted;
    moved.resize(proof->leaves.size());
  }

  void run_with(long bits) {
    const Stopwatch spent;
    bool late = false;
    const BranchWatch watch([&](std::uint64_t outcome) {
      note(branches_, outcome);
      late = late || spent.seconds() > options_.proof.max_seconds;
      if (late) throw EndOfRun();
    });
    const auto machine =
        Machine::idle({.bits = bits, .seed = options_.seed, .strict = options_.strict});
    try {
      MachineAccess::run(*machine, [&] { run_(*machine, 1); });
      handles_faults_ = MachineAccess::state(*machine).has_faulted;
    } catch (...) {
      if (!late) throw;
    }
    if (!late) return;
    throw NotProved("max_seconds is spent, and a run with " + machine->name() + " has not ended");
  }

  Run run_;
  long digits_, proved_digits_ = 0;
  PrecisionOptions options_;
  Branches branches_;
  /// Whether the algorithm has caught a Fault, and so must see those of the rounded runs.
  bool handles_faults_ = false;
};

}  // namespace bss::detail
