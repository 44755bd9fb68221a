// What happened in a search, as data. narrate.cpp makes the sentences.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "solver/algorithm/rule.hpp"

namespace smale17 {

enum class Status;

namespace detail {

/// A stage has ended with no root, and leaves the search to a later one.
struct Handover {
  enum class Cause { no_noise, too_slow, failed, short_try };
  Cause cause;
  std::size_t paths = 0;  ///< Of that stage.
  std::string detail{};   ///< What the input lacks, or why the certificate failed.
  // The search fills in the rest.
  Status status{};
  std::size_t rounds = 0;  ///< Of all stages so far.
  Algorithm next{};
};

/// The paths of one start in the last stage.
struct PathTally {
  std::vector<std::size_t> paths;  ///< The last try of each start, among the result's rounds.
  std::uint64_t starts = 0;        ///< How many there are, if they reach every root.
  long deepest = 0;                ///< The most bits of a second try.
  std::size_t waiting = 0;         ///< The paths that did not get every try.
  Algorithm start{};               ///< If a sparse search has taken them.
};

/// The distinct finite roots that were certified under --want or --all.
struct Findings {
  std::size_t roots = 0, real = 0;
  std::size_t perhaps_real = 0;   ///< Neither proved to be real, nor not to be.
  std::size_t undecided = 0;      ///< Neither proved to be as wanted, nor not to be.
  std::size_t off_the_paths = 0;  ///< First found as a conjugate, or from a guess.
};

struct Story {
  std::vector<Handover> handovers;
  std::vector<PathTally> accounts;
  std::optional<Findings> findings;
  bool variables_scaled = false;
  /// The status of a run whose bill has then turned out not to be proved.
  std::optional<Status> unproved;
};

}  // namespace detail
}  // namespace smale17
