// The backend for a system that is given by its terms: adaptive paths, one at a time, on doubles,
// double words or MPFR.
#include <mutex>

#include "solver/algorithm/sparse_corrector.hpp"
#include "solver/run/backends/engine.hpp"
#include "solver/run/backends/opening.hpp"
#include "solver/run/backends/path_monitor.hpp"

namespace smale17::detail {

class SparseTarget {
 public:
  /// The balanced system on the sphere, at one precision.
  struct Loaded {
    SparseMachine<bss::Mpfr> machine;
    Vector<bss::Mpfr> f;
    bss::Ledger cost;
  };

  explicit SparseTarget(const Problem& problem)
      : layout(*problem.terms()),
        system_(std::get<1>(problem.input)),
        balance_(*problem.balance),
        model_(problem.method.model) {}

  /// At this thread's precision, and on no bill.
  const Loaded& loaded() const {
    const std::lock_guard lock(mutex_);
    const long bits = bss::Mpfr::bits();
    if (const auto known = by_bits_.find(bits); known != by_bits_.end()) return known->second;
    bss::Ledger cost;
    std::optional<bss::Account> account(std::in_place, cost);
    const bss::Scope scope(phase::setup);
    SparseMachine<bss::Mpfr> machine(layout, model_);
    Vector<bss::Mpfr> f(layout.support.size());
    for (std::size_t i = 0; i < layout.shape.n(); ++i) {
      std::size_t m = layout.support.offset(i);
      for (const Term& term : system_->equations[i]) {
        const ExactComplex& c = term.coefficient;
        f[m++] = power_of_two<bss::Mpfr>(balance_.shift(i, term.factors)) *
                 Complex<bss::Mpfr>{load<bss::Mpfr>(c.re), load<bss::Mpfr>(c.im)};
      }
    }
    machine.to_sphere(f);
    account.reset();
    return by_bits_.emplace(bits, Loaded{std::move(machine), std::move(f), std::move(cost)})
        .first->second;
  }

  const SparseShape layout;

 private:
  std::shared_ptr<const SparseSystem> system_;
  Balance balance_;
  Model model_;
  mutable std::mutex mutex_;
  mutable std::map<long, Loaded> by_bits_;
};

namespace {

using Doubles = bss::detail::IeeeDouble;

// A register of each arithmetic, from MPFR's.
void take(const bss::Float& x, double& to) { to = bss::Mpfr::to_double(x); }
void take(const bss::Float& x, bss::WordPair<double>& to) { to = bss::DoubleWord::from_float(x); }
void take(const bss::Float& x, bss::Float& to) { to = bss::Mpfr::round(x); }

/// A state that has the plan's target and tolerance.
Homotopy<bss::Mpfr> aimed(const Plan& plan) {
  Homotopy<bss::Mpfr> state;
  state.adaptive = true;
  state.path.f = plan.problem->target->loaded().f;
  state.step_scale = power_of_two<bss::Mpfr>(-2 * plan.tolerance_bits());
  return state;
}

/// The plan's work up to its first step.
Homotopy<bss::Mpfr> open_sparse(const Plan& plan) {
  const auto& target = plan.problem->target->loaded();
  if (plan.number == 1) bss::charge(target.cost);
  StartPair<bss::Mpfr> pair;
  dispatch<Algorithm, Start>(plan.method().algorithm, [&]<class S>(S /*start*/) {
    if constexpr (S::traits.sparse) pair = S::sparse_pair(target.machine, draw_of(plan, target.f));
  });
  turn_by_gamma(plan, pair.g);
  const bss::Scope scope(phase::path);
  Homotopy<bss::Mpfr> state = aimed(plan);
  state.path.c = target.machine.inner(pair.g, target.f);
  state.path.g = std::move(pair.g);
  state.z = std::move(pair.eta);
  return state;
}

void iterate_from_guess(PathMonitor& monitor, const Reporter& report) {
  const Plan& plan = monitor.plan();
  const bss::Scope scope(phase::setup);
  Homotopy<bss::Mpfr> state = aimed(plan);
  state.t = state.mu2 = 1;
  state.regular = state.allowed = state.running = !Test<bss::Mpfr>();
  for (const ExactComplex& x : *plan.guess) {
    state.z.push_back(power_of_two<bss::Mpfr>(-plan.problem->balance->variables[state.z.size()]) *
                      Complex<bss::Mpfr>{load<bss::Mpfr>(x.re), load<bss::Mpfr>(x.im)});
  }
  AffineNewton<bss::Mpfr> newton(plan.problem->target->layout);
  monitor.arrive(reading_of(state), 0);
  monitor.take_steps(newton, state, report);
  if (monitor.round().succeeded()) monitor.round().point = decimal_point(state.z, plan.step_bits());
}

/// Takes the steps on A, and sets the round's point to `bits` bits.
template <bss::Scalar A>
void take_steps(PathMonitor& monitor, Homotopy<bss::Mpfr> start, long bits,
                const Reporter& report) {
  const Plan& plan = monitor.plan();
  const SparseShape& layout = plan.problem->target->layout;
  Homotopy<A> state;
  state.adaptive = true;
  state.path.g = state.path.f = Vector<A>(layout.support.size());
  state.z.resize(layout.shape.n() + 1);
  convert(start, state, [](const bss::Float& x) {
    typename A::Register to;
    take(x, to);
    return to;
  });
  AdaptiveStepper<A, SparseCorrector<A>> stepper(SparseCorrector<A>(layout), state, plan.rule(),
                                                 plan.care);
  stepper.begin(state);
  monitor.arrive(reading_of(state), 0);
  monitor.take_steps(stepper, state, report);

  Round& round = monitor.round();
  if (is_diagnosed(plan, round)) {
    billed_if(false, [&] { note_course(stepper.course(state), state, round.evidence); });
  } else if (!round.succeeded()) {
    return;
  }
  for (std::size_t k = 0; k < state.z.size(); ++k) {
    start.z[k] = {bss::load<bss::Mpfr>(as_float(read_out(state.z[k].re))),
                  bss::load<bss::Mpfr>(as_float(read_out(state.z[k].im)))};
  }
  round.point = decimal_point(start.z, bits);
}

}  // namespace

std::shared_ptr<const SparseTarget> sparse_target(const Problem& problem) {
  return std::make_shared<const SparseTarget>(problem);
}

Round follow_sparse(const Plan& plan, const Reporter& report) {
  PathMonitor monitor(plan);
  monitor.guard([&] {
    const bss::Mpfr::Precision precision(plan.step_bits());
    note_opening(plan);
    if (plan.guess) {
      iterate_from_guess(monitor, report);
    } else if (plan.problem->arithmetic == Arithmetic::hardware) {
      take_steps<Doubles>(monitor, open_sparse(plan), kDoubleBits, report);
    } else if (plan.problem->arithmetic == Arithmetic::double_word) {
      take_steps<bss::DoubleWord>(monitor, open_sparse(plan), kDoubleWordBits, report);
    } else {
      take_steps<bss::Mpfr>(monitor, open_sparse(plan), plan.step_bits(), report);
    }
  });
  return std::move(monitor).result();
}

Real<bss::Mpfr> sparse_newton_step(const SparseTarget& target, Vector<bss::Mpfr>& z) {
  return SparseCorrector<bss::Mpfr>(target.layout).correct(target.loaded().f, z);
}

}  // namespace smale17::detail
