// A path in progress on MPFR. Its steps can be lent to a lane, and taken back.
#pragma once

#include "solver/run/backends/opening.hpp"
#include "solver/run/backends/path_monitor.hpp"

namespace smale17::detail {

/// Sets the format that the plan asks for in each phase, and keeps the branches if told where.
class Formatter : public bss::Observer {
 public:
  Formatter(const Plan& plan, long bits, std::vector<Branch>* branches)
      : plan_(plan), bits_(bits), branches_(branches), precision_(bits) {
    Formatter::entered({});
  }

  void entered(bss::Phase phase) override {
    if (plan_.problem->bits == 0) return;
    if (plan_.lowers(phase)) {
      Mpfr::set_format(plan_.problem->bits, plan_.request().rounding);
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

class PathRun {
 public:
  PathRun(Plan plan, std::function<void(Round)> done, Reporter report)
      : done(std::move(done)), report(std::move(report)), monitor_(std::move(plan)) {}

  const Plan& plan() const { return monitor_.plan(); }
  const PathMonitor& monitor() const { return monitor_; }

  /// Does the plan's work up to the first step, with as many bits as it takes to see any noise.
  void open() {
    const Plan& plan = monitor_.plan();
    const Options& options = plan.request();
    if (options.rounding == bss::Rounding::stochastic) {
      Mpfr::seed(random_stream(Stream::rounding, options.seed, options.index,
                               (options.repetition << 20U) + plan.number)());
    }
    for (long bits = plan.start_bits();; bits = 2 * bits + 1) {
      guarded(bits, [&] {
        Evidence& evidence = monitor_.round().evidence;
        const Variant<Mpfr>& parts = plan.problem->parts();
        state_ = open_plan(plan, parts, evidence);
        if (!state_) return monitor_.end(End::singular);
        Stepper<Mpfr>(plan.problem->shape(), plan.rule(), parts.step()).begin(*state_);
        if (plan.problem->keep_witness) evidence.witness = witness_of(plan, *state_);
        monitor_.arrive(reading_of(*state_), 0);
      });
      if (!monitor_.round().evidence.noise_lost || bits > kMaxBits) return;
      monitor_ = PathMonitor(monitor_.plan());
      monitor_.round().bits = 2 * bits + 1;
    }
  }

  /// The cheapest lane that can take the next step, if any.
  std::optional<Format> lane_format() const {
    const Plan& plan = monitor_.plan();
    const Options& options = plan.request();
    const Shape& shape = plan.problem->shape();
    const bool doubles = plan.problem->arithmetic == Arithmetic::hardware;
    if (!monitor_.running() || broken_ || !is_lanes(plan.problem->arithmetic)) return std::nullopt;
    if (plan.lowers_steps()) {
      // Rounded lanes equal MPFR unless an oracle is called, or a high power underflows.
      constexpr int kMostRoundedDegree = 16;
      const bool equal = plan.problem->bits <= kMaxLaneBits && options.phases.empty() &&
                         options.rounding == bss::Rounding::nearest &&
                         options.model == Model::bss && shape.D() <= kMostRoundedDegree &&
                         !plan.is_adaptive();
      return equal && !last_ ? std::optional(Format::rounded) : std::nullopt;
    }
    const auto suits = [&](Format format, long bits) {
      if (plan.is_adaptive()) return plan.depth <= bits;
      return margin_of(plan, format).holds(as_double(state_->mu2), as_double(state_->tau));
    };
    if (doubles && !last_ && suits(Format::doubles, kDoubleBits)) return Format::doubles;
    if (last_ != Format::double_words && suits(Format::double_words, kDoubleWordBits)) {
      return Format::double_words;
    }
    return std::nullopt;
  }

  /// Puts the state into `loan`.
  void lend(Format format) {
    loan.steps = 0;
    std::vector<double>& numbers = loan.numbers;
    numbers.clear();
    state_->for_each_number([&](const Real<Mpfr>& x) {
      if (format != Format::double_words) return numbers.push_back(as_double(x));
      const auto words = bss::DoubleWord::from_float(read_out(x));
      numbers.insert(numbers.end(), {words.hi, words.lo});
    });
  }

  /// Takes it back, and charges the lane's steps. A state that the lane has broken is ignored, so
  /// that MPFR takes those steps again.
  void take_back(Format format, const LaneStatus& status) {
    broken_ = status.broken;
    if (broken_) return;
    set_variables(*state_, loan.numbers.data(), format);
    const Mpfr::Precision precision(kDoubleBits);
    last_ = format;
    const Plan& plan = monitor_.plan();
    monitor_.round().ledger.add(step_cost(plan.problem->shape(), plan.rule()), loan.steps);
    monitor_.arrive({status.regular, status.allowed, status.running, true, status.t, status.tau,
                     Mpfr::from_double(status.max_mu2)},
                    loan.steps);
  }

  /// Takes the remaining steps on MPFR.
  void finish() {
    if (!monitor_.running()) return;
    const Plan& plan = monitor_.plan();
    const Problem& problem = *plan.problem;
    if (is_lanes(problem.arithmetic) && problem.bits == 0 && !plan.is_adaptive()) {
      monitor_.round().left_doubles = monitor_.round().steps;
    }
    guarded(plan.step_bits(), [&] {
      Homotopy<Mpfr>& state = *state_;
      if (problem.bits == 0) {  // MPFR's fast routines want operands of one precision
        state.for_each_number([](Real<Mpfr>& x) { x = bss::load<Mpfr>(Mpfr::round(read_out(x))); });
      }
      Stepper<Mpfr> stepper(problem.shape(), plan.rule(), problem.parts().step());
      if (monitor_.take_steps(stepper, state, report)) last_.reset();
    });
  }

  void stop() { monitor_.end(End::stopped); }

  Round take_round() {
    const Plan& plan = monitor_.plan();
    long bits = plan.lowers(phase::newton) ? plan.problem->bits : plan.step_bits();
    if (last_) bits = std::min(bits, last_ == Format::double_words ? kDoubleWordBits : kDoubleBits);
    if (state_) note_ending(plan, *state_, bits, monitor_.round());
    return std::move(monitor_).result();
  }

  std::function<void(Round)> done;
  Reporter report;
  struct Loan {
    std::vector<double> numbers;  ///< In the order of Homotopy::for_each_number.
    std::uint64_t steps = 0;
    double max_mu2 = 0;
  } loan;

 private:
  void guarded(long bits, const std::function<void()>& work) {
    const Plan& plan = monitor_.plan();
    Round& round = monitor_.round();
    const Formatter formatter(plan, bits,
                              plan.problem->keep_branches ? &round.evidence.branches : nullptr);
    const PlainRoots roots(plan.root_bits());
    monitor_.guard(work);
  }

  PathMonitor monitor_;
  std::optional<Homotopy<bss::Mpfr>> state_;
  std::optional<Format> last_;  // of the last step, unless that was on MPFR
  bool broken_ = false;
};

}  // namespace smale17::detail
