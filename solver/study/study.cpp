#include "solver/study/study.hpp"

#include <fmt/format.h>

#include <atomic>
#include <mutex>
#include <nlohmann/json.hpp>

#include "bss/arithmetic/exact/not_proved.hpp"
#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/run/random.hpp"
#include "solver/study/experiment.hpp"
#include "solver/study/json/records.hpp"
#include "solver/study/time_left.hpp"

namespace smale17 {
namespace {

namespace fs = std::filesystem;
using bss::detail::Stopwatch;
using detail::Engine;

/// The keys that tell one of a study's shapes from the others.
Json keys_of(const StudySettings& settings, std::size_t shape) {
  Json keys{{"degrees", settings.shapes[shape].degrees()}};
  if (!settings.sigmas.empty()) keys["sigma"] = settings.sigmas[shape];
  return keys;
}

System input_of(const StudySettings& settings, std::size_t shape, std::uint64_t index) {
  const std::uint64_t seed = settings.options.seed;
  if (!settings.system) return random_system(settings.shapes[shape], seed, index);
  if (settings.sigmas.empty()) return *settings.system;
  return smoothed_system(*settings.system, settings.sigmas[shape], seed, index);
}

/// The samples of one shard that have been seen, each counted once. It keeps one bit for each.
class Tally {
 public:
  Tally(StudySettings settings, Shard shard)
      : settings_(std::move(settings)),
        header_(detail::header_of(settings_)),
        shard_(shard),
        seen_(settings_.shapes.size(), std::vector<bool>(settings_.samples)),
        experiment_(settings_.kind == StudyKind::cost ? detail::cost_experiment(settings_)
                    : settings_.kind == StudyKind::audit
                        ? detail::audit_experiment(settings_)
                        : detail::precision_experiment(settings_)) {}

  const Json& header() const { return header_; }
  const detail::Experiment& experiment() const { return *experiment_; }
  std::uint64_t count() const { return count_; }
  bool is_due(std::size_t shape, std::uint64_t index) const {
    return index < settings_.samples && index % shard_.count == shard_.index &&
           !seen_[shape][index];
  }

  void add(const Json& record) {
    const auto degrees = record.at("degrees").get<std::vector<int>>();
    const auto index = record.at("index").get<std::uint64_t>();
    const auto& shapes = settings_.shapes;
    std::size_t shape = std::ranges::find(shapes, degrees, &Shape::degrees) - shapes.begin();
    if (shape == shapes.size()) throw InputError("this record's degrees are not in the header");
    if (const auto& sigmas = settings_.sigmas; !sigmas.empty()) {
      shape = std::ranges::find(sigmas, record.at("sigma").get<double>()) - sigmas.begin();
      if (shape == sigmas.size()) throw InputError("this record's sigma is not in the header");
    }
    if (!is_due(shape, index)) return;
    experiment_->add(shape, index, record);
    seen_[shape][index] = true;
    ++count_;
  }

  void read(const fs::path& file) {
    const auto check = [&](const Json& stored) {
      if (const auto found = detail::difference(stored, header_); !found.empty()) {
        throw InputError(fmt::format("these records have other settings: {}", found));
      }
    };
    detail::read_records(file, check, [&](const Json& record) { add(record); });
  }

  Json result(const Stopwatch& watch) const {
    Json result{{"format", kFormat}, {"status", "done"}};
    result.update(header_);
    result["notes"] = settings_.notes;
    if (shard_.count > 1) describe_shard(result);
    result["missing"] = missing();
    if (!result["missing"].empty()) result["status"] = "incomplete";
    experiment_->summarise(result);
    result["time"] = {{"seconds", watch.seconds()}};
    return result;
  }

 private:
  /// A shard's `status` and `missing` speak of its own samples only.
  void describe_shard(Json& result) const {
    const std::uint64_t samples = settings_.samples, shapes = settings_.shapes.size();
    const std::uint64_t own =
        samples / shard_.count + (shard_.index < samples % shard_.count ? 1 : 0);
    result["shard"] = {shard_.index, shard_.count};
    result["left_to_other_shards"] = (samples - own) * shapes;
    result["notes"].push_back(fmt::format(
        "This is shard {}/{}, not the whole study: it covers {} of {} samples. `report` merges the "
        "records that the shards keep with --out.",
        shard_.index, shard_.count, own * shapes, samples * shapes));
  }

  /// For each shape that lacks samples: how many, and the first runs of their indices.
  Json missing() const {
    constexpr std::size_t kMostRanges = 50;
    Json all = Json::array();
    for (std::size_t shape = 0; shape < seen_.size(); ++shape) {
      std::uint64_t count = 0;
      std::vector<std::array<std::uint64_t, 2>> ranges;
      for (std::uint64_t index = 0; index < settings_.samples; ++index) {
        if (!is_due(shape, index)) continue;
        ++count;
        if (!ranges.empty() && ranges.back()[1] + 1 == index) {
          ranges.back()[1] = index;
        } else if (ranges.size() < kMostRanges) {
          ranges.push_back({index, index});
        }
      }
      if (count == 0) continue;
      all.push_back(keys_of(settings_, shape));
      all.back().update(Json{{"count", count}, {"ranges", ranges}});
    }
    return all;
  }

  StudySettings settings_;
  Json header_;
  Shard shard_;
  std::vector<std::vector<bool>> seen_;
  std::unique_ptr<detail::Experiment> experiment_;
  std::uint64_t count_ = 0;
};

/// Runs the samples that a tally lacks.
class Sampler {
 public:
  Sampler(const StudySettings& settings, const Execution& execution, Tally& tally,
          detail::RecordWriter* writer)
      : settings_(settings),
        execution_(execution),
        tally_(tally),
        writer_(writer),
        options_(settings.options),
        times_(settings.shapes.size()) {
    const Rule rule{options_.model, detail::Method::of(options_).tracker, true};
    double operations = 0;
    for (std::size_t k = 0; k < settings.shapes.size(); ++k) {
      operations += tally.experiment().paths_a_sample() *
                    detail::expected_operations(settings.shapes[k], rule) *
                    static_cast<double>(settings.samples);
      for (std::uint64_t index = 0; index < settings.samples; ++index) {
        times_[k].left += tally.is_due(k, index) ? 1 : 0;
      }
      due_ += times_[k].left;
    }
    // The forecast is for uniform input. Near a singular system, paths are longer without limit.
    if (!settings.sigmas.empty()) operations = std::numeric_limits<double>::infinity();
    options_.arithmetic = detail::choose_arithmetic(options_.arithmetic, operations);
    options_.max_seconds = 0;
    options_.threads = 1;
    options_.trace = {};
    options_.interrupted = [this] { return stopped(); };
    options_.progress = [this](const Position&) {
      if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) show_progress();
    };
  }

  void run() {
    std::vector<std::uint64_t> next(settings_.shapes.size());
    const auto work = [&] {
      for (std::size_t shape = 0; shape < next.size(); ++shape) {
        Engine engine(options_.lanes);
        engine.run([&] { return feed(engine, shape, next[shape]); });
      }
    };
    detail::in_parallel(execution_.threads, work, [&] { failed_ = true; });
  }

 private:
  bool stopped() const { return failed_ || (execution_.interrupted && execution_.interrupted()); }

  void show_progress() const {
    // Near a given system, a rare sample can take longer than all the others.
    const auto seconds = settings_.system ? std::nullopt : times_[shape_].at(watch_.seconds());
    if (execution_.progress) execution_.progress(tally_.count(), due_, shape_, seconds);
  }

  bool feed(Engine& engine, std::size_t shape, std::uint64_t& next) {
    Options options = options_;
    {
      const std::lock_guard lock(mutex_);
      while (next < settings_.samples && !tally_.is_due(shape, next)) ++next;
      if (next == settings_.samples || stopped()) return false;
      options.index = next++;
      shape_ = shape;
      times_[shape].begin(options.index, watch_.seconds());
    }
    const std::uint64_t index = options.index;
    auto system = std::make_shared<const System>(input_of(settings_, shape, index));
    tally_.experiment().submit(std::make_shared<detail::Sample>(
        detail::Sample{engine, std::move(system), std::move(options),
                       [this, shape, index](const Json& body) { keep(shape, index, body); }}));
    return true;
  }

  void keep(std::size_t shape, std::uint64_t index, const Json& body) {
    if (stopped()) return;  // a certificate in it may have been cut short
    Json record = keys_of(settings_, shape);
    record["index"] = index;
    record.update(body);
    const std::lock_guard lock(mutex_);
    if (writer_ != nullptr) writer_->append(record);
    tally_.add(record);
    times_[shape].end(index, watch_.seconds());
    show_progress();
  }

  const StudySettings& settings_;
  const Execution& execution_;
  Tally& tally_;
  detail::RecordWriter* writer_;
  Options options_;
  const Stopwatch watch_;
  std::vector<detail::TimeLeft> times_;  // of each shape
  std::size_t shape_ = 0;                // of the latest sample
  std::uint64_t due_ = tally_.count();
  std::mutex mutex_;
  std::atomic<bool> failed_ = false;
};

fs::path file_of(const Execution& execution) {
  const Shard& shard = execution.shard;
  return execution.out / (shard.count == 1
                              ? "records.jsonl"
                              : fmt::format("records-{}-of-{}.jsonl", shard.index, shard.count));
}

}  // namespace

void detail::Sample::run(Problem problem, std::function<void(Result)> then) const {
  submit_run(engine, std::move(problem), [then = std::move(then)](Result result) {
    if (result.status != Status::interrupted) then(std::move(result));
  });
}

Json detail::to_json(const std::optional<Interval>& interval, double scale) {
  return interval ? Json::array({interval->low * scale, interval->high * scale}) : Json();
}

Json run_study(const StudySettings& settings, const Execution& execution) {
  const Stopwatch watch;
  const detail::StandardArithmetic standard;
  detail::check_settings(settings);
  if (execution.shard.index >= execution.shard.count) throw InputError("there is no such shard");
  Tally tally(settings, execution.shard);
  std::optional<detail::RecordWriter> writer;
  if (!execution.out.empty()) {
    std::error_code error;
    fs::create_directories(execution.out, error);
    if (error) throw InputError(fmt::format("{}: {}", execution.out.string(), error.message()));
    for (const fs::path& file : detail::record_files(execution.out)) tally.read(file);
    writer.emplace(file_of(execution));
    Json latest;
    detail::read_records(
        file_of(execution), [&](const Json& header) { latest = header; }, [](const Json&) {});
    if (latest != tally.header()) writer->append(tally.header());
  }
  Sampler sampler(settings, execution, tally, writer ? &*writer : nullptr);
  sampler.run();
  if (writer) writer->close();
  return tally.result(watch);
}

Json report(const std::vector<fs::path>& folders) {
  const Stopwatch watch;
  std::vector<fs::path> files;
  for (const fs::path& folder : folders) {
    const auto found =
        fs::is_regular_file(folder) ? std::vector{folder} : detail::record_files(folder);
    if (found.empty())
      throw InputError(folder.string() + ": this folder holds no records (*.jsonl)");
    files.insert(files.end(), found.begin(), found.end());
  }
  std::optional<StudySettings> settings;
  const auto note = [&](const Json& header) {
    const StudySettings stored = detail::settings_of(header);
    if (!settings) settings = stored;
    settings->samples = std::max(settings->samples, stored.samples);
  };
  for (const fs::path& file : files) detail::read_records(file, note, [](const Json&) {});
  if (!settings) throw InputError("the record files are empty");
  Tally tally(*settings, {});
  for (const fs::path& file : files) tally.read(file);
  return tally.result(watch);
}

}  // namespace smale17
