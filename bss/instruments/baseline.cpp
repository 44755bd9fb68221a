#include "bss/instruments/baseline.hpp"

#include <unistd.h>

#include <cstdio>
#include <fstream>
#include <nlohmann/json.hpp>

#include "bss/core/decimal.hpp"

namespace bss {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;
using NamedCounts = std::map<std::string, std::uint64_t>;

constexpr int kBaselineFormat = 1;
constexpr std::uintmax_t kLargestBaseline = 1 << 26;

Json record_of(const Ledger& ledger) {
  std::map<std::string, Json> phases;
  for (const Ledger::Row& row : ledger.rows()) {
    for (const Kind kind : kOperations) {
      if (row.counts[kind] > 0)
        phases[row.phase.name()][std::string(name(kind))] = row.counts[kind];
    }
  }
  return {{"format", kBaselineFormat},
          {"total", ledger.total()},
          {"phases", phases},
          {"oracle_calls", ledger.oracle_calls()}};
}

/// By names that put the total last. Throws unless the record is that of a baseline.
NamedCounts counts_in(const Json& record) {
  NamedCounts counts;
  const auto add = [&](const std::string& name, const Json& count) {
    if (!count.is_number_unsigned()) throw std::invalid_argument(name + " is no whole number");
    counts[name] = count;
  };
  for (const auto& [phase, kinds] : record.at("phases").get<std::map<std::string, Json>>()) {
    for (const auto& kind : kinds.items())
      add(kind.key() + " in phase '" + phase + '\'', kind.value());
  }
  for (const auto& oracle : record.at("oracle_calls").items())
    add("calls of " + oracle.key(), oracle.value());
  add("total", record.at("total"));
  return counts;
}

/// A line for each count that has moved by more than is allowed.
std::string moves_between(NamedCounts stored, NamedCounts now, const BaselineOptions& options) {
  std::string lines;
  for (const auto& entry : stored) now.try_emplace(entry.first);
  for (const auto& [name, after] : now) {
    const mpz_class before(stored[name]), move = after - before;
    if (abs(move) <= before * detail::decimal_of(options.tolerance) ||
        (options.at_most && move < 0))
      continue;
    lines += "\n  " + name + ": " + before.get_str() + " -> " + std::to_string(after) +
             (move > 0 ? " (+" : " (") + move.get_str() + ')';
  }
  return lines;
}

/// A reader sees the old file or the new one, and never a part.
void store(const fs::path& file, const std::string& text) {
  const fs::path target = fs::weakly_canonical(fs::absolute(file));
  const fs::path draft = target.string() + '.' + std::to_string(getpid());
  fs::create_directories(target.parent_path());
  const std::unique_ptr<FILE, int (*)(FILE*)> out(std::fopen(draft.c_str(), "wb"), std::fclose);
  if (!out || std::fputs(text.c_str(), out.get()) < 0 || std::fflush(out.get()) != 0 ||
      fsync(fileno(out.get())) != 0 || std::rename(draft.c_str(), target.c_str()) != 0) {
    const std::error_code cause(errno, std::generic_category());
    std::remove(draft.c_str());
    throw fs::filesystem_error("cannot write", file, cause);
  }
}

}  // namespace

CostCheck held_to_baseline(const fs::path& file, const Ledger& ledger,
                           const BaselineOptions& options, const Updating& updating) try {
  if (!(options.tolerance >= 0 && options.tolerance < 1)) {
    throw std::invalid_argument("tolerance is a share from 0 to below 1, such as 0.02");
  }
  if (ledger.by_kind() == Counts()) {
    return {false,
            "nothing was counted. Load the input into the machine or lift the code, and compute in "
            "the thread that was called"};
  }
  const Json now = record_of(ledger);
  std::string problem = "there is no baseline " + file.string();
  if (fs::exists(file)) {
    const std::uintmax_t size = fs::file_size(file);
    try {
      if (size > kLargestBaseline) throw std::invalid_argument("it is too large");
      const Json stored = Json::parse(std::ifstream(file));
      if (const int format = stored.at("format"); format > kBaselineFormat) {
        return {false, file.string() + ": its format is " + std::to_string(format) +
                           ", and this smale17 reads " + std::to_string(kBaselineFormat) +
                           ". Upgrade smale17"};
      }
      const std::string moves = moves_between(counts_in(stored), counts_in(now),
                                              updating.is_asked ? BaselineOptions() : options);
      if (moves.empty()) return {true, ""};
      problem = "the counts differ from " + file.string() + ':' + moves;
    } catch (const std::exception& error) {
      problem = file.string() + ": not a baseline: " + error.what();
      if (!updating.owns_file && size > 0)
        return {false, problem + "\nIt is never replaced. Delete it, or name another file."};
    }
  }
  if (!updating.is_asked)
    return {false,
            problem + "\nTo store these counts, " + updating.advice + ", and commit the file."};
  store(file, now.dump(2) + '\n');
  std::string news = file.string() + ": " + std::to_string(ledger.total()) + " operations";
  for (const auto& [oracle, calls] : ledger.oracle_calls())
    news += ", " + std::to_string(calls) + " of " + oracle;
  return {true, news};
} catch (const fs::filesystem_error& error) {
  return {false, file.string() + ": " + error.code().message()};
}

CostCheck matches_baseline(const fs::path& file, const Ledger& ledger,
                           const BaselineOptions& options) {
  const char* update = std::getenv("SMALE17_UPDATE");
  const bool is_asked = update != nullptr && std::string_view(update) == "1";
  return held_to_baseline(file, ledger, options, {is_asked, false, "run with SMALE17_UPDATE=1"});
}

}  // namespace bss
