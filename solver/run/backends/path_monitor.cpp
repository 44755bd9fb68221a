#include "solver/run/backends/path_monitor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/run/backends/ending.hpp"

namespace smale17::detail {

using bss::Mpfr;

namespace {

/// Between two reports, which then cost little and come many times a second.
constexpr std::uint64_t kOperationsAReport = 250000;
/// The precision must have so many bits beyond log₂ μ², or rounding may steer the path.
constexpr long kSpareBits = 48;

/// Not Mpfr::less: this comparison is ours and not the machine's.
void raise_to(bss::Float& maximum, const bss::Float& x) {
  if (mpfr_cmp(maximum.get(), x.get()) < 0) maximum = x;
}

/// A monotone test at both ends of a span.
bool agreed(bool at_least, bool at_most) {
  if (at_least != at_most) throw bss::Undecided("a budget is undecided");
  return at_least;
}

}  // namespace

void set_variables(Homotopy<Mpfr>& state, const double* numbers, Format format) {
  const Mpfr::Precision precision(kDoubleBits);
  state.for_each_variable([&](Real<Mpfr>& x) {
    const double high = *numbers++;
    x = bss::load<Mpfr>(format == Format::double_words
                            ? bss::DoubleWord::to_float({high, *numbers++})
                            : as_float(high));
  });
}

Margin margin_of(const Plan& plan, Format format) {
  Margin margin(plan.problem->shape(), plan.max_unsafe_steps ? Format::doubles : format);
  // bp has no check that keeps μ within its precision. On doubles it ends where MPFR would end it.
  if (plan.method().algorithm == Algorithm::bp &&
      plan.problem->arithmetic == Arithmetic::hardware) {
    margin.most_mu2 = std::min(margin.most_mu2, std::exp2(plan.step_bits() - kSpareBits));
  }
  return margin;
}

PathMonitor::PathMonitor(Plan plan)
    : plan_(std::move(plan)),
      margin_(plan_.problem->shape(), Format::doubles),
      step_bits_(plan_.step_bits()),
      per_step_(plan_.problem->per_step(plan_.rule())) {
  round_.Q = plan_.Q();
  round_.bits = plan_.problem->bits > 0 ? plan_.problem->bits : plan_.start_bits();
  round_.algorithm = plan_.method().algorithm;
  round_.tracker = plan_.rule().tracker;
  round_.per_step = per_step_;
  round_.guess = plan_.guess != nullptr;
}

void PathMonitor::end(End how) {
  if (!running_) return;
  running_ = false;
  round_.end = how;
}

void PathMonitor::guard(const std::function<void()>& work) {
  const bss::Account account(round_.ledger);
  const bss::IgnoreRange ieee;  // a coordinate that tends to 0 may underflow, and does no harm
  try {
    work();
  } catch (const bss::Fault& fault) {
    round_.remark = fault.what();
    end(End::fault);
  } catch (const Stopped&) {
    end(End::stopped);
  }
}

void PathMonitor::arrive(const Reading& at, std::uint64_t steps) {
  if (round_.steps + steps == 0) opening_ = bss::ledger().total();
  round_.steps += steps;
  raise_to(max_mu2_, at.mu2);
  if (!at.regular)
    return end(plan_.is_adaptive() && round_.steps > 0 ? End::stalled : End::singular);
  if (!at.running) return end(at.allowed ? End::reached : End::too_coarse);
  if (round_.steps >= plan_.max_steps) end(End::step_budget);
}

void PathMonitor::note_step(const Reading& at, const Reporter& report) {
  arrive(at, 1);
  const std::uint64_t interval =
      plan_.problem->audience.trace ? 1 : 1 + kOperationsAReport / per_step_;
  if (round_.steps % interval == 0 &&
      !report({plan_.number, round_.steps, at.t, root_as_double(at.mu2), at.tau, operations()})) {
    end(End::stopped);
  }
}

bool PathMonitor::watch(const Reading& at, std::uint64_t steps, const Reporter& report) {
  if (steps > 0) note_step(at, report);
  if (!running_ || plan_.is_adaptive()) return running_;
  if (plan_.max_unsafe_steps) {
    least_max_mu2_ = most_max_mu2_ = max_mu2_;
    count_unsafe_step({at.mu2, at.mu2, at.tau, at.tau});
  }
  if (!at.moves) end(End::stalled);
  // Only a path with no limit on μ can outgrow the precision chosen for it.
  if (!plan_.lowers_steps() && mpfr_get_exp(at.mu2.get()) > step_bits_ - kSpareBits)
    end(End::too_coarse);
  return running_;
}

bool PathMonitor::watch(const Reading& at, const std::function<Span()>& exact, std::uint64_t steps,
                        const Reporter& report) {
  if (steps > 0) note_step(at, report);
  if (running_ && plan_.max_unsafe_steps) count_unsafe_step(exact());
  return running_;
}

void PathMonitor::count_unsafe_step(const Span& at) {
  raise_to(least_max_mu2_, at.least_mu2);
  raise_to(most_max_mu2_, at.most_mu2);
  if (agreed(margin_.holds(Mpfr::to_double(at.least_mu2), at.most_tau),
             margin_.holds(Mpfr::to_double(at.most_mu2), at.least_tau))) {
    return;
  }
  const auto steps = static_cast<double>(++round_.evidence.unsafe_steps);
  const auto spent = [&](const bss::Float& max_mu2) {
    return steps > plan_.max_unsafe_steps(static_cast<double>(mpfr_get_exp(max_mu2.get())) / 2);
  };
  if (agreed(spent(least_max_mu2_), spent(most_max_mu2_))) end(End::step_budget);
}

void PathMonitor::note_first_step(const bss::Ledger& cost) {
  round_.evidence.first_step = cost;
  round_.per_step = per_step_ = cost.total();
}

std::uint64_t PathMonitor::operations(std::uint64_t steps) const {
  if (round_.evidence.first_step) return bss::ledger().total();
  return opening_ + (round_.steps + steps) * per_step_;
}

Round PathMonitor::result() && {
  round_.max_mu = round_.end == End::singular ? std::numeric_limits<double>::infinity()
                                              : root_as_double(max_mu2_);
  return std::move(round_);
}

}  // namespace smale17::detail
