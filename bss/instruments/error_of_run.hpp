// The rounding error of one run. Every study and search of errors reads it from the note "error".
#pragma once

#include "bss/instruments/prove.hpp"

namespace bss {

/// A function that gives an error computes with so many bits more than twice the machine's.
inline constexpr long kAmpleBits = 256;

struct ErrorRule {
  Error error = Error::entry;
  /// The run's one result is its error, and no proof is run.
  bool by_function = false;
  ProofOptions proof{};  ///< Its budget.
};

/// Makes the run on that machine, and then with infinite precision on the inputs as that machine
/// has rounded them. The machine gets the notes of the second run.
void note_error(Machine& machine, const Run& run, const ErrorRule& rule);

namespace detail {

/// The format is float64 unless they name one.
MachineOptions machine_for_errors(MachineOptions options, bool strict);

/// For the handler of an exact run. If that has divided by zero, and `run_rounded` does not, the
/// error says so and gives the advice. Any other goes on as it is.
[[noreturn]] void explain_exact_division(const std::function<void()>& run_rounded,
                                         const char* advice);

/// `error` is null, or a function of the algorithm's output.
template <class Algorithm, class Function>
void run_with_error(Machine& machine, const Algorithm& algorithm, ErrorRule rule,
                    const Function& error) {
  rule.by_function = !std::is_null_pointer_v<Function>;
  const auto run = [&](Machine& running, long digits) {
    const auto output = output_of(algorithm, running);
    if constexpr (std::is_null_pointer_v<Function>) {
      return leaves_of(output, digits);
    } else {
      const auto ample =
          running.rounded(2 * running.bits().value() + kAmpleBits, Rounding::nearest);
      const Setting for_free(this_thread.waived, true);
      return leaves_of(error(output), digits);
    }
  };
  note_error(machine, run, rule);
}

}  // namespace detail
}  // namespace bss
