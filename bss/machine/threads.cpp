#include "bss/machine/threads.hpp"

#include "bss/machine/chosen.hpp"

namespace bss::detail {
namespace {

std::atomic<long> countings = 0;
std::atomic<std::uint64_t> shared_clock = 0;
/// When the latest worker began its machine, and when one last computed with none.
std::atomic<std::uint64_t> latest_worker = 0, latest_helper = 0;

struct OfThread {
  long countings = 0, open_runs = 0;
  std::uint64_t runs = 0;
};
constinit thread_local OfThread of_thread;

void raise_to(std::atomic<std::uint64_t>& latest, std::uint64_t time) {
  std::uint64_t before = latest;
  while (before < time && !latest.compare_exchange_weak(before, time)) continue;
}

[[noreturn]] void refuse_workers() {
  throw MachineError(
      "another thread has computed meanwhile, and its work is not counted. Compute in one thread: "
      "with OpenMP, set OMP_NUM_THREADS=1");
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

bool Counting::note_helper() {
  if (countings == of_thread.countings || of_thread.open_runs > 0) return false;
  raise_to(latest_helper, ++shared_clock);
  return true;
}

void Counting::need_no_helpers() const {
  if (latest_helper > began_) refuse_workers();
}

CountedRun::CountedRun() {
  ++of_thread.open_runs;
  ++of_thread.runs;
}

CountedRun::~CountedRun() { --of_thread.open_runs; }

void CountedRun::need_no_workers() const {
  need_no_helpers();
  if (latest_worker > began_) refuse_workers();
}

OwnMachine::OwnMachine() : runs_before_(of_thread.runs) {}

void OwnMachine::note_work() const {
  if (of_thread.open_runs == 0 && of_thread.runs == runs_before_) raise_to(latest_worker, began_);
}

}  // namespace bss::detail
