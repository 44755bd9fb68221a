// The state of a proof between its runs: its bits, its budget, and whether the runs repeat.
#pragma once

#include <algorithm>
#include <exception>
#include <vector>

#include "bss/arithmetic/exact.hpp"

namespace bss::detail {

inline std::uint64_t mix(std::uint64_t a, std::uint64_t b) {
  const std::uint64_t x = (a * 0x9e3779b97f4a7c15 ^ b) * 0xd6e8feb86659fd93 + 1;
  return x ^ (x >> 32U);
}

/// With a few to spare, so that the digits survive printing.
long bits_of_digits(long digits);

/// So many operations take about a millisecond.
inline std::size_t steps_between_polls(long bits) { return 1 + (1L << 19) / (bits + 1); }

class Prover;
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Prover* current_prover = nullptr;

/// While it lives, this thread's exact numbers belong to its proof.
///
/// A run that is given up shows nothing of what it would have done next, and it may have used up
/// its input by then. So where two whole runs are asked for, the first is a *witness*: it keeps a
/// history for its first steps, and decides from that what would otherwise end it.
///
/// An exception that meets `noexcept` ends the program. So unless the options say that the
/// algorithm unwinds, a run that is given up *runs out*: it goes on by guesses, much as in floating
/// point, and nothing of it is kept. Only if it does not end is it ended by an exception.
class Prover {
 public:
  explicit Prover(const ProofOptions& options);

  static Prover* current() { return current_prover; }
  // These three also answer outside a proof.
  static long working_bits() { return current() != nullptr ? current()->bits_ : Mpfr::bits(); }
  static bool keeps_history() { return current() == nullptr || current()->history_; }
  static const ProofOptions& current_options();

  void begin_run();
  /// Whether the proof is complete. Throws what the algorithm should not have caught.
  bool end_run();
  /// The algorithm has returned. If the run is now given up for want of digits, it has still shown
  /// all of its steps, and so counts among the `least_runs`...
  void note_returned() {
    if (!abandoned_ && !returned_at_) returned_at_ = steps_;
  }
  /// ...unless there are plain results too, which only complete runs can be compared in.
  void note_plain_results() { has_plain_results_ = true; }
  bool abandoned() const { return abandoned_ || failure_; }
  bool unwinds() const { return options_.unwinds; }
  bool is_running_out() const { return abandoned() && !unwinds(); }
  /// A run that runs out has guessed an answer. Many guesses get it more bits, to end on.
  void note_guess(bool is_tie);
  long bits_needed() const { return bits_needed_; }
  std::uint64_t ties() const { return ties_; }
  double seconds() const { return stopwatch_.seconds(); }

  void step(std::uint64_t fingerprint) {
    digest_ = mix(digest_, fingerprint);
    if (++steps_ >= next_check_) [[unlikely]] {
      check();
    }
  }
  /// With one whole run, this is all that shows input which a run used up before it was given up.
  void note_load(ExactNumber& x) {
    if (loads_left_ == 0) return;
    --loads_left_;
    loads_ = mix(loads_, x.fingerprint);
    x.loaded_in = run_token_;
  }
  void check_budget();
  /// Calls the options' poll. What that throws ends the proof.
  void poll();

  /// The balls left something open at this step, which `doubt` describes.
  void note_open(const std::string& doubt);
  void note_tie() { ++ties_; }
  /// Computing `nodes` operations again with `bits` bits has decided something. If that has become
  /// more work than the run itself, the run starts again with more bits.
  void note_recomputed(std::size_t nodes, long bits);

  // Work that the proof can do without gets a small share of it.
  bool can_spare() const;
  void note_spare_work(std::size_t nodes) { spare_work_ += nodes; }
  /// A part of a result is not zero, and has digits of its own in a run with these bits.
  void note_small_part(long bits) { bits_for_parts_ = std::max(bits_for_parts_, bits); }
  /// A part lacks its digits. One more run follows if it is known that more bits would help.
  void wish_for_parts() { wished_ = can_spare(); }

  /// Ends the run if it is a witness.
  void give_up_witness();
  // Each of these three ends the run, unless it has nothing left to offer. A witness goes on, and
  // the next run gets what it first asked for.
  /// `lacking` is how many more are needed, if that is known.
  void try_more_bits(long lacking = 0);
  void try_history();
  /// More bits the first time that a run stops at this step, and a history the second time.
  void try_bits_then_history(long lacking = 0);

  [[noreturn]] void fail(const std::string& reason);

 private:
  /// How far an earlier run came, and what it had done by then.
  struct Mark {
    std::uint64_t steps, digest, loads;
    /// False if a load has outlived the run, since a static constant is not loaded again.
    bool binds_loads = true;
  };
  void check();
  void check_running_out();
  void plan_check();
  void leave_mark();
  void run_again(long bits, bool history);
  [[noreturn]] void abandon();
  void note_not_repeated();
  [[noreturn]] void fail_with(const NotProved& error);

  const ProofOptions& options_;
  Setting<Prover*> as_current_{current_prover, this};
  Setting<bool> naming_lines_{faults_name_lines, true};
  Stopwatch stopwatch_;
  int uncaught_ = std::uncaught_exceptions();
  long bits_, next_bits_;
  bool history_ = false, next_history_ = false;
  std::vector<Mark> marks_;
  std::uint64_t stuck_step_ = 0, whole_run_ = 0;
  long stuck_bits_ = 0, bits_for_parts_ = 0;
  /// The step at which this run returned, and one that then lacked digits.
  std::optional<std::uint64_t> returned_at_, lacked_digits_at_;
  bool has_plain_results_ = false;
  int whole_runs_ = 0, wishes_granted_ = 0;
  std::string last_doubt_;
  Place last_place_;
  std::exception_ptr failure_;

  // Of the present run.
  std::uint64_t steps_ = 0, digest_ = 0, next_check_ = 0, ties_ = 0, recomputed_ = 0;
  std::uint64_t loads_ = 0, loads_left_ = 0, spare_work_ = 0;
  std::shared_ptr<const void> run_token_;
  long bits_needed_ = 0;
  /// The step and the time at which it began to run out.
  std::optional<std::pair<std::uint64_t, double>> given_up_at_;
  std::uint64_t guesses_ = 0, guessed_ties_ = 0;
  bool abandoned_ = false, witness_ = false, deferred_ = false, wished_ = false;
};

}  // namespace bss::detail
