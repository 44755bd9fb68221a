#include "bss/machine/threads.hpp"

#include <atomic>

#include "bss/machine/chosen.hpp"

namespace bss::detail {
namespace {

std::atomic<long> countings = 0;
std::atomic<std::uint64_t> shared_clock = 0;
/// When the latest worker began.
std::atomic<std::uint64_t> latest_worker = 0;

struct OfThread {
  long countings = 0, open_runs = 0;
  std::uint64_t runs = 0;
};
constinit thread_local OfThread of_thread;

void note_worker(std::uint64_t began) {
  std::uint64_t latest = latest_worker;
  while (latest < began && !latest_worker.compare_exchange_weak(latest, began)) continue;
}

}  // namespace

Counting::Counting() : began_(++shared_clock) {
  ++countings;
  ++of_thread.countings;
}

Counting::~Counting() {
  --countings;
  --of_thread.countings;
}

bool Counting::is_elsewhere() { return countings > of_thread.countings; }

CountedRun::CountedRun() {
  ++of_thread.open_runs;
  ++of_thread.runs;
}

CountedRun::~CountedRun() { --of_thread.open_runs; }

void CountedRun::need_no_workers() const {
  if (latest_worker < began_) return;
  throw MachineError(
      "another thread computed during this run, and its work would not be counted. Compute in the "
      "thread that was called: with OpenMP, set one thread");
}

OwnMachine::OwnMachine() : runs_before_(of_thread.runs) {}

void OwnMachine::note_work() const {
  if (of_thread.open_runs == 0 && of_thread.runs == runs_before_) note_worker(began_);
}

void note_refused_worker() {
  if (of_thread.open_runs == 0) note_worker(++shared_clock);
}

}  // namespace bss::detail
