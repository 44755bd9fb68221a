// The watcher of a path: it holds the plan's budgets, reports progress, and keeps the round's
// record. Every arithmetic uses this one, so that all stop at the same step.
#pragma once

#include <cstdint>

#include "bss/arithmetic/double_word.hpp"
#include "solver/algorithm/state.hpp"
#include "solver/algorithm/step.hpp"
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

  /// Follows a path that has arrived at its first state, and returns whether it took a step. Where
  /// steps differ in cost, the first stands for all in the round's `per_step`.
  bool take_steps(auto& stepper, auto& state, const Reporter& report) {
    if (!watch(reading_of(state), 0, report)) return false;
    const bss::Ledger first = bss::measure([&] { stepper.step(state); });
    if (plan_.problem->terms() || !plan_.method().steps_cost_alike()) {
      round_.evidence.first_step = first;
      round_.per_step = first.total();
    }
    follow(stepper, state,
           [&](std::uint64_t steps) { return watch(reading_of(state), 1 + steps, report); });
    return true;
  }

  /// The watcher for `follow` in a proof. It calls `exact` only if a budget depends on μ or τ, and
  /// throws Undecided if that span leaves the budget's decision open.
  bool watch(const Reading& at, const std::function<Span()>& exact, std::uint64_t steps,
             const Reporter& report);

  /// The operations so far, once `steps` more steps are taken.
  std::uint64_t operations(std::uint64_t steps = 0) const;
  Round result() &&;

 private:
  bool watch(const Reading& at, std::uint64_t steps, const Reporter& report);
  void note_step(const Reading& at, const Reporter& report);
  void count_unsafe_step(const Span& at);

  Plan plan_;
  Round round_;
  Margin margin_;
  long step_bits_;
  std::uint64_t opening_ = 0;
  bss::Float max_mu2_;
  bss::Float least_max_mu2_, most_max_mu2_;  // of the spans
  bool running_ = true;
};

// What a round keeps of its first and its last state. None of this is on the bill.

/// z to as many digits as `bits` bits tell apart. A part that is negligible beside the norm 1
/// becomes 0. If the variables' scales differ by up to 2^`spread`, it must be so much smaller.
Point decimal_point(const Vector<bss::Mpfr>& z, long bits, long spread = 0);

inline double as_double(const Real<bss::Mpfr>& x) { return bss::Mpfr::to_double(read_out(x)); }
/// √x as a double, also where x itself is out of a double's range.
double root_as_double(const bss::Float& x);

Witness witness_of(const Plan& plan, const Homotopy<bss::Mpfr>& state);

/// Whether the round has failed in a way that its last state can tell more of.
bool is_diagnosed(const Plan& plan, const Round& round);

/// Where an adaptive path was heading, given its stepper's `course`.
template <bss::Scalar A>
void note_course(const Vector<A>& course, const Homotopy<A>& state, Evidence& evidence) {
  evidence.remaining = A::to_double(read_out(state.remaining));
  if (!(abs_squared(state.z[0]) > 0)) return;  // which the point itself shows
  evidence.decay = A::to_double(read_out((course[0] / state.z[0]).re));
}

/// Sets the round's point to as many digits as `bits` bits tell apart, if it has reached its
/// target or will be diagnosed, and then the evidence for that.
void note_ending(const Plan& plan, const Homotopy<bss::Mpfr>& state, long bits, Round& round);

}  // namespace smale17::detail
