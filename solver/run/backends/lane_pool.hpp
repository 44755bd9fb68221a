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

#include "solver/run/backends/path_run.hpp"

namespace smale17::detail {

class LanePool {
 public:
  using Report = std::function<bool(const PathRun&, const Position&)>;

  /// If it `may_pack`, it uses registers of two vectors while it has the paths to fill them.
  LanePool(const Plan& plan, Format format, std::size_t width, bool may_pack);

  bool takes(const Plan& plan, Format format) const;
  std::size_t load() const { return waiting_.size() + busy_; }
  std::size_t capacity() const { return packing_ ? 2 * width_ : width_; }

  void add(std::unique_ptr<PathRun> path);
  /// Steps for some milliseconds at most, and hands back the paths that cannot go on here.
  std::vector<std::unique_ptr<PathRun>> advance(const Report& report);

 private:
  Kernel& kernel();
  void choose_kernel();
  std::uint64_t fill();
  std::unique_ptr<PathRun> vacate(std::size_t lane);

  Shape shape_;
  Rule rule_;
  Format format_;
  Margin margin_;
  std::size_t width_;
  std::optional<Format> packing_;  // of twice the lanes, if it may use them
  bool packed_ = false;
  std::uint64_t longest_run_;
  std::array<std::unique_ptr<Kernel>, 2> kernels_;  // by `packed_`
  std::vector<std::unique_ptr<PathRun>> lanes_;
  std::size_t busy_ = 0;
  std::deque<std::unique_ptr<PathRun>> waiting_;
};

}  // namespace smale17::detail
