// What a launcher's environment says of this process.
#include <charconv>
#include <cstdlib>
#include <cstring>

#include "solver/study/study.hpp"

namespace smale17 {
namespace {

std::optional<std::uint64_t> number_in(const char* variable) {
  const char* text = std::getenv(variable);
  std::uint64_t value = 0;
  if (text == nullptr || std::from_chars(text, text + std::strlen(text), value).ec != std::errc()) {
    return std::nullopt;
  }
  return value;
}

}  // namespace

std::optional<Shard> shard_from_environment() {
  // A batch script sees SLURM_PROCID and SLURM_NTASKS too, but is one process.
  const bool batch_script =
      std::getenv("SLURMD_NODENAME") != nullptr && !number_in("SLURM_STEP_ID");
  for (const auto& [rank, size] : {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                   {"PMI_RANK", "PMI_SIZE"},
                                   {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
                                   {"SLURM_PROCID", "SLURM_NTASKS"}}) {
    if (batch_script && rank[0] == 'S') break;
    const auto index = number_in(rank);
    const auto count = number_in(size);
    if (index && count && *index < *count) return Shard{*index, *count};
  }
  return std::nullopt;
}

}  // namespace smale17
