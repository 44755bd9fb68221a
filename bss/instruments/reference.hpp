// The run that a precision study holds its rounded runs against.
#pragma once

#include "bss/instruments/precision.hpp"

namespace bss::detail {

/// The ways that a run's branches went.
struct Branches {
  std::vector<bool> parities;
  std::uint64_t hash = 0;
};

/// The proved run and its branches. Under a test it is a run with many bits, which only tells how
/// long a run may take.
class Reference {
 public:
  Reference(Run run, long digits, const PrecisionOptions& options);

  /// Unless it is to `explain`, a run that must not part ends where it does, and has no lines. If
  /// a phase is given, only that has the format, and the others have `plenty` bits.
  RoundedRun hold(FloatFormat format, const PrecisionOptions& rule,
                  std::optional<std::uint64_t> seed, bool explain, std::optional<Phase> phase = {},
                  long plenty = 0);

  std::optional<ProvedRun> proof;
  Ledger ledger;
  bool branched() const { return !branches_.parities.empty(); }
  /// For each leaf, whether some rounded run gave another value.
  std::vector<bool> moved;

 private:
  /// It is proved again when more digits are wanted.
  void prove(long digits);
  void run_with(long bits);

  Run run_;
  long digits_, proved_digits_ = 0;
  PrecisionOptions options_;
  Branches branches_;
  /// Whether the algorithm has caught a Fault, and so must see those of the rounded runs.
  bool handles_faults_ = false;
};

/// The proved run has so many digits more than a run that is held against it can have right.
inline constexpr long kGuardDigits = 10;
/// Where a search under a test ends.
inline constexpr long kMostTestedBits = 4096;

}  // namespace bss::detail
