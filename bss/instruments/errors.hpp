// The rounding errors of an algorithm over sizes and seeded inputs.
//
//   const auto study = bss::errors(total, {10, 100}, {.machine = {.format = bss::float32}});
//   std::cout << name(study.against("(n - 1) * u * kappa").verdict);
#pragma once

#include "bss/instruments/cost.hpp"
#include "bss/instruments/error_of_run.hpp"

namespace bss {

/// The others are as in CostOptions.
struct ErrorOptions {
  Error error = Error::entry;
  std::optional<std::size_t> samples{};  ///< For each size. By default there are 120.
  std::uint64_t seed = 1;
  std::vector<std::string> names{"n"};
  MachineOptions machine{};  ///< Its format is float64 by default.
  bool strict = true;        ///< It takes the place of the machine's.
  ProofOptions proof{};
  double max_seconds = HUGE_VAL;
  Executor executor{};
};

/// Its measure is the error. A bound may use u, which is 2^−bits.
struct ErrorStudy : CostStudy {
  Claim against(const std::string& text, Claimed claimed = Claimed::worst,
                const WorstOptions& options = {}) const {
    return CostStudy::against(text, claimed, options);
  }

  std::map<Size, std::vector<double>> errors = counts;  ///< Of each sample, rounded down.
};

/// Measures how far the results of `algorithm(machine, size)` are from those of the machine with
/// infinite precision, on the same rounded inputs. If `error(output)` is given, it is the error.
template <class Algorithm, class T, class Function = std::nullptr_t>
ErrorStudy errors(Algorithm algorithm, const std::vector<T>& sizes,
                  const ErrorOptions& options = {}, Function error = {}) {
  const ErrorRule rule{.error = options.error, .proof = options.proof};
  const auto measured = [=](Machine& machine, const Size& size) mutable {
    const auto sized = [&](Machine& running) {
      return algorithm(running, detail::size_as<T>(size));
    };
    detail::run_with_error(machine, sized, rule, error);
  };
  const CostOptions plan{.samples = options.samples,
                         .seed = options.seed,
                         .names = options.names,
                         .machine = detail::machine_for_errors(options.machine, options.strict),
                         .max_seconds = options.max_seconds,
                         .executor = options.executor};
  ErrorStudy study{detail::cost_of(measured, {sizes.begin(), sizes.end()}, plan, "error")};
  need_counted_work(study.samples());
  return study;
}

template <class Algorithm, class T, class Function = std::nullptr_t>
ErrorStudy errors(Algorithm algorithm, std::initializer_list<T> sizes,
                  const ErrorOptions& options = {}, Function error = {}) {
  return errors(std::move(algorithm), std::vector<T>(sizes), options, std::move(error));
}

}  // namespace bss
