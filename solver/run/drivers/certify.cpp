// From the end of a path to a certified root of the system as it was given.

#include "solver/run/backends/path_monitor.hpp"
#include "solver/run/backends/polisher.hpp"
#include "solver/run/drivers/driver.hpp"

namespace smale17::detail {
namespace {

using bss::Mpfr;

Vector<Mpfr> loaded(const Point& point) {
  Vector<Mpfr> z;
  for (const ExactComplex& x : point.exact) z.push_back({load<Mpfr>(x.re), load<Mpfr>(x.im)});
  return z;
}

/// z is in the variables as given, where x₀ of a huge root is tiny.
Point unscaled_point(const Problem& problem, const Vector<Mpfr>& z, long bits) {
  if (!problem.balance) return decimal_point(z, bits);
  const auto [least, most] = std::ranges::minmax(problem.balance->variables);
  return decimal_point(z, bits, most - least);
}

/// Polishes a round's point on MPFR. While it converges, each step has twice the bits of the last.
class Polishing {
 public:
  Polishing(const Plan& plan, Round& round)
      : problem_(*plan.problem),
        round_(round),
        coarse_(plan.lowers(phase::newton)),
        bits_(coarse_ ? problem_.bits : plan.step_bits()) {
    on_machine([&] {
      polisher_.emplace(problem_, loaded(round.point));
      if (problem_.scales_variables())
        round.point = unscaled_point(problem_, polisher_->output(), bits_);
    });
  }

  /// False, with no step, once the bits, the patience or the time are spent.
  bool step() {
    if (2 * bits_ > kMaxBits || polisher_->gives_up() || problem_.stopped()) return false;
    if (!coarse_ && converges()) bits_ = 2 * bits_ + 1;
    on_machine([&] {
      polisher_->step();
      round_.point = unscaled_point(problem_, polisher_->output(), bits_);
    });
    ++round_.polish_steps;
    return true;
  }

  bool converges() const { return polisher_->converges(); }

 private:
  void on_machine(const std::function<void()>& work) {
    const bss::Account account(round_.ledger);
    const Mpfr::Precision precision(bits_,
                                    coarse_ ? problem_.request->rounding : bss::Rounding::nearest);
    const PlainRoots roots(problem_.method.model == Model::plain ? bits_ : 0);
    work();
  }

  const Problem& problem_;
  Round& round_;
  bool coarse_;  // a machine of few bits gets no more
  long bits_;
  std::optional<Polisher<Mpfr>> polisher_;
};

}  // namespace

std::shared_ptr<verify::RootEnclosure> certify_result(const Equations& f, int digits,
                                                      const std::function<bool()>& stop,
                                                      Result& result) {
  if (result.point() == nullptr) return nullptr;
  std::shared_ptr<verify::RootEnclosure> root;
  const Certificate& certificate = result.certificate.emplace(
      verify::certify_keeping(f, result.point()->exact, {result.scaling, digits, stop}, root));
  if (certificate.proved && (digits == 0 || !certificate.root.empty())) {
    result.status = Status::solved;
  } else if (stop && stop()) {
    result.status = Status::interrupted;
  } else {
    const bool infinite = certificate.proved && !certificate.finite && !f.projective();
    result.status = infinite ? Status::at_infinity : Status::not_certified;
  }
  return root;
}

void certify_path(const Plan& plan, int digits, Result& result) {
  const Problem& problem = *plan.problem;
  if (result.point() == nullptr) return;
  Round& round = result.rounds.back();
  if (round.evidence.proved || (!plan.is_adaptive() && !problem.balance)) {
    certify_result(*problem.system(), digits, problem.audience.stop, result);
    return;
  }
  if (plan.request().rounding == bss::Rounding::stochastic) Mpfr::seed(plan.request().seed);
  Polishing polisher(plan, round);
  const bool collected = collects(plan.request());
  if (collected) digits = std::max(digits, 1);  // which its signs come with
  for (bool doubted = false;;) {
    const auto root = certify_result(problem.equations(), digits, problem.audience.stop, result);
    if (collected && result.certificate->converges()) {
      round.evidence.landing = std::make_shared<Landing>(Landing{*result.certificate, root});
    }
    if (result.certificate->converges() || result.status == Status::interrupted) return;
    // A point that encloses no root gets two steps, once. They tell whether one is near.
    const bool enclosed = result.certificate->enclosed;
    if (!enclosed && std::exchange(doubted, true)) return;
    if (!polisher.step() || (!enclosed && !(polisher.step() && polisher.converges()))) return;
  }
}

Point unbalanced(const Plan& plan, const Point& point) {
  if (point.exact.empty() || !plan.problem->scales_variables()) return point;
  const Mpfr::Precision precision(plan.step_bits());
  return billed_if(false, [&] {
    return unscaled_point(*plan.problem, as_given(*plan.problem, loaded(point)), Mpfr::bits());
  });
}

}  // namespace smale17::detail
