#include "python/core/machine.hpp"

#include <utility>

namespace smale17::python {
namespace {

std::uint64_t machines_made = 0;

[[noreturn]] void runs_elsewhere() {
  throw MachineError(
      "this machine runs in another thread. Threads have their own ledgers, so give each its own "
      "Machine");
}

}  // namespace

Machine::Machine(long bits, bss::Rounding rounding, std::uint64_t seed)
    : bits(bits), rounding(rounding), serial_(++machines_made), next_seed_(seed) {}

std::string Machine::format() const { return exact() ? "exact" : std::to_string(bits) + " bits"; }

void Machine::start() {
  if (open_blocks_ > 0 && thread_ != std::this_thread::get_id()) runs_elsewhere();
  thread_ = std::this_thread::get_id();
  ++open_blocks_;
}

void Machine::stop() {
  if (open_blocks_ == 0) need_running();
  --open_blocks_;
}

void Machine::need_running() const {
  if (open_blocks_ == 0) {
    throw MachineError(
        "this machine is not running. Compute inside 'with machine:', or take the value with "
        "bss.read_out");
  }
  if (thread_ != std::this_thread::get_id()) runs_elsewhere();
}

// A thread has one generator. A machine that gets it back seeds it anew, so as not to repeat
// itself.
void Machine::take_coins() {
  constexpr std::uint64_t kStride = 0x9e3779b97f4a7c15;  // far from the seeds that people choose
  thread_local std::uint64_t holder = 0;
  if (std::exchange(holder, serial_) == serial_) return;
  bss::Mpfr::seed(std::exchange(next_seed_, next_seed_ + kStride));
}

}  // namespace smale17::python
