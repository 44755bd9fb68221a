// Stored baselines, as a doctest program uses them.
#include <doctest/doctest.h>
#include <unistd.h>

#include <fstream>

#include "bss/bss.hpp"
#include "tests/support/files.hpp"

namespace baseline_test {

namespace fs = std::filesystem;

bss::Ledger ledger_of(int sums) {
  bss::Machine machine;
  bss::Number x = cos(machine.real(1)) * 2;
  const auto phase = machine.phase("größe \"<b>\"");
  for (int k = 0; k < sums; ++k) x += 1;
  return machine.ledger();
}

struct InFolder {
  ~InFolder() { fs::remove_all(folder); }
  bss::CostCheck stored(int sums) const {
    setenv("SMALE17_UPDATE", "1", 1);
    bss::CostCheck check = bss::matches_baseline(file, ledger_of(sums));
    unsetenv("SMALE17_UPDATE");
    return check;
  }
  std::string text() const { return (std::ostringstream() << std::ifstream(file).rdbuf()).str(); }

  fs::path folder = fs::temp_directory_path() / ("smale17-baseline-" + std::to_string(getpid()));
  fs::path file = folder / "counts" / "sums.json";
};

bool says(const bss::CostCheck& check, const std::string& words) {
  return !check && check.figures.find(words) != std::string::npos;
}

TEST_CASE_FIXTURE(InFolder, "a baseline is stored, passes, and fails with the counts that moved") {
  CHECK(says(bss::matches_baseline(file, ledger_of(100)), "SMALE17_UPDATE=1"));
  CHECK(!fs::exists(folder));
  CHECK(stored(100));
  CHECK(bss::matches_baseline(file, ledger_of(100)));
  CHECK(says(bss::matches_baseline(file, ledger_of(101)),
             ":\n  add in phase 'größe \"<b>\"': 100 -> 101 (+1)\n  total: 101 -> 102 (+1)\n"));
  CHECK(says(bss::matches_baseline(file, bss::Ledger()), "nothing was counted"));
  CHECK(stored(101));
  CHECK(bss::matches_baseline(file, ledger_of(101)));
}

TEST_CASE_FIXTURE(InFolder, "a count may move by the tolerance, or fall") {
  REQUIRE(stored(100));
  for (int sums = 0; sums < 110; ++sums) {
    const auto holds = [&](bss::BaselineOptions options) {
      return bss::matches_baseline(file, ledger_of(sums), options).holds;
    };
    CHECK(holds({.tolerance = 0.03}) == (sums >= 97 && sums <= 103));
    CHECK(holds({.at_most = true}) == (sums <= 100));
    CHECK(holds({.tolerance = 0.03, .at_most = true}) == (sums <= 103));
  }
  CHECK_THROWS_AS(bss::matches_baseline(file, ledger_of(1), {.tolerance = 2}),
                  std::invalid_argument);
}

TEST_CASE_FIXTURE(InFolder, "an update replaces nothing but a baseline of this format") {
  fs::create_directories(file.parent_path());
  for (const char* other :
       {"int main() {}", "[1]", R"({"format": 2})", R"({"format": 1, "cases": []})",
        R"({"format": 1, "total": 1.5, "phases": {}, "oracle_calls": {}})"}) {
    std::ofstream(file) << other;
    CHECK(says(stored(1), file.string()));
    CHECK(text() == other);
  }
  CHECK(says(bss::matches_baseline(folder, ledger_of(1)), "directory"));
}

TEST_CASE("what pytest stored with a release is a baseline in C++ too") {
  int files = 0;
  for (const auto& entry :
       fs::recursive_directory_iterator(test::data("release-60d98e4/op_counts"))) {
    if (!entry.is_regular_file()) continue;
    CHECK(says(bss::matches_baseline(entry, ledger_of(1)), "the counts differ"));
    ++files;
  }
  CHECK(files > 0);
}

}  // namespace baseline_test
