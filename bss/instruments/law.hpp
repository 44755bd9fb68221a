// The bits that an algorithm needs, over sizes and seeded inputs.
//
//   const auto law = bss::bits(logistic, {10, 20, 30, 40}, 6);  // digits
//   std::cout << *law.quantile(0.9).at(40).value << ' ' << law.fit("n").slope;
#pragma once

#include "bss/instruments/precision.hpp"
#include "bss/instruments/sampling.hpp"
#include "bss/instruments/statistics.hpp"

namespace bss {

struct BitsOfInput {
  std::uint64_t seed = 0;  ///< For `precision`, to look at this input again.
  std::optional<long> bits{};
  std::size_t precisions = 0;  ///< That were tried.
  std::string failure{};       ///< Why none was found.
};

/// `precision` for one input, with Confirmation::quick.
BitsOfInput bits_of_input(const Run& run, long digits, PrecisionOptions options);

class BitsLaw {
 public:
  static constexpr std::size_t kSamples = 20;

  /// If it throws, `inputs` has what was done, and the law is `interrupted`.
  void sample(StudyPlan plan, const Batch<BitsOfInput>& batch);

  /// An input for which no precision was found counts as one that needs more than any other.
  std::map<Size, Quantile> quantile(double level) const;
  /// A line through that quantile of each size, against an expression such as "log2(kappa)". Throws
  /// std::invalid_argument if a quantile falls among the inputs that have no bits.
  LineFit fit(const std::string& expression, double level = 0.5) const;
  /// The input that needs most.
  const BitsOfInput& worst(const Size& size) const;

  std::string goal;  ///< What a run must give, in words.
  std::vector<std::string> names;
  std::map<Size, std::vector<BitsOfInput>> inputs;
  bool interrupted = false;
};

struct LawOptions {
  std::size_t samples = BitsLaw::kSamples;
  std::uint64_t seed = 1;
  std::vector<std::string> names{"n"};
  PrecisionOptions precision{};
  double max_seconds = HUGE_VAL;
  Executor executor{};
};

/// Studies `algorithm(machine, size)`. The goal is a number of digits, or a test of the output.
template <class Algorithm, class T, class Goal = long>
BitsLaw bits(const Algorithm& algorithm, const std::vector<T>& sizes, const Goal& goal = 10,
             const LawOptions& options = {}) {
  PrecisionOptions rule = options.precision;
  rule.by_test = !std::is_arithmetic_v<Goal>;
  long digits = 1;
  if constexpr (std::is_arithmetic_v<Goal>) digits = goal;
  const auto one = [&](const Job& job) {
    const auto sized = [&](Machine& machine) {
      return algorithm(machine, detail::size_as<T>(job.size));
    };
    PrecisionOptions seeded = rule;
    seeded.seed = job.seed;
    if constexpr (std::is_arithmetic_v<Goal>) {
      return bits_of_input(detail::run_of(sized), digits, seeded);
    } else {
      return bits_of_input(detail::tested_run_of(sized, goal), digits, seeded);
    }
  };
  BitsLaw law;
  law.goal = goal_in_words(rule, digits);
  law.sample(detail::plan_of({sizes.begin(), sizes.end()}, options.names, options.samples,
                             options.seed, options.max_seconds),
             detail::batch_of<BitsOfInput>(one, options.executor));
  return law;
}

template <class Algorithm, class T, class Goal = long>
BitsLaw bits(const Algorithm& algorithm, std::initializer_list<T> sizes, const Goal& goal = 10,
             const LawOptions& options = {}) {
  return bits(algorithm, std::vector<T>(sizes), goal, options);
}

}  // namespace bss
