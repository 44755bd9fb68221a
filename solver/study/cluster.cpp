// What Slurm and MPI tell a process of its place in a job.
#include <fmt/format.h>

#include <charconv>
#include <cstdlib>
#include <cstring>

#include "solver/study/study.hpp"

namespace smale17 {
namespace {

constexpr std::uint64_t kMostThreads = 1024;
/// Slurm numbers its batch, extern and interactive steps from here. Each is one process.
constexpr std::uint64_t kFirstSpecialStep = 0xFFFFFFF0;

std::optional<std::uint64_t> number_in(const char* variable) {
  const char* text = std::getenv(variable);
  std::uint64_t value = 0;
  if (text == nullptr || std::from_chars(text, text + std::strlen(text), value).ec != std::errc()) {
    return std::nullopt;
  }
  return value;
}

std::optional<Shard> rank_in(const char* rank, const char* size) {
  const auto index = number_in(rank), count = number_in(size);
  if (index && count && *index < *count) return Shard{*index, *count};
  return std::nullopt;
}

std::optional<Shard> mpi_rank() {
  const auto rank = rank_in("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE");
  return rank ? rank : rank_in("PMI_RANK", "PMI_SIZE");
}

std::optional<Shard> slurm_rank() {
  // A batch script sees SLURM_PROCID and SLURM_NTASKS too, but is one process.
  const auto step = number_in("SLURM_STEP_ID");
  if (step ? *step >= kFirstSpecialStep : std::getenv("SLURMD_NODENAME") != nullptr) {
    return std::nullopt;
  }
  const auto rank = rank_in("SLURM_PROCID", "SLURM_STEP_NUM_TASKS");
  return rank ? rank : rank_in("SLURM_PROCID", "SLURM_NTASKS");
}

/// Under srun each rank is a task, with a task's CPUs. mpirun may start more ranks than the job has
/// tasks, and those on one node share its CPUs.
std::uint64_t threads_of_rank(Shard rank, unsigned cores) {
  const std::uint64_t a_task = number_in("SLURM_CPUS_PER_TASK").value_or(1);
  auto local = number_in("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (!local) local = number_in("MPI_LOCALNRANKS");
  const auto task = slurm_rank();
  const bool by_mpirun = local || number_in("OMPI_COMM_WORLD_RANK");
  if (!by_mpirun && task && task->index == rank.index && task->count == rank.count) return a_task;
  const std::uint64_t neighbours = std::max<std::uint64_t>(local.value_or(rank.count), 1);
  const std::uint64_t a_node = number_in("SLURM_CPUS_ON_NODE").value_or(a_task);
  return std::min({a_task, a_node / neighbours, std::uint64_t{cores}});
}

}  // namespace

Placement place(bool keeps_records, std::optional<Shard> shard, std::optional<unsigned> threads,
                unsigned cores) {
  Placement placement{shard.value_or(Shard{}), threads.value_or(cores), {}, {}};
  const Shard rank = mpi_rank().value_or(slurm_rank().value_or(Shard{}));
  if (!shard && number_in("SLURM_ARRAY_TASK_ID")) {
    placement.clash = "Each job of an array needs a --shard of its own";
  }
  if (rank.count == 1) return placement;

  placement.threads =
      threads.value_or(std::clamp<std::uint64_t>(threads_of_rank(rank, cores), 1, kMostThreads));
  const std::string on =
      fmt::format("on {} thread{}", placement.threads, placement.threads == 1 ? "" : "s");
  if (shard) {
    placement.clash = fmt::format(
        "--shard {}/{} overrides the rank ({} of {}), so all tasks that are given it take the same "
        "samples. Start one task for each shard, or work the rank into --shard",
        shard->index, shard->count, rank.index, rank.count);
    const bool from_rank =
        shard->count % rank.count == 0 && shard->index % rank.count == rank.index;
    if (!from_rank && shard->count > 1) placement.notes.push_back(placement.clash);
  } else if (keeps_records) {
    placement.shard = rank;
    placement.notes.push_back(
        fmt::format("this rank takes shard {}/{}, {}. If it runs alone, --shard 0/1 takes them all",
                    rank.index, rank.count, on));
  } else {
    placement.notes.push_back(
        fmt::format("this is rank {} of {}, but ranks share a study only with --out, so it runs "
                    "all samples, {}",
                    rank.index, rank.count, on));
  }
  return placement;
}

}  // namespace smale17
