// One round of DBP or one path of bp, described so that any thread can run it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "solver/run/result.hpp"

namespace smale17::detail {

/// What the rounds of a run share. No choice in `options` is automatic any more.
struct Problem {
  std::shared_ptr<const System> system;
  Options options;
  Scaling scaling = Scaling::given;
  /// A round with no `options.bits` has `magnify` times the larger of its need and `least_bits`.
  long magnify = 1, least_bits = 0;
  bool keep_branches = false, keep_witness = false;

  const Shape& shape() const { return system->shape; }
  bool stopped() const { return options.interrupted && options.interrupted(); }
};

struct Plan {
  std::shared_ptr<const Problem> problem;
  std::size_t number = 1;  ///< Of the round or the path. Number 1 pays for the set-up.
  std::uint64_t max_steps = 0;
  long mu_bits = 0;  ///< A path of bp is given up past μ = 2^mu_bits. 0: never.
  /// If set, it limits the steps outside the safe margin of doubles, which are the dear ones, given
  /// log₂ of the largest μ so far. It holds on MPFR too, so that both give one bill.
  std::function<double(double)> max_unsafe_steps = nullptr;

  const Options& options() const { return problem->options; }
  bool is_dbp() const { return options().algorithm == Algorithm::dbp; }
  Rule rule() const { return {options().model, *options().tracker, is_dbp() || mu_bits > 0}; }
  /// log₂ Q, unless the schedule is the paper's.
  std::optional<long> log2_Q() const;
  /// 0 but under DBP.
  Integer Q() const;
  /// The precision that keeps the start, or the steps, true to the infinite-precision machine.
  long start_bits() const;
  long step_bits() const;
  /// Whether `options.bits` holds in `phase`.
  bool lowers(bss::Phase phase) const;
  bool lowers_steps() const;
};

}  // namespace smale17::detail
