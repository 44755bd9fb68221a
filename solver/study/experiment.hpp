// What sets one kind of study apart: how it makes a record, and what it makes of the records.
// Its statistics take constant memory and do not depend on the order of the samples, so threads,
// shards and resumed runs agree to the last digit.
#pragma once

#include "bss/instruments/statistics.hpp"
#include "solver/run/drivers/driver.hpp"
#include "solver/study/study.hpp"

namespace smale17::detail {

using bss::Interval;
using bss::Quantile, bss::detail::Histogram;
using bss::detail::fit_line, bss::detail::fit_slopes;
using bss::detail::kFalseAlarm, bss::detail::Mean, bss::detail::proportion_interval;

/// It has no value unless a sample is to be expected above it.
inline Quantile quantile(const Histogram& histogram, std::uint64_t samples, double level) {
  Quantile result = bss::detail::sample_quantile(histogram, samples, level);
  if (static_cast<double>(samples) * (1 - level) < 1 - 1e-9) result.value.reset();
  return result;
}

/// A sample about to be run.
struct Sample {
  Engine& engine;
  std::shared_ptr<const System> system;
  Options options;  ///< With the sample's index, and the arithmetic chosen.
  /// Takes the record. It is not called for a sample that is interrupted.
  std::function<void(Json)> done;

  /// Submits one run of the sample. Unless it is interrupted, `then` gets its result.
  void run(Problem problem, std::function<void(Result)> then) const;
};

class Experiment {
 public:
  virtual ~Experiment() = default;
  /// About how many paths a sample takes.
  virtual double paths_a_sample() const { return 1; }
  /// Called from many threads at once.
  virtual void submit(const std::shared_ptr<const Sample>& sample) const = 0;
  virtual void add(std::size_t shape, std::uint64_t index, const Json& record) = 0;
  /// Adds its keys to `result`.
  virtual void summarise(Json& result) const = 0;
};

// Each keeps a reference to `settings`.
std::unique_ptr<Experiment> cost_experiment(const StudySettings& settings);
std::unique_ptr<Experiment> audit_experiment(const StudySettings& settings);
std::unique_ptr<Experiment> precision_experiment(const StudySettings& settings);

/// A sample's *least sufficient precision* is the P where a stretch of certified precisions begins
/// that holds `kWindow` in a row at or above log₂ Q of the exact run's last round. Success below
/// that Q can be luck, which a few more bits take away again. Under `widest`, the exact run's Q*
/// and the bits of the noise stand for that Q.
inline constexpr long kWindow = 4;

/// One sample of a precision study: coarse runs, each held against the exact one.
void submit_trials(const StudySettings& settings, const std::shared_ptr<const Sample>& sample);

/// Each real coefficient rounded to `digits` significant decimals.
System cut_to_digits(System system, long digits);

/// [low, high] times `scale`, or null.
Json to_json(const std::optional<Interval>& interval, double scale = 1);

}  // namespace smale17::detail
