#include "python/core/machine.hpp"

#include <utility>

namespace smale17::python {
namespace {

[[gnu::tls_model("initial-exec")]] constinit thread_local Meter* open_meter = nullptr;

[[noreturn]] void runs_elsewhere() {
  throw MachineError(
      "this machine runs in another thread. Threads have their own ledgers, so give each its own "
      "Machine");
}

Bill::Line* found_phase(Machine& machine) {
  const Owned name(PyObject_CallNoArgs(machine.find_phase.get()));
  Py_ssize_t size = 0;
  const char* text = name ? PyUnicode_AsUTF8AndSize(name.get(), &size) : nullptr;
  if (text == nullptr) throw Raised();
  return &machine.bill.line({text, static_cast<std::size_t>(size)});
}

std::uint64_t pending(std::size_t kind) {
  return bss::detail::this_thread.pending[bss::kOperations[kind]];
}

}  // namespace

void Machine::start() {
  if (open_blocks_ > 0 && thread_ != std::this_thread::get_id()) runs_elsewhere();
  thread_ = std::this_thread::get_id();
  ++open_blocks_;
}

void Machine::stop() {
  if (open_blocks_ == 0) need_running();
  --open_blocks_;
  if (sites) sites->forget_frame();
}

void Machine::need_running() const {
  if (open_blocks_ == 0) {
    throw MachineError(
        "this machine is not running. Compute inside 'with machine:', or take the value with "
        "bss.read_out");
  }
  if (thread_ != std::this_thread::get_id()) runs_elsewhere();
}

Meter::Meter() : outer_(std::exchange(open_meter, this)) {}

Meter::~Meter() {
  open_meter = outer_;
  if (outer_ != nullptr && passes_on) outer_->bill.add(bill);
}

Turn::Turn(Machine& machine)
    : machine_(machine),
      format_(*machine.format),
      phase_(machine.find_phase && machine.is_running() ? found_phase(machine) : machine.phase),
      site_(machine.sites && machine.is_running() ? &machine.sites->current() : nullptr) {
  innermost = this;
  for (std::size_t k = 0; k < Tally::kOperations; ++k) tally_.counts[k] -= pending(k);
  format_.begin_turn();
}

Turn::~Turn() {
  innermost = outer_;
  for (std::size_t k = 0; k < Tally::kOperations; ++k) tally_.counts[k] += pending(k);
  if (outer_ != nullptr) {
    for (std::size_t k = 0; k < Tally::kOperations; ++k)
      outer_->tally_.counts[k] -= tally_.counts[k];
  }
  ++machine_.turns;
  phase_->tally.add(tally_);
  if (site_ != nullptr) site_->tally.add(tally_);
  if (open_meter != nullptr) {
    if (open_meter->last_->phase != phase_->phase)
      open_meter->last_ = &open_meter->bill.line(phase_->phase);
    open_meter->last_->tally.add(tally_);
  }
}

double Chosen::to_double(In x) {
  Quotient q;
  const long exponent = format().read_out(x, q.get());
  bss::Float near(53);
  mpfr_set_q(near.get(), q.get(), MPFR_RNDN);
  mpfr_mul_2si(near.get(), near.get(), exponent, MPFR_RNDN);
  return bss::Mpfr::to_double(near);
}

}  // namespace smale17::python
