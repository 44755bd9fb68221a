// The watcher of a path: it holds the plan's budgets, reports progress, and keeps the round's
// record. Every arithmetic uses this one, so that all stop at the same step.
#pragma once

#include <cstdint>
#include <utility>

#include "bss/arithmetic/double_word.hpp"
#include "solver/algorithm/state.hpp"
#include "solver/run/backends/kernels/kernel.hpp"
#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Where the exact run's μ² and τ lie.
struct Span {
  bss::Float least_mu2, most_mu2;
  double least_tau = 0, most_tau = 0;
};

/// What a watcher sees of a state.
struct Reading {
  bool regular, allowed, running;
  bool moves;  ///< The next step changes t.
  double t, tau;
  bss::Float mu2;
};

inline bss::Float as_float(double x) { return bss::Mpfr::from_double(x); }
inline bss::Float as_float(const bss::WordPair<double>& x) { return bss::DoubleWord::to_float(x); }
inline const bss::Float& as_float(const bss::Float& x) { return x; }

template <bss::Scalar A>
Reading reading_of(const Homotopy<A>& state) {
  return {state.regular.mask(),
          state.allowed.mask(),
          state.running.mask(),
          state.adaptive ||
              mpfr_cmp(as_float(read_out(state.next)).get(), as_float(read_out(state.t)).get()) > 0,
          A::to_double(read_out(state.t)),
          A::to_double(read_out(state.tau)),
          as_float(read_out(state.mu2))};
}

/// Sets the state's variables to a lane's numbers in this format.
void set_variables(Homotopy<bss::Mpfr>& state, const double* numbers, Format format);

/// How far lanes may take a path. They do not count unsafe steps, so under a limit on those all
/// have the margin of doubles.
Margin margin_of(const Plan& plan, Format format);

class PathMonitor {
 public:
  explicit PathMonitor(Plan plan);

  const Plan& plan() const { return plan_; }
  Round& round() { return round_; }
  const Round& round() const { return round_; }
  bool running() const { return running_; }
  /// The first call decides.
  void end(End how);
  /// Does `work` on the round's bill. A fault, or Stopped, ends the round.
  void guard(const std::function<void()>& work);

  /// Notes the state before the first step, or the one that `steps` more steps have led to.
  void arrive(const Reading& at, std::uint64_t steps);
  /// The watcher for `follow`, on a path that has arrived at its first state.
  bool watch(const Reading& at, std::uint64_t steps, const Reporter& report);
  /// The same for a proof. It calls `exact` only if a budget depends on μ or τ, and throws
  /// Undecided if that span leaves the budget's decision open.
  bool watch(const Reading& at, const std::function<Span()>& exact, std::uint64_t steps,
             const Reporter& report);

  /// Where steps differ in cost, this one stands for all in the round's `per_step`.
  void note_first_step(const bss::Ledger& cost);

  /// The operations so far, once `steps` more steps are taken.
  std::uint64_t operations(std::uint64_t steps = 0) const;
  Round result() &&;

 private:
  void note_step(const Reading& at, const Reporter& report);
  void count_unsafe_step(const Span& at);

  Plan plan_;
  Round round_;
  Margin margin_;
  long step_bits_;
  std::uint64_t per_step_, opening_ = 0;
  bss::Float max_mu2_;
  bss::Float least_max_mu2_, most_max_mu2_;  // of the spans
  bool running_ = true;
};

/// A stepper that measures its first step, where steps differ in cost.
template <class Plain>
class MeteredStepper {
 public:
  MeteredStepper(PathMonitor& monitor, Plain& stepper)
      : monitor_(monitor),
        stepper_(stepper),
        due_(monitor.plan().problem->terms() || !monitor.plan().method().steps_cost_alike()) {}

  void step(auto& state) {
    if (!std::exchange(due_, false)) return stepper_.step(state);
    monitor_.note_first_step(bss::measure([&] { stepper_.step(state); }));
  }

 private:
  PathMonitor& monitor_;
  Plain& stepper_;
  bool due_;
};

}  // namespace smale17::detail
