// Studies: many seeded samples, on all cores, with records that can be resumed and merged.
#pragma once

#include "solver/study/json.hpp"

namespace smale17 {

enum class StudyKind { cost, audit, precision };
constexpr auto words_of(StudyKind) { return std::array{"cost", "audit", "precision"}; }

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

// A study's settings as the header of its records.
namespace detail {
/// Throws InputError if the settings make no sense.
void check_settings(const StudySettings& settings);

/// The choices that decide a run's bill, and back.
Json choices_of(const Options& options);
Options options_of(const Json& choices);

Json header_of(const StudySettings& settings);
StudySettings settings_of(const Json& header);

/// Empty if records under the two headers can be merged, and otherwise the first difference.
/// The number of samples may differ, since a sample does not depend on it.
std::string difference(const Json& stored, const Json& wanted);
}  // namespace detail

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

/// What part of a study, and how many threads, a process takes under mpirun or srun.
struct Placement {
  Shard shard;
  unsigned threads = 1;
  std::vector<std::string> notes;  ///< What the environment decided, for the user.
  /// Why another process may be writing this shard's file, or empty.
  std::string clash;
};

/// A `shard` or `threads` that is given is kept. The rank becomes the shard only if the study
/// `keeps_records`: a lone process can inherit a rank, and shards without records cannot be merged.
/// `cores` is the number that this process may run on.
Placement place(bool keeps_records, std::optional<Shard> shard, std::optional<unsigned> threads,
                unsigned cores);

/// The object that the command prints with --json. Throws InputError for bad settings or records,
/// and std::system_error if a record cannot be written.
Json run_study(const StudySettings& settings, const Execution& execution = {});

/// The same from the records in these folders.
Json report(const std::vector<std::filesystem::path>& folders);

}  // namespace smale17
