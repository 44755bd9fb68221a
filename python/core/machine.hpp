// A machine for Python's code: a format, a ledger, and the thread that runs it.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <thread>

#include "bss/arithmetic/mpfr.hpp"
#include "bss/ledger.hpp"

namespace smale17::python {

/// No register is longer. GMP would end the process where it runs out of memory.
inline constexpr long kLongestRegister = 1L << 24;

/// A number is used where its machine does not run, or with another machine's.
class MachineError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// Python's lock guards it.
struct Machine {
  /// `bits` is 0 for exact rationals.
  Machine(long bits, bss::Rounding rounding, std::uint64_t seed);

  bool exact() const { return bits == 0; }
  /// "200 bits" or "exact".
  std::string format() const;

  // These three throw MachineError.
  void start();
  void stop();
  void need_running() const;

  /// Makes this thread's stochastic rounding follow this machine's seed.
  void take_coins();

  const long bits;
  const bss::Rounding rounding;
  bss::Ledger ledger;
  bss::Phase phase;

 private:
  const std::uint64_t serial_;
  std::uint64_t next_seed_;
  std::thread::id thread_;
  int open_blocks_ = 0;
};

/// While it lives, the thread computes in the machine's format and phase. The machine is charged
/// what the thread is. So several machines can take turns, in whatever order their blocks end.
class Turn {
 public:
  explicit Turn(Machine& machine)
      : machine_(machine),
        scope_(machine.phase),
        precision_(machine.exact() ? bss::Mpfr::bits() : machine.bits, machine.rounding) {
    if (machine.rounding == bss::Rounding::stochastic) machine.take_coins();
  }
  /// The Scope has booked all that came before, so the pending operations are this turn's.
  ~Turn() { machine_.ledger.add(machine_.phase, bss::detail::this_thread.pending); }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;

 private:
  Machine& machine_;
  bss::Scope scope_;
  bss::Mpfr::Precision precision_;
};

}  // namespace smale17::python
