// A ledger that is stored in a file, so that a test can tell when a count moves. With doctest:
//
//   CHECK(bss::matches_baseline("counts/sort.json", machine.ledger()));
#pragma once

#include <filesystem>

#include "bss/instruments/cost_check.hpp"

namespace bss {

struct BaselineOptions {
  double tolerance = 0;  ///< Each count may move by this share of the stored one.
  bool at_most = false;  ///< Each count may fall.
};

/// Whether the ledger has the counts in the file: by phase and kind, by oracle, and in total. With
/// SMALE17_UPDATE=1 in the environment it writes the file, unless that holds something else.
CostCheck matches_baseline(const std::filesystem::path& file, const Ledger& ledger,
                           const BaselineOptions& options = {});

/// How the caller's framework stores a baseline.
struct Updating {
  bool is_asked;
  bool owns_file;      ///< Whether the file can only be meant for a baseline, whatever it holds.
  std::string advice;  ///< How to ask.
};

/// It has figures only if it fails, or if it has written the file.
CostCheck held_to_baseline(const std::filesystem::path& file, const Ledger& ledger,
                           const BaselineOptions& options, const Updating& updating);

}  // namespace bss
