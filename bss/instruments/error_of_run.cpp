#include "bss/instruments/error_of_run.hpp"

#include "bss/instruments/precision.hpp"
#include "bss/instruments/worst/error_bound.hpp"

namespace bss {
namespace {

using detail::MachineAccess;

/// An error is kept as a double.
constexpr long kMostBitsOfError = 900;
/// The exact run has so many digits more than the widest format of the rounded one.
constexpr long kDigitsOfError = 20;

void need_numbers(const std::vector<Leaf>& results) {
  const auto has = [&](Leaf::Kind kind) {
    return std::any_of(results.begin(), results.end(),
                       [=](const Leaf& x) { return x.kind == kind; });
  };
  if (has(Leaf::Kind::opaque)) detail::unknown_leaf();
  if (has(Leaf::Kind::floating)) {
    throw NotChecked(
        "a plain float was returned, whose error cannot be measured. Return the counted numbers "
        "themselves");
  }
  if (!has(Leaf::Kind::counted) && !has(Leaf::Kind::rational)) {
    throw NotChecked("no number was returned, so there is no error to measure");
  }
}

double given_error(const std::vector<Leaf>& results) {
  if (results.size() != 1 || results[0].parts.size() != 1) {
    throw NotChecked("the function must give the error as one real number, which is finite");
  }
  return largest_error(results, {plain_leaf(Leaf::Kind::rational, {{0, 0}}, 1)}, Error::absolute);
}

ProvedRun exact_run(Machine& rounded, const Run& run, ProofOptions options,
                    detail::RoundedInputs& inputs) {
  options.seed = rounded.options().seed;
  options.strict = rounded.options().strict;
  const auto on_same_inputs = [&](Machine& machine, long digits) {
    if (rounded.options().inputs)
      MachineAccess::set_inputs(machine, {options.seed, MachineAccess::draws(rounded)});
    inputs.taken = 0;
    const detail::Setting shared(MachineAccess::state(machine).rounded_inputs, &inputs);
    return run(machine, digits);
  };
  Ledger apart;
  const Account account(apart);
  try {
    ProvedRun proof = prove_run(on_same_inputs, options, 1);
    // Other loads may come of other branches, or of inputs that no seed gives. Two runs tell which.
    if (proof.machine->evidence().loads == rounded.evidence().loads) return proof;
    return prove_run(on_same_inputs, options, 2);
  } catch (const std::exception&) {
    detail::explain_exact_division(
        [] {}, "Give a function of the results as the error, which needs no exact run");
  }
}

}  // namespace

void note_error(Machine& machine, const Run& run, const ErrorRule& rule) {
  detail::MachineState& state = MachineAccess::state(machine);
  detail::RoundedInputs inputs{{state.own_format, Rounding::nearest}};
  const detail::Setting shared(state.rounded_inputs, &inputs);
  if (state.bounds_errors) {
    if (rule.by_function) return;
    detail::path_of_results->error = rule.error;
    detail::path_of_results->results = run(machine, 1);
    return;
  }
  if (machine.bits().value_or(kLongestRegister) > kMostBitsOfError) {
    throw std::invalid_argument("errors are measured on a machine that rounds, to at most " +
                                std::to_string(kMostBitsOfError) + " bits");
  }
  const std::vector<Leaf> results = run(machine, kDigitsOfError);
  if (rule.by_function) return machine.note("error", given_error(results));
  need_numbers(results);
  ProofOptions budget = rule.proof;
  budget.digits = 0;
  for (const auto& used : state.formats)
    budget.digits = std::max(budget.digits, used.first.bits * 31 / 100 + kDigitsOfError);
  const ProvedRun proof = exact_run(machine, run, budget, inputs);
  const double error = largest_error(results, proof.leaves, rule.error);
  if (std::isinf(error)) {
    throw NotChecked(
        "the rounded run and the exact one return other things, which have no distance. Return the "
        "same numbers on every branch");
  }
  for (const auto& [name, value] : proof.machine->notes()) machine.note(name, value);
  machine.note("error", error);
}

MachineOptions detail::machine_for_errors(MachineOptions options, bool strict) {
  if (!options.format && !options.bits && !options.exact) options.format = float64;
  options.strict = strict;
  return options;
}

void detail::explain_exact_division(const std::function<void()>& run_rounded,
                                    const char* advice) try {
  throw;
} catch (const std::exception& error) {
  const auto ends_well = [&] {
    try {
      return run_rounded(), true;
    } catch (const std::exception&) {
      return false;
    }
  };
  if (!std::string_view(error.what()).ends_with("division by zero") || !ends_well()) throw;
  const auto* named = dynamic_cast<const RunFailed*>(&error);
  const Setting as_it_is(faults_name_lines, false);
  throw DivisionByZero(
      (named != nullptr ? placed(named->place, "division by zero") : error.what()) +
      " in the exact run, and not in a rounded one. An iteration may have gone on past its exact "
      "answer. " +
      advice);
}

}  // namespace bss
