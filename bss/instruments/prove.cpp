#include "bss/instruments/prove.hpp"

#include "bss/arithmetic/exact/calcium_process.hpp"
#include "bss/arithmetic/exact/prover.hpp"

namespace bss {

ProofCost detail::run_until_proved(const std::function<void()>& run, const ProofOptions& options) {
  Prover prover(options);
  struct Ending {
    ~Ending() { CalciumProcess::end(); }
  };
  for (ProofCost cost;;) {
    const Ending ending;
    cost.ledger = {};
    ++cost.runs;
    prover.begin_run();
    try {
      const Account account(cost.ledger);
      run();
    } catch (...) {
      // The unwinding of a thread that exits is no C++ exception, and must go on.
      if (!prover.abandoned() || std::current_exception() == nullptr) throw;
    }
    if (!prover.end_run()) continue;
    cost.bits = prover.bits_needed();
    cost.ties = prover.ties();
    charge(cost.ledger);
    return cost;
  }
}

namespace {

bool is_plain(const Leaf& leaf) { return leaf.kind != Leaf::Kind::counted; }

/// The prover compares only counted numbers. A plain result that two runs differ in is no result.
void doubt_what_moved(std::vector<Leaf>& now, const std::vector<Leaf>& before) {
  const auto overlap = [](const Enclosure& a, const Enclosure& b) {
    return arb_overlaps(a.get(), b.get()) != 0;
  };
  for (std::size_t k = 0; k < now.size(); ++k) {
    if (now[k].kind == Leaf::Kind::counted || !now[k].is_checked()) continue;
    if (now.size() != before.size() || !before[k].is_checked() || now[k].text != before[k].text ||
        !std::equal(now[k].parts.begin(), now[k].parts.end(), before[k].parts.begin(),
                    before[k].parts.end(), overlap)) {
      now[k].kind = Leaf::Kind::floating;
    }
  }
}

}  // namespace

ProvedRun prove_run(const Run& run, ProofOptions options, int whole_runs) {
  options.least_runs = std::max(options.least_runs, whole_runs);
  std::shared_ptr<Machine> machine;
  std::vector<Leaf> leaves;
  ProofCost cost = detail::run_until_proved(
      [&] {
        machine = detail::MachineAccess::with(
            detail::Registers::exact,
            {.seed = options.seed, .lines = options.lines, .strict = options.strict});
        std::vector<Leaf> now;
        detail::MachineAccess::run(*machine, [&] { now = run(*machine, options.digits); });
        if (detail::Prover::current()->abandoned()) return;
        if (std::any_of(now.begin(), now.end(), is_plain))
          detail::Prover::current()->note_plain_results();
        if (!leaves.empty()) doubt_what_moved(now, leaves);
        leaves = std::move(now);
      },
      options);
  cost.ledger = machine->with_work_of_others(cost.ledger);
  cost.leaves = std::move(leaves);
  cost.digits = options.digits;
  cost.strays = detail::MachineAccess::state(*machine).strays.taken;
  return {std::move(cost), std::move(machine)};
}

void need_counted_work(const ProofCost& proof) {
  const auto is_counted = [](const Leaf& leaf) { return leaf.kind == Leaf::Kind::counted; };
  if (proof.ledger.by_kind() != Counts() ||
      std::any_of(proof.leaves.begin(), proof.leaves.end(), is_counted)) {
    return;
  }
  throw NotChecked(
      "nothing was counted and no counted number was returned, so nothing was checked. Load the "
      "input into the machine or lift the code, and compute in the thread that was called");
}

}  // namespace bss
