// _core.Machine: a bss::Machine, and how Python's code takes turns on it.
#pragma once

#include <thread>

#include "python/core/sites.hpp"
#include "python/core/tuples.hpp"

namespace smale17::python {

/// What NumPy would take a counted number for. The first two have the machine's own format, and
/// the others that of their place in bss::kNamedFormats.
using Dtype = std::uint8_t;
inline constexpr Dtype kFloat64 = 0, kPythonFloat = 1, kFirstNarrow = 2;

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
  /// Whether a number of that dtype must be rounded before it is an operand now.
  bool must_round(Dtype other) const {
    return other != dtype && std::max(other, dtype) >= kFirstNarrow;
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
  /// Of the numbers that are made now. If it is not fixed, each operation sets it by its operands.
  Dtype dtype = kFloat64;
  bool is_dtype_fixed = false;
  bool has_narrow = false;  ///< Whether some number has had a narrow dtype.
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

/// While it lives, the machine makes numbers of that dtype, and rounds them to its format.
class OfDtype {
 public:
  OfDtype(Host& host, Dtype dtype)
      : host_(host), outer_(host.dtype), was_fixed_(host.is_dtype_fixed) {
    if (dtype >= kFirstNarrow && dtype != outer_) [[unlikely]] {
      block_ = std::make_unique<bss::Machine::Block>(
          *host.machine, bss::kNamedFormats.at(dtype - kFirstNarrow).second);
      host.has_narrow = true;
    }
    host.dtype = dtype;
    host.is_dtype_fixed = true;
  }
  OfDtype(const OfDtype&) = delete;
  OfDtype& operator=(const OfDtype&) = delete;
  ~OfDtype() { host_.dtype = outer_, host_.is_dtype_fixed = was_fixed_; }

 private:
  Host& host_;
  Dtype outer_;
  bool was_fixed_;
  std::unique_ptr<bss::Machine::Block> block_;
};

}  // namespace smale17::python
