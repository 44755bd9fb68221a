// The watcher of a path: it holds the plan's budgets, reports progress, and keeps the round's
// record. Every arithmetic uses this one, so that all stop at the same step.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/algorithm/state.hpp"
#include "solver/run/engine/kernels/kernel.hpp"
#include "solver/run/engine/plan.hpp"

namespace smale17::detail {

/// What a watcher sees of a state.
struct Reading {
  bool regular, allowed, running;
  bool moves;  ///< The next step changes t.
  double t, tau;
  bss::Float mu2;
};

Reading reading_of(const Homotopy<bss::Mpfr>& state);

class Course {
 public:
  explicit Course(Plan plan);

  const Plan& plan() const { return plan_; }
  Round& round() { return round_; }
  const Round& round() const { return round_; }
  bool running() const { return running_; }
  /// The first call decides.
  void end(End how);

  /// Notes the state before the first step, or the one that `steps` more steps have led to.
  void arrive(const Reading& at, std::uint64_t steps);
  /// The watcher for `follow`, on a path that has arrived at its first state.
  bool watch(const Reading& at, std::uint64_t steps, const Reporter& report);
  void note_mu2(const bss::Float& mu2);

  /// The operations so far, once `steps` more steps are taken.
  std::uint64_t operations(std::uint64_t steps = 0) const;
  Round result() &&;

 private:
  void check_budgets(const Reading& at);

  Plan plan_;
  Round round_;
  Margin margin_;
  long step_bits_;
  std::uint64_t per_step_, opening_ = 0;
  bss::Float max_mu2_;
  bool running_ = true;
};

}  // namespace smale17::detail
