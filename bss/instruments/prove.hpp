// Runs an algorithm as the machine with infinite precision would.
//
//   const auto proof = bss::prove([](bss::Machine&) { return sqrt(bss::Number(2)); });
//   std::cout << proof.value << ' ' << proof.ledger.total();
#pragma once

#include "bss/instruments/results.hpp"

namespace bss {

struct ProofCost {
  Ledger ledger;           ///< Of one run: what the real machine is charged.
  long bits = 0;           ///< The most that the last run needed.
  int runs = 0;            ///< Those that were given up included.
  std::uint64_t ties = 0;  ///< Comparisons of equal numbers that its balls left open.
  /// What was returned, one by one, with its balls and whether it is checked. If there is nothing,
  /// only the ledger is proved.
  std::vector<Leaf> leaves{};
  /// The plain floats that are no short decimals, and were taken as exact.
  std::uint64_t strays = 0;
  long digits = 0;  ///< That are proved of each counted number.
};

template <class T>
struct Proof : ProofCost {
  T value;
};

struct ProvedRun : ProofCost {
  std::shared_ptr<Machine> machine;  ///< Of the last run.
};

/// Calls `run` on machines with infinite precision until all is decided, and `whole_runs` have come
/// to their end. The work of any other machine that it starts in this thread is in the ledger too.
ProvedRun prove_run(const Run& run, ProofOptions options, int whole_runs = 2);

/// Throws NotChecked if no operation was counted and no counted number came back.
void need_counted_work(const ProofCost& proof);

namespace detail {

/// Calls `run`, which computes with Exact, until a call ends with everything decided. The thread is
/// charged for that call alone.
ProofCost run_until_proved(const std::function<void()>& run, const ProofOptions& options);

/// It is written for every arithmetic, and does not take a Machine.
template <class Algorithm>
concept Generic = std::is_invocable_v<Algorithm&, Exact>;

/// What `algorithm(A{})` returns. Its plain floats are strays of the machine.
template <class A, class Algorithm>
auto output_on(Machine& machine, Algorithm& algorithm) {
  const Setting strays(template_strays, &MachineAccess::state(machine).strays);
  return output_of(algorithm, A());
}

}  // namespace detail

/// Calls `algorithm(machine)`, or `algorithm(A{})` for an arithmetic A of its choice, several times
/// if need be. So the algorithm must load its own input, and do the same each time. The counted
/// numbers that it returns come with `options.digits` proved digits. Throws NotProved, NotChecked,
/// or the Fault of the real machine.
template <class Algorithm>
auto prove(Algorithm&& algorithm, const ProofOptions& options = {}) {
  const auto output_from = [&](Machine& machine) {
    if constexpr (detail::Generic<Algorithm>) {
      return detail::output_on<Exact>(machine, algorithm);
    } else {
      return detail::output_of(algorithm, machine);
    }
  };
  using Output = std::invoke_result_t<decltype(output_from), Machine&>;
  std::optional<Output> output;
  const auto run = [&](Machine& machine, long digits) {
    output.reset();
    return leaves_of(output.emplace(output_from(machine)), digits);
  };
  ProofCost cost = detail::with_statics_made([&] {
    Ledger apart;
    const Account account(apart);
    return prove_run(run, options, detail::Generic<Algorithm> ? 1 : 2);
  });
  charge(cost.ledger);
  need_counted_work(cost);
  return Proof<Output>{std::move(cost), std::move(*output)};
}

}  // namespace bss
