// The state of a proof between its runs: its bits, its budget, and whether the runs repeat.
#pragma once

#include <chrono>
#include <cstdint>
#include <exception>
#include <string>
#include <vector>

#include "bss/arithmetic/mpfr.hpp"
#include "bss/not_proved.hpp"

namespace bss::detail {

inline std::uint64_t mix(std::uint64_t a, std::uint64_t b) {
  const std::uint64_t x = (a * 0x9e3779b97f4a7c15 ^ b) * 0xd6e8feb86659fd93 + 1;
  return x ^ (x >> 32U);
}

/// With a few to spare, so that the digits survive printing.
long bits_of_digits(long digits);

/// So many operations take about a millisecond.
inline std::size_t steps_between_polls(long bits) { return 1 + (1L << 19) / (bits + 1); }

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

class Prover;
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Prover* current_prover = nullptr;

/// While it lives, this thread's exact numbers belong to its proof.
class Prover {
 public:
  explicit Prover(const ProofOptions& options);
  ~Prover() { current_prover = outer_; }
  Prover(const Prover&) = delete;
  Prover& operator=(const Prover&) = delete;

  static Prover* current() { return current_prover; }
  // These three also answer outside a proof.
  static long working_bits() { return current() != nullptr ? current()->bits_ : Mpfr::bits(); }
  static bool keeps_history() { return current() == nullptr || current()->history_; }
  static const ProofOptions& current_options();

  void begin_run();
  /// Whether the run counts. Throws what the algorithm should not have caught.
  bool end_run(bool repeat);
  bool abandoned() const { return abandoned_ || failure_; }
  long bits_needed() const { return bits_needed_; }
  std::uint64_t ties() const { return ties_; }
  double seconds() const { return stopwatch_.seconds(); }

  void step(std::uint64_t fingerprint) {
    digest_ = mix(digest_, fingerprint);
    if (++steps_ >= next_check_) [[unlikely]] {
      check();
    }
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

  // Each of these three ends the run, unless it has nothing left to offer.
  /// `lacking` is how many more are needed, if that is known.
  void try_more_bits(long lacking = 0);
  void try_history();
  /// More bits the first time that a run stops at this step, and a history the second time.
  void try_bits_then_history(long lacking = 0);

  [[noreturn]] void fail(const std::string& reason);

 private:
  /// How far an earlier run came, and what it had done by then.
  struct Mark {
    std::uint64_t steps, digest;
  };
  void check();
  void plan_check();
  void leave_mark();
  [[noreturn]] void run_again(long bits, bool history);
  [[noreturn]] void not_repeated();
  template <class Error>
  [[noreturn]] void fail_with(const Error& error);

  const ProofOptions& options_;
  Prover* outer_;
  Stopwatch stopwatch_;
  int uncaught_ = std::uncaught_exceptions();
  long bits_, next_bits_;
  bool history_ = false, next_history_ = false;
  std::vector<Mark> marks_;
  std::uint64_t stuck_step_ = 0, whole_run_ = 0;
  long stuck_bits_ = 0;
  std::string last_doubt_;
  Place last_place_;
  std::exception_ptr failure_;

  // Of the present run.
  std::uint64_t steps_ = 0, digest_ = 0, next_check_ = 0, ties_ = 0, recomputed_ = 0;
  long bits_needed_ = 0;
  bool abandoned_ = false;
};

}  // namespace bss::detail
