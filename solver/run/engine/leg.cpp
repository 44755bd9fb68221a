#include "solver/run/engine/leg.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/run/engine/decimal.hpp"
#include "solver/run/engine/opening.hpp"
#include "solver/run/forecast.hpp"

namespace smale17::detail {
namespace {

using bss::Mpfr;

double value(const Real<Mpfr>& x) { return Mpfr::to_double(read_out(x)); }

Parts<Mpfr> parts_of(const Plan& plan) {
  return plan.options().parts != nullptr ? *plan.options().parts : Parts<Mpfr>();
}

/// Sets the format that the plan asks for in each phase, and keeps the branches if told where.
class Formatter : public bss::Observer {
 public:
  Formatter(const Plan& plan, long bits, std::vector<Branch>* branches)
      : plan_(plan), bits_(bits), branches_(branches), precision_(bits) {
    Formatter::entered({});
  }

  void entered(bss::Phase phase) override {
    if (plan_.options().bits == 0) return;
    if (plan_.lowers(phase)) {
      Mpfr::set_format(plan_.options().bits, plan_.options().rounding);
    } else {
      Mpfr::set_format(bits_, bss::Rounding::nearest);
    }
  }

  void branched(bss::Phase phase, std::uint64_t outcome) override {
    if (branches_ != nullptr) branches_->push_back({phase, outcome});
  }

 private:
  const Plan& plan_;
  long bits_;
  std::vector<Branch>* branches_;
  Mpfr::Precision precision_;
};

Witness witness_of(const Shape& shape, const Homotopy<Mpfr>& state) {
  const auto plain = [](const Complex<Mpfr>& x) { return std::complex(value(x.re), value(x.im)); };
  const Path<Mpfr>& path = state.path;
  Witness witness;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    const double undo = std::sqrt(shape.degree(i));  // the step form
    for (std::size_t k = shape.offset(i); k < shape.offset(i + 1); ++k) {
      witness.g.push_back(undo * plain(path.g[k]));
      witness.target.push_back(value(path.c) * witness.g.back() +
                               undo * value(path.s) * plain(path.e[k]));
    }
  }
  for (const auto& x : state.z) witness.eta.push_back(plain(x));
  return witness;
}

}  // namespace

Leg::Leg(Plan plan) : plan_(std::move(plan)) {
  const Options& options = plan_.options();
  round_.Q = plan_.Q();
  round_.bits = options.bits > 0 ? options.bits : plan_.start_bits();
  if (options.rounding == bss::Rounding::stochastic) {
    Mpfr::seed(random_stream(Stream::rounding, options.seed, options.index,
                             (options.repetition << 20U) + plan_.number)());
  }
  guarded(plan_.start_bits(), [&] {
    const Parts<Mpfr> parts = parts_of(plan_);
    state_ = open(plan_, parts, round_.evidence);
    if (!state_) return end(End::singular);
    Stepper<Mpfr>(plan_.problem->shape(), plan_.rule(), parts.step).begin(*state_);
    if (plan_.problem->keep_witness) {
      round_.evidence.witness = witness_of(plan_.problem->shape(), *state_);
    }
    note_mu2(read_out(state_->mu2));
    settle(state_->regular.mask(), state_->allowed.mask(), state_->running.mask());
  });
}

void Leg::guarded(long bits, const std::function<void()>& work) {
  const bss::Account account(round_.ledger);
  const Formatter formatter(plan_, bits,
                            plan_.problem->keep_branches ? &round_.evidence.branches : nullptr);
  try {
    work();
  } catch (const bss::Fault& fault) {
    round_.remark = fault.what();
    end(End::fault);
  } catch (const Stopped&) {
    end(End::stopped);
  }
}

void Leg::end(End how) {
  if (!running_) return;
  running_ = false;
  round_.end = how;
}

void Leg::settle(bool regular, bool allowed, bool running) {
  if (!running) return end(end_of(regular, allowed));
  if (round_.steps >= plan_.max_steps) end(End::step_budget);
}

void Leg::note_mu2(const bss::Float& mu2) {
  // Not Mpfr::less: this comparison is ours and not the machine's.
  if (mpfr_cmp(max_mu2_.get(), mu2.get()) < 0) max_mu2_ = mu2;
}

bool Leg::is_safe() const {
  return value(state_->mu2) < safe_mu2(plan_.problem->shape()) && value(state_->tau) > kSafeTau;
}

bool Leg::suits_lanes() const {
  const Options& options = plan_.options();
  const Shape& shape = plan_.problem->shape();
  if (!running_ || options.arithmetic != Arithmetic::hardware || options.parts != nullptr) {
    return false;
  }
  if (!plan_.lowers_steps()) return is_safe();
  // Rounded lanes equal MPFR unless an oracle is called, or a high power underflows.
  return options.bits <= kMaxLaneBits && options.phases.empty() &&
         options.rounding == bss::Rounding::nearest && options.model == Model::bss &&
         shape.D() <= 16;
}

std::vector<double> Leg::to_doubles() {
  std::vector<double> numbers;
  state_->for_each_number([&](const Real<Mpfr>& x) { numbers.push_back(value(x)); });
  return numbers;
}

void Leg::take_back(const std::vector<double>& numbers, const LaneStatus& status,
                    std::uint64_t steps) {
  if (status.broken) return;
  const Mpfr::Precision precision(53);
  auto number = numbers.begin();
  state_->for_each_variable(
      [&](Real<Mpfr>& x) { x = bss::load<Mpfr>(Mpfr::from_double(*number++)); });
  note_mu2(Mpfr::from_double(status.max_mu2));
  round_.steps = steps;
  round_.ledger.add(step_cost(plan_.problem->shape(), plan_.rule()), steps);
  on_doubles_ = true;
  settle(true, status.allowed, status.running);
}

void Leg::finish(const Reporter& report) {
  if (!running_) return;
  const Options& options = plan_.options();
  const long bits = plan_.step_bits();
  if (options.arithmetic == Arithmetic::hardware && options.bits == 0 && options.parts == nullptr) {
    round_.left_doubles = round_.steps;
  }
  guarded(bits, [&] {
    Homotopy<Mpfr>& state = *state_;
    if (options.bits == 0) {  // MPFR's fast routines want operands of one precision
      state.for_each_number([](Real<Mpfr>& x) { x = bss::load<Mpfr>(Mpfr::round(read_out(x))); });
    }
    Stepper<Mpfr> stepper(plan_.problem->shape(), plan_.rule(), parts_of(plan_).step);
    const std::uint64_t interval = options.trace ? 1 : 1 + 4096 / plan_.problem->shape().N();
    double unsafe_steps = 0;
    while (running_) {
      if (plan_.max_unsafe_steps && !is_safe()) {
        const double mu_bits = static_cast<double>(mpfr_get_exp(max_mu2_.get())) / 2;
        if (++unsafe_steps > plan_.max_unsafe_steps(mu_bits)) return end(End::step_budget);
      }
      if (mpfr_cmp(read_out(state.next).get(), read_out(state.t).get()) <= 0) {
        return end(End::stalled);
      }
      // Only a path with no limit on μ can outgrow the precision chosen for it.
      if (!plan_.lowers_steps() && mpfr_get_exp(read_out(state.mu2).get()) > bits - 48) {
        return end(End::too_coarse);
      }
      stepper.step(state);
      on_doubles_ = false;
      ++round_.steps;
      note_mu2(read_out(state.mu2));
      settle(state.regular.mask(), state.allowed.mask(), state.running.mask());
      if (round_.steps % interval == 0 &&
          !report({plan_.number, round_.steps, value(state.t), root_as_double(read_out(state.mu2)),
                   value(state.tau), bss::ledger().total()})) {
        stop();
      }
    }
  });
}

/// Looks two steps ahead, off the bill. Near t = 1, z₀ behaves like a power of 1 − t, and a
/// positive exponent means that the path goes to infinity.
void Leg::measure_decay() {
  bss::Ledger waived;
  const bss::Account account(waived);
  const Mpfr::Precision precision(plan_.step_bits());
  Homotopy<Mpfr> state = *state_;
  round_.evidence.remaining = value(1 - state.t);
  try {
    Stepper<Mpfr> stepper(plan_.problem->shape(), plan_.rule());
    stepper.step(state);
    const Real<Mpfr> x0 = abs_squared(state.z[0]);
    const Real<Mpfr> gap = 1 - state.t;
    stepper.step(state);
    round_.evidence.decay = std::log1p(value(abs_squared(state.z[0]) / x0 - 1)) / 2 /
                            std::log1p(value((1 - state.t) / gap - 1));
  } catch (const bss::Fault&) {  // t is 1, or z₀ is 0, which the point itself shows
  }
}

Round Leg::result() && {
  round_.max_mu = round_.end == End::singular ? std::numeric_limits<double>::infinity()
                                              : root_as_double(max_mu2_);
  const bool diagnose =
      !plan_.is_dbp() && (round_.end == End::too_coarse || round_.end == End::step_budget);
  if (diagnose) measure_decay();
  if (diagnose || round_.succeeded()) {
    std::vector<bss::Float> parts;
    for (const auto& x : state_->z) parts.insert(parts.end(), {read_out(x.re), read_out(x.im)});
    const long bits = plan_.lowers(phase::newton) ? plan_.options().bits : plan_.step_bits();
    round_.point = decimal_point(parts, on_doubles_ ? std::min(bits, 53L) : bits);
  }
  return std::move(round_);
}

}  // namespace smale17::detail
