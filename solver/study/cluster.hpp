// What part of a study, and how many threads, a process takes under mpirun or srun.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/study/study.hpp"

namespace smale17 {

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

}  // namespace smale17
