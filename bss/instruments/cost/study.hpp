// What the runs of a cost study say of one measure: its means, a formula or an order, and verdicts.
#pragma once

#include "bss/instruments/verdict.hpp"
#include "bss/instruments/worst/search.hpp"

namespace bss {

enum class Claimed {
  mean,   ///< The count, or its mean if it varies, is at most the bound.
  worst,  ///< Every run's count is at most the bound.
  equal,  ///< The count, or its mean if it varies, is the bound.
};

/// A claim at one size.
struct SizeFinding {
  Size size;
  double mean = 0, largest = 0;
  double bound = 0;  ///< Its mean, if it follows a note.
  Verdict verdict = Verdict::inconclusive;
  std::string doubt{};  ///< Why it is inconclusive, or only consistent.
  /// Of a violation: that of the run which shows it best, unless a search has changed its draws.
  std::optional<std::uint64_t> seed{};
  std::size_t runs = 0;
  bool fixed = false;  ///< Whether the count is proved to be the same in almost every run.
  /// Whether the largest counts suggest that there is no mean, or no variance.
  bool heavy_tail = false;
  double ratio = NAN;
  bool is_proved = false;          ///< Whether the verdict is certain.
  std::optional<Inputs> inputs{};  ///< Of that run.
};

/// It speaks of the sizes that were run, and of no others.
struct Claim {
  std::string bound;
  Claimed claimed;
  Verdict verdict;  ///< The worst of its sizes.
  std::vector<SizeFinding> findings;
  std::string oracles{};           ///< Those of the study.
  std::string basis = "samples";   ///< Or "proof", if the verdict is certain.
  std::optional<Inputs> inputs{};  ///< Of the run that violates it.
  /// The largest measure, or mean, over its bound: the least constant that the bound needs.
  double ratio = NAN;
  std::vector<std::string> names{};  ///< Those of the sizes.
  std::string measure{};

  explicit operator bool() const { return verdict == Verdict::holds; }
};

/// The count grows like this power of a size.
struct Order {
  double exponent, low, high;
};

class CostStudy {
 public:
  explicit CostStudy(std::shared_ptr<const CostSamples> samples, Measure measure = {});

  /// The same study of another measure, with no new run. It keeps its phase.
  CostStudy of(Measure other) const;
  CostStudy of(const std::string& first, const std::string& second) const {
    return of({{first, 1}, {second, 1}});
  }
  /// The same measure in one phase.
  CostStudy in_phase(const std::string& phase) const;

  /// The bound may use the names of the sizes and of the notes. A claim about the worst case runs
  /// the algorithm again, with the budget of those options.
  Claim against(const std::string& text, Claimed claimed = Claimed::mean,
                const WorstOptions& options = {}) const;
  /// A line through the means, against an expression such as "log2(1/eps)". If that uses a note, it
  /// goes through the runs.
  LineFit fit(const std::string& expression) const;

  const CostSamples& samples() const { return *samples_; }

  Measure measure;
  /// The names of the oracles that the runs called. No total holds their calls.
  std::string oracles;
  bool varies = false;
  std::map<Size, std::vector<double>> counts;
  std::map<Size, double> mean;
  /// Student's 95% interval. Nothing where a few equal counts leave the spread unknown.
  std::map<Size, std::optional<Interval>> ci95;
  /// The sizes whose largest counts suggest that there is no mean, or no variance.
  std::vector<Size> heavy_tails;
  /// It gives every count that was seen, and is not proved.
  std::optional<std::string> formula;
  std::string note;               ///< Where it was checked, or why there is none.
  std::vector<Sizes> checked_at;  ///< The sizes that had no part in its coefficients.
  std::vector<Sizes> fitted_at;
  /// For each size's name, the slope of log(mean) in log(size), with its 95% interval. It describes
  /// the sizes that were run. A single size is fitted on the half of its values that costs more.
  std::map<std::string, Order> order;

 private:
  void find_formula();
  void find_order();
  /// Whether no two runs of a size differ, and they are many.
  bool is_always_equal() const;

  std::shared_ptr<const CostSamples> samples_;
};

}  // namespace bss
