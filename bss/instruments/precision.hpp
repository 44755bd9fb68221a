// The least bits with which an algorithm succeeds, and where a rounded run goes wrong.
//
//   const auto need = bss::precision(algorithm, 8);  // digits
//   std::cout << *need.bits << ' ' << need.at(bss::float32).lost_at->line;
#pragma once

#include "bss/instruments/least_bits.hpp"
#include "bss/instruments/prove.hpp"

namespace bss {

/// By default a run succeeds if it takes the branches of the proved one, and has the digits that
/// were asked for in every result.
struct PrecisionOptions {
  bool branches = true;  ///< Whether it must take those branches.
  Error error = Error::entry;
  Rounding rounding = Rounding::nearest;
  std::uint64_t seed = 1;  ///< Of machine.rng(), the same in every run.
  /// Under stochastic rounding a precision must succeed with each.
  std::vector<std::uint64_t> rounding_seeds{1, 2, 3, 4, 5};
  ProofOptions proof{};  ///< Its budget.
  /// The search ends here, or at four times the proof's bits if that is more.
  long most_bits = 1024;
  Confirmation confirmation = Confirmation::thorough;
  /// The algorithm gives one truth value: whether it has succeeded. No proof is run.
  bool by_test = false;
  /// That of every run's machine. `proof.strict` can turn it off too.
  bool strict = true;
  std::string test_name = "the test";  ///< For what the study prints.
};

/// What a run must give. With 0, it has no digits.
std::string goal_in_words(const PrecisionOptions& rule, long digits);

/// What a Run throws to name the line of an error of its own.
class RunFailed : public std::runtime_error {
 public:
  RunFailed(const std::string& what, Place place) : std::runtime_error(what), place(place) {}
  Place place;
};

/// A rounded run, held against the proved one.
struct RoundedRun {
  std::string format;
  Rounding rounding = Rounding::nearest;
  std::optional<std::uint64_t> rounding_seed{};
  bool succeeded = false;
  /// Of the worst result. It is infinite if all are exact, and 0 if the run did not end.
  double digits = 0;
  /// Whether it ended, and every comparison went as in the proved run.
  bool same_branches = false;
  bool parted = false;
  std::optional<Place> parted_at{};  ///< The first comparison that did not.
  /// The line that cost the worst result most, if that is a bit or more; or that of an error.
  std::optional<Place> lost_at{};
  std::optional<double> lost_bits{};
  std::string failure{};         ///< Why it did not end.
  std::optional<bool> passed{};  ///< Under a test, whether it passed.
};

namespace detail {
class Reference;
}

class PrecisionStudy {
 public:
  /// Makes the proved run, and no other. Throws NotChecked if there is nothing to hold a run to.
  PrecisionStudy(Run run, long digits, PrecisionOptions options);
  /// Finds `bits`. If it throws, `tried` has what was done.
  void search();

  /// One run with its lines. Under stochastic rounding it is the worst of the study's seeds, unless
  /// one is given.
  RoundedRun at(FloatFormat format, std::optional<Rounding> rounding = {},
                std::optional<std::uint64_t> rounding_seed = {}) const;
  /// For each phase, the least bits that it needs while all others have `checked_to`.
  std::map<std::string, std::optional<long>> by_phase() const;
  /// Where the branches alone are what costs the bits: those with which the digits are right.
  std::optional<long> bits_for_digits() const;

  /// The proved run. Null under a test.
  const ProvedRun* exact() const;
  /// The results that are plain floats, and came out the same at every precision.
  std::size_t unchecked_floats() const;
  /// Whether any result had digits to check.
  bool has_digits() const;

  long digits;
  PrecisionOptions options;
  /// One bit less fails, and all that were tried from here on succeed. That is checked, not proved.
  std::optional<long> bits;
  long checked_to = 0;
  bool interrupted = true;  ///< Until `search` has ended.
  /// The worst run of each precision. Its digits are known up to ten more than were asked for.
  std::map<long, RoundedRun> tried;

 private:
  RoundedRun worst(FloatFormat format, const PrecisionOptions& rule,
                   std::optional<Phase> phase = {}) const;
  LeastBits least(const std::function<bool(long)>& succeeds) const;

  std::shared_ptr<detail::Reference> reference_;
  /// It takes a search of its own, and so is kept.
  mutable std::optional<std::optional<long>> bits_for_digits_;
};

namespace detail {

template <class Algorithm>
Run run_of(Algorithm algorithm) {
  return [algorithm](Machine& machine, long digits) mutable {
    return leaves_of(output_of(algorithm, machine), digits);
  };
}

/// The test computes with far more bits than the algorithm had.
template <class Algorithm, class Passes>
Run tested_run_of(Algorithm algorithm, Passes test) {
  return [algorithm, test](Machine& machine, long digits) mutable {
    const auto output = output_of(algorithm, machine);
    const auto plenty = machine.rounded(2 * machine.bits().value() + 64);
    return leaves_of(static_cast<bool>(test(output)), digits);
  };
}

PrecisionStudy searched(const Run& run, long digits, const PrecisionOptions& options);

}  // namespace detail

/// Studies `algorithm(machine)`, of which the result keeps a copy. The thread is charged nothing.
template <class Algorithm>
PrecisionStudy precision(Algorithm algorithm, long digits = 10,
                         const PrecisionOptions& options = {}) {
  return detail::searched(detail::run_of(std::move(algorithm)), digits, options);
}

/// The same, where a run succeeds if `test(output)` does.
template <class Algorithm, class Passes>
requires(!std::is_arithmetic_v<Passes>) PrecisionStudy
    precision(Algorithm algorithm, Passes test, PrecisionOptions options = {}) {
  options.by_test = true;
  return detail::searched(detail::tested_run_of(std::move(algorithm), std::move(test)), 1, options);
}

/// `precision` for an `algorithm(A{})` that is written for every arithmetic. It runs on Mpfr, and
/// stochastic rounding starts each run from `seed`.
template <class Algorithm>
LeastBits least_bits(Algorithm&& algorithm, long digits, Rounding rounding = Rounding::nearest,
                     std::uint64_t seed = 0, const ProofOptions& options = {}) {
  const auto run = [&](Machine& machine, long wanted) {
    if (machine.exact()) return leaves_of(detail::output_on<Exact>(machine, algorithm), wanted);
    const Mpfr::Precision precision(machine.bits().value(), rounding);
    Mpfr::seed(seed);
    return leaves_of(detail::output_on<Mpfr>(machine, algorithm), wanted);
  };
  const PrecisionStudy study = detail::searched(run, digits, {.proof = options, .most_bits = 4096});
  LeastBits found{study.bits, study.checked_to, {}};
  for (const auto& [bits, tried] : study.tried) found.tried[bits] = tried.succeeded;
  return found;
}

}  // namespace bss
