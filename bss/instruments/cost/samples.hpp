// The runs of a cost study, and which of them are made.
#pragma once

#include "bss/instruments/cost/measure.hpp"
#include "bss/instruments/sampling.hpp"
#include "bss/machine/machine.hpp"

namespace bss {

struct CostSample {
  mpq_class of(const Measure& measure) const;

  std::uint64_t seed = 0;
  Ledger ledger{};  ///< Of every machine that ran in its thread.
  std::map<std::string, double> notes{};
  Evidence evidence{};
  std::vector<Draw> draws{};  ///< They are kept only if the machine was given inputs.
};

using OnMachine = std::function<void(Machine&)>;

/// In every measure but the depth.
bool same_ledger(const Ledger& a, const Ledger& b);

/// What is known of one size beyond its samples.
struct Survey {
  bool is_fixed = false;  ///< It is proved that almost every run has the ledger of `run`.
  CostSample run{};       ///< Otherwise this is the dearest that a short search has found.
};

/// One run on such a machine. With a budget it is on the machine with infinite precision instead,
/// and only the seed, the inputs, `lines` and `strict` are used.
CostSample sample_cost(const OnMachine& algorithm, const MachineOptions& options,
                       const std::optional<ProofOptions>& budget = {});

struct CostSamples {
  /// By default a size has the first many samples, or the second if its count varies.
  static constexpr std::size_t kRepeats = 5, kSamplesOfMean = 120;
  /// A formula needs so many equal counts of each size if the algorithm compares numbers.
  static constexpr std::size_t kRepeatsIfComparing = 20;
  /// With fewer runs, a mean is not said to be below anything.
  static constexpr std::size_t kRunsToHold = 115;
  /// With fewer, nothing is said of a mean.
  static constexpr std::size_t kFewestRuns = 23;

  /// Makes the runs. With `check_beyond` a formula is also tried at larger sizes. If it throws,
  /// what was done is kept.
  void take(StudyPlan plan, const Batch<CostSample>& batch, const Batch<Survey>& surveying,
            bool check_beyond);

  /// Whether two runs of one size differ in it.
  bool varies(const Measure& measure) const;
  /// Whether it is proved that almost every run of this size has the ledger of its samples.
  bool is_fixed(const Size& size) const;
  /// Of the sizes that have so many runs. It does not look beyond them.
  Formula formula(const Measure& measure, std::size_t runs_of_size, bool advise) const;
  std::size_t repeats() const;

  std::vector<std::string> names;
  /// The samples, and after them the runs that were made only as checks.
  std::map<Size, std::vector<CostSample>> runs;
  std::map<Size, CostSample> beyond;
  std::map<Size, std::vector<Survey>> surveys;  ///< One for each size.
  /// For a claim about the worst case. A study that was stored has no algorithm.
  std::function<void(Machine&, const Size&)> algorithm;
  MachineOptions machine;
  std::optional<std::size_t> samples;  ///< That were asked for.
  std::optional<long> bits;            ///< Of the format, if the runs have their errors.
  bool proved = false;                 ///< Whether each run had infinite precision.
  bool interrupted = false;
};

}  // namespace bss
