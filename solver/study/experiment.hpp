// What sets one kind of study apart: how it makes a record, and what it makes of the records.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "solver/run/drivers/certify.hpp"
#include "solver/run/drivers/driver.hpp"
#include "solver/study/statistics.hpp"
#include "solver/study/study.hpp"

namespace smale17::detail {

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

/// [low, high] times `scale`, or null.
Json to_json(const std::optional<Interval>& interval, double scale = 1);

}  // namespace smale17::detail
