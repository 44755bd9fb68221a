#include "bss/prove.hpp"

#include "bss/arithmetic/exact/calcium_process.hpp"
#include "bss/arithmetic/exact/prover.hpp"

namespace bss::detail {

ProofCost run_until_proved(const std::function<void()>& run, const ProofOptions& options) {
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

}  // namespace bss::detail
