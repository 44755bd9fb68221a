// A machine for Python's code: a format, a bill, and the thread that runs it.
#pragma once

#include <stdexcept>
#include <thread>

#include "bss/ledger.hpp"
#include "python/core/format.hpp"
#include "python/core/sites.hpp"

namespace smale17::python {

/// A number is used where its machine does not run, or with another machine's.
class MachineError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// Python's lock guards it.
struct Machine {
  bool is_running() const { return open_blocks_ > 0; }
  // These three throw MachineError.
  void start();
  void stop();
  void need_running() const;

  std::unique_ptr<Format> format;
  /// A float beside a counted number must be the decimal that it prints.
  bool strict = false;

  Bill bill;
  /// Grows whenever the bill may have changed.
  std::uint64_t turns = 0;
  Bill::Line* phase = &bill.line("other");
  /// If set, it is called for the name of each operation's phase.
  Owned find_phase;
  /// Null unless lines are counted.
  std::unique_ptr<Sites> sites;

 private:
  std::thread::id thread_;
  int open_blocks_ = 0;
};

/// While it lives, it is charged what the machines of this thread are. The outer one is then too.
class Meter {
 public:
  Meter();
  ~Meter();
  Meter(const Meter&) = delete;
  Meter& operator=(const Meter&) = delete;

  Bill bill;
  /// Whether the outer meter is charged.
  bool passes_on = true;

 private:
  friend class Turn;
  Meter* outer_;
  Bill::Line* last_ = &bill.line("other");
};

/// While it lives, the thread computes in the machine's format, and the machine is charged what
/// the thread is. So several machines can take turns, in whatever order their blocks end.
class Turn {
 public:
  explicit Turn(Machine& machine);
  ~Turn();
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;

  static Turn& current() { return *innermost; }
  Format& format() const { return format_; }
  /// Null unless lines are counted.
  const Site* site() const { return site_; }
  void tally(Oracle oracle) {
    ++tally_.counts[Tally::kOperations + static_cast<std::size_t>(oracle)];
    ++bss::detail::this_thread.pending[bss::Kind::trigonometry];
  }

 private:
  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local Turn* innermost = nullptr;

  Machine& machine_;
  Format& format_;
  Bill::Line* phase_;
  Site* site_;
  Turn* outer_ = innermost;
  /// Until the end, the operations hold minus the thread's counts at the start.
  Tally tally_;
};

/// The arithmetic of the machine whose Turn it is.
struct Chosen : bss::detail::ScalarBase<Register> {
  using In = const Register&;
  static Format& format() { return Turn::current().format(); }

  static Register from_integer(long k) { return format().from_integer(k); }
  static Register from_rational(mpq_srcptr q) { return format().from_rational(q, 0); }
  static Register pi() { return format().pi(); }
  static double to_double(In x);
  static Register add(In a, In b) { return format().add(a, b); }
  static Register sub(In a, In b) { return format().sub(a, b); }
  static Register neg(In a) { return format().neg(a); }
  static Register mul(In a, In b) { return format().mul(a, b); }
  static Register div(In a, In b) { return format().div(a, b); }
  static Register sqrt(In a) { return format().sqrt(a); }
  static Register sqrt_nonnegative(In a) { return format().sqrt_nonnegative(a); }
  static bool less(In a, In b) { return format().less(a, b); }
  static Register max(In a, In b) { return format().max(a, b); }
};

}  // namespace smale17::python
