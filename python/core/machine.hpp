// _core.Machine: a bss::Machine, and how Python's code takes turns on it.
#pragma once

#include <memory>
#include <thread>

#include "bss/bss.hpp"
#include "python/core/sites.hpp"
#include "python/core/tuples.hpp"

namespace smale17::python {

/// Python's lock guards it.
class Host {
 public:
  explicit Host(std::shared_ptr<bss::Machine> machine);
  /// A new one, as Python's object.
  static py::object of(bss::Machine& machine) { return py::cast(Host(machine.shared_from_this())); }

  // These three throw MachineError.
  void start();
  void stop();
  void need_running() const {
    if (open_blocks_ == 0 || thread_ != std::this_thread::get_id()) refuse();
  }
  /// The object that owns this.
  py::handle self() { return self_ != nullptr ? self_ : self_ = py::cast(this).ptr(); }

  /// Several machines may be open, and each computes for one operation at a time.
  bss::Machine::Turn turn() {
    if (++turns_ % kTurnsBetweenSignals == 0) look_up();
    const std::optional<bss::Phase> now = find_phase && open_blocks_ > 0 ? found_phase() : phase;
    return {*machine, in_solver ? std::nullopt : now, sites_ ? &sites_->current() : nullptr};
  }

  std::shared_ptr<bss::Machine> machine;
  bss::Phase phase;
  /// If set, it is called for the name of each operation's phase.
  py::object find_phase;
  /// While the solver calls a variant, what this thread computes goes to the solver's phase.
  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local bool in_solver = false;

 private:
  /// NumPy's loops neither look for Ctrl-C nor let other threads run.
  static constexpr unsigned kTurnsBetweenSignals = 64, kTurnsBetweenThreads = 1U << 16U;
  void look_up() const;
  [[noreturn]] void refuse() const;
  bss::Phase found_phase() const { return bss::Phase(called(find_phase).cast<std::string>()); }

  PyObject* self_ = nullptr;
  std::unique_ptr<Sites> sites_;
  std::thread::id thread_;
  int open_blocks_ = 0;
  unsigned turns_ = 0;
};

}  // namespace smale17::python
