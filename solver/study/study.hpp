// Studies: many seeded samples, on all cores, with records that can be resumed and merged.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "solver/algebra/system.hpp"
#include "solver/run/options.hpp"
#include "solver/study/json.hpp"

namespace smale17 {

enum class StudyKind { cost, audit, precision };
std::string_view name(StudyKind kind);

inline constexpr std::uint64_t kMaxSamples = 1000000000;

/// All that decides a study's result.
struct StudySettings {
  StudyKind kind = StudyKind::cost;
  std::vector<Shape> shapes;
  std::uint64_t samples = 100;  ///< For each shape.
  /// The seed and the choices of each run. Its threads, time budget and callbacks are not used.
  Options options;

  bool certify = false;  ///< cost: certify each output too.

  // precision. Here `options.rounding` and `options.phases` describe the coarse machines.
  std::vector<long> bits;
  std::vector<long> input_digits;
  bool find = false;
  std::optional<System> system;  ///< In place of random ones. `shapes` is then its shape.

  /// How `system` was read. They open the result's `notes`, and are not stored with the records.
  std::vector<std::string> notes;

  /// audit: an inconclusive claim gives the status "inconclusive". No record depends on it.
  bool strict = false;

  /// cost: smoothed input around `system`. `shapes` then has its shape once for each σ.
  std::vector<double> sigmas{};
};

/// The samples whose index is `index` modulo `count`.
struct Shard {
  std::uint64_t index = 0, count = 1;
};

/// How a study is carried out. None of it changes a sample.
struct Execution {
  unsigned threads = 1;
  Shard shard;
  std::filesystem::path out;  ///< A folder for the records, or empty.
  /// Called often, from any thread. Once it returns true, the study ends with what it has.
  std::function<bool()> interrupted;
  /// Called, one thread at a time, with the samples done and due, the number of the shape in hand,
  /// from 0, and the seconds that it will still take, if its samples so far tell that.
  std::function<void(std::uint64_t done, std::uint64_t due, std::size_t shape,
                     std::optional<double> seconds)>
      progress;
};

/// The object that the command prints with --json. Throws InputError for bad settings or records,
/// and std::system_error if a record cannot be written.
Json run_study(const StudySettings& settings, const Execution& execution = {});

/// The same from the records in these folders.
Json report(const std::vector<std::filesystem::path>& folders);

}  // namespace smale17
