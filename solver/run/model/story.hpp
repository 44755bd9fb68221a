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

/// The failed paths of the last stage.
struct Account {
  std::vector<std::size_t> paths;  ///< The last try of each start, among the result's rounds.
  std::uint64_t starts = 0;        ///< How many there are, if they reach every root.
  long deepest = 0;                ///< The most bits of a second try.
  std::size_t waiting = 0;         ///< The paths that did not get every try.
};

struct Story {
  std::vector<Handover> handovers;
  std::optional<Account> account;
  bool variables_scaled = false;
  /// The status of a run whose bill has then turned out not to be proved.
  std::optional<Status> unproved;
};

}  // namespace detail
}  // namespace smale17
