#include "solver/run/search/polish.hpp"

#include "solver/run/engine/decimal.hpp"
#include "solver/run/engine/opening.hpp"
#include "solver/run/search/budgets.hpp"
#include "solver/run/search/rounds.hpp"

namespace smale17::detail {
namespace {

using bss::Mpfr;

bool scales_variables(const Problem& problem) {
  return problem.balance && problem.balance->scales_variables();
}

Vector<Mpfr> loaded(const Point& point) {
  Vector<Mpfr> z;
  for (const ExactComplex& x : point.exact) z.push_back({load<Mpfr>(x.re), load<Mpfr>(x.im)});
  return z;
}

Point as_given(const Problem& problem, Vector<Mpfr> z, long bits) {
  if (scales_variables(problem)) {
    const bss::Scope scope(phase::setup);
    for (std::size_t k = 1; k < z.size(); ++k) {
      z[k] = power_of_two<Mpfr>(problem.balance->variables[k]) * z[k];
    }
    normalise(z);
  }
  return decimal_point(z, bits);
}

/// Newton's method on the target. While it converges, each step has twice the bits of the last.
class Polisher {
 public:
  Polisher(const Plan& plan, Round& round)
      : problem_(*plan.problem),
        round_(round),
        coarse_(plan.lowers(phase::newton)),
        bits_(coarse_ ? plan.options().bits : plan.step_bits()),
        corrector_(problem_.shape()) {
    on_machine([&] {
      z_ = loaded(round.point);
      if (scales_variables(problem_)) round.point = as_given(problem_, z_, bits_);
    });
  }

  /// False, with no step, once the bits, the patience or the time are spent.
  bool step() {
    if (2 * bits_ > budget::kPolishBits || slow_steps_ > budget::kSlowPolishSteps ||
        problem_.stopped())
      return false;
    if (!coarse_ && converges_) bits_ = 2 * bits_ + 1;
    on_machine([&] {
      const Vector<Mpfr> f = billed_if(false, [&] {
        const Machine<Mpfr> machine(problem_.shape(), Model::ideal);
        return step_form(machine, target_of(problem_, machine));
      });
      const Real<Mpfr> length = corrector_.correct(f, z_);
      const bss::Scope scope(phase::newton);
      converges_ = !last_ || static_cast<bool>(64 * length < *last_);
      last_ = length;
      round_.point = as_given(problem_, z_, bits_);
    });
    ++round_.polish_steps;
    slow_steps_ += converges_ ? 0 : 1;
    return true;
  }

  /// Whether the last correction has shrunk as they do near a regular root.
  bool converges() const { return converges_; }

 private:
  void on_machine(const std::function<void()>& work) {
    const bss::Account account(round_.ledger);
    const Mpfr::Precision precision(bits_,
                                    coarse_ ? problem_.options.rounding : bss::Rounding::nearest);
    work();
  }

  const Problem& problem_;
  Round& round_;
  bool coarse_;  // a machine of few bits gets no more
  long bits_;
  Corrector<Mpfr> corrector_;
  Vector<Mpfr> z_;
  std::optional<Real<Mpfr>> last_;
  bool converges_ = true;
  int slow_steps_ = 0;
};

}  // namespace

void certify_path(const Plan& plan, Result& result) {
  const Problem& problem = *plan.problem;
  if (result.point() == nullptr) return;
  if (!plan.is_adaptive() && !problem.balance) {
    return certify_result(*problem.system, problem.options, result);
  }
  Round& round = result.rounds.back();
  if (plan.options().rounding == bss::Rounding::stochastic) Mpfr::seed(problem.options.seed);
  Polisher polisher(plan, round);
  for (bool doubted = false;;) {
    certify_result(*problem.system, problem.options, result);
    if (result.certificate->proved || result.status == Status::interrupted) return;
    // A point that encloses no root gets two steps, once. They tell whether one is near.
    const bool enclosed = result.certificate->enclosed;
    if (!enclosed && std::exchange(doubted, true)) return;
    if (!polisher.step() || (!enclosed && !(polisher.step() && polisher.converges()))) return;
  }
}

Point unbalanced(const Plan& plan, const Point& point) {
  if (point.exact.empty() || !scales_variables(*plan.problem)) return point;
  const Mpfr::Precision precision(plan.step_bits());
  return billed_if(false, [&] { return as_given(*plan.problem, loaded(point), Mpfr::bits()); });
}

}  // namespace smale17::detail
