// The paths that can step in lockstep: those of one shape, rule and format.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "solver/run/engine/leg.hpp"

namespace smale17::detail {

struct Job {
  Plan plan;
  /// Gets the round, and may submit more jobs.
  std::function<void(Round)> done;
  /// If set and true, nobody needs the round any more, and it ends as stopped.
  std::function<bool()> abandoned;
};

struct Traveller {
  Job job;
  Leg leg;
  // While it is lent to a pool.
  std::vector<double> numbers{};
  std::uint64_t steps = 0;
  double max_mu2 = 0;
};

class Pool {
 public:
  using Report = std::function<bool(const Job&, const Position&)>;

  /// If it `may_pack`, it uses registers of two vectors while it has the paths to fill them.
  Pool(const Plan& plan, Format format, std::size_t width, bool may_pack);

  bool takes(const Plan& plan, Format format) const;
  std::size_t load() const { return waiting_.size() + busy_; }
  std::size_t capacity() const { return packing_ ? 2 * width_ : width_; }

  void add(std::unique_ptr<Traveller> path);
  /// Steps for some milliseconds at most, and hands back the paths that cannot go on here.
  std::vector<std::unique_ptr<Traveller>> advance(const Report& report);

 private:
  Kernel& kernel();
  void choose_kernel();
  std::uint64_t fill();
  std::unique_ptr<Traveller> vacate(std::size_t lane);

  Shape shape_;
  Rule rule_;
  Format format_;
  Margin margin_;
  std::size_t width_;
  std::optional<Format> packing_;  // of twice the lanes, if it may use them
  bool packed_ = false;
  std::uint64_t longest_run_;
  std::array<std::unique_ptr<Kernel>, 2> kernels_;  // by `packed_`
  std::vector<std::unique_ptr<Traveller>> lanes_;
  std::size_t busy_ = 0;
  std::deque<std::unique_ptr<Traveller>> waiting_;
};

}  // namespace smale17::detail
