#include "solver/run/engine/leg.hpp"

#include <algorithm>

#include "bss/arithmetic/double_word.hpp"
#include "solver/run/engine/ending.hpp"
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

}  // namespace

Leg::Leg(Plan asked, QuickOpener& opener) : course_(std::move(asked)) {
  auto start = opener.open(course_.plan());
  if (!start) {
    open_on_mpfr();
    return;
  }
  quick_ = true;
  course_.round().ledger = std::move(start->ledger);
  const bss::Account account(course_.round().ledger);
  course_.arrive(start->reading, 0);
  if (!start->reading.running) return;
  quick_numbers_ = std::move(start->numbers);
  state_.emplace().z.resize(course_.plan().problem->shape().n() + 1);
  set_variables(Format::doubles, quick_numbers_);
}

void Leg::complete() {
  if (!std::exchange(quick_, false)) return;
  Plan plan = course_.plan();
  const auto problem = std::make_shared<Problem>(*plan.problem);
  problem->options.interrupted = {};  // it is short, and must give a state
  plan.problem = problem;
  const Mpfr::Precision precision(plan.start_bits());
  Homotopy<Mpfr> whole = billed_if(false, [&] {
    Evidence evidence;
    Homotopy<Mpfr> state = open(plan, Parts<Mpfr>(), evidence).value();
    Stepper<Mpfr>(problem->shape(), plan.rule()).begin(state);
    return state;
  });
  if (last_) {
    std::vector<Real<Mpfr>> variables;
    state_->for_each_variable([&](const Real<Mpfr>& x) { variables.push_back(x); });
    auto variable = variables.begin();
    whole.for_each_variable([&](Real<Mpfr>& x) { x = *variable++; });
  }
  state_ = std::move(whole);
}

void Leg::open_on_mpfr() {
  const Plan& plan = course_.plan();
  const Options& options = plan.options();
  if (options.rounding == bss::Rounding::stochastic) {
    Mpfr::seed(random_stream(Stream::rounding, options.seed, options.index,
                             (options.repetition << 20U) + plan.number)());
  }
  for (long bits = plan.start_bits();; bits = 2 * bits + 1) {
    open_with(bits);
    if (!course_.round().evidence.noise_lost || bits > kMaxBits) return;
    course_ = Course(course_.plan());
    course_.round().bits = 2 * bits + 1;
  }
}

void Leg::open_with(long bits) {
  const Plan& plan = course_.plan();
  guarded(bits, [&] {
    Evidence& evidence = course_.round().evidence;
    const Parts<Mpfr> parts = parts_of(plan);
    state_ = open(plan, parts, evidence);
    if (!state_) return course_.end(End::singular);
    Stepper<Mpfr>(plan.problem->shape(), plan.rule(), parts.step).begin(*state_);
    if (plan.problem->keep_witness) evidence.witness = witness_of(plan, *state_);
    course_.arrive(reading_of(*state_), 0);
  });
}

void Leg::guarded(long bits, const std::function<void()>& work) {
  const Plan& plan = course_.plan();
  Round& round = course_.round();
  const bss::Account account(round.ledger);
  const bss::IgnoreRange ieee;  // a coordinate that tends to 0 may underflow, and does no harm
  const Formatter formatter(plan, bits,
                            plan.problem->keep_branches ? &round.evidence.branches : nullptr);
  try {
    work();
  } catch (const bss::Fault& fault) {
    round.remark = fault.what();
    course_.end(End::fault);
  } catch (const Stopped&) {
    stop();
  }
}

std::optional<Format> Leg::lane_format() const {
  const Plan& plan = course_.plan();
  const Options& options = plan.options();
  const Shape& shape = plan.problem->shape();
  const bool doubles = options.arithmetic == Arithmetic::hardware;
  if (!course_.running() || broken_ || options.parts != nullptr ||
      (!doubles && options.arithmetic != Arithmetic::double_word)) {
    return std::nullopt;
  }
  if (plan.lowers_steps()) {
    // Rounded lanes equal MPFR unless an oracle is called, or a high power underflows.
    const bool equal = options.bits <= kMaxLaneBits && options.phases.empty() &&
                       options.rounding == bss::Rounding::nearest && options.model == Model::bss &&
                       shape.D() <= 16 && !plan.is_adaptive();
    return equal && !last_ ? std::optional(Format::rounded) : std::nullopt;
  }
  const auto suits = [&](Format format, long bits) {
    if (plan.is_adaptive()) return plan.depth <= bits;
    return plan.margin(format).holds(value(state_->mu2), value(state_->tau));
  };
  if (doubles && !last_ && suits(Format::doubles, kDoubleBits)) return Format::doubles;
  // After doubles, DBP and bp give a point with MPFR's digits.
  const bool may_go_on = !doubles || options.algorithm > Algorithm::bp || plan.is_adaptive();
  if (may_go_on && last_ != Format::double_words && suits(Format::double_words, kDoubleWordBits)) {
    return Format::double_words;
  }
  return std::nullopt;
}

std::vector<double> Leg::lend(Format format) {
  if (quick_ && format == Format::doubles) return std::move(quick_numbers_);
  complete();
  std::vector<double> numbers;
  state_->for_each_number([&](const Real<Mpfr>& x) {
    if (format != Format::double_words) return numbers.push_back(value(x));
    const auto words = bss::DoubleWord::from_float(read_out(x));
    numbers.insert(numbers.end(), {words.hi, words.lo});
  });
  return numbers;
}

void Leg::set_variables(Format format, const std::vector<double>& numbers) {
  const Mpfr::Precision precision(kDoubleBits);
  const double* number = numbers.data();
  state_->for_each_variable([&](Real<Mpfr>& x) {
    const double high = *number++;
    x = bss::load<Mpfr>(format == Format::double_words
                            ? bss::DoubleWord::to_float({high, *number++})
                            : Mpfr::from_double(high));
  });
}

void Leg::take_back(Format format, const std::vector<double>& numbers, const LaneStatus& status,
                    std::uint64_t steps) {
  broken_ = status.broken;
  if (broken_) return;
  set_variables(format, numbers);
  const Mpfr::Precision precision(kDoubleBits);
  last_ = format;
  const Plan& plan = course_.plan();
  course_.round().ledger.add(step_cost(plan.problem->shape(), plan.rule()), steps);
  course_.arrive({status.regular, status.allowed, status.running, true, status.t, status.tau,
                  Mpfr::from_double(status.max_mu2)},
                 steps);
}

void Leg::finish(const Reporter& report) {
  if (!course_.running()) return;
  const Plan& plan = course_.plan();
  const Options& options = plan.options();
  if (options.arithmetic != Arithmetic::mpfr && options.bits == 0 && options.parts == nullptr &&
      !plan.is_adaptive()) {
    course_.round().left_doubles = course_.round().steps;
  }
  complete();
  guarded(plan.step_bits(), [&] {
    Homotopy<Mpfr>& state = *state_;
    if (options.bits == 0) {  // MPFR's fast routines want operands of one precision
      state.for_each_number([](Real<Mpfr>& x) { x = bss::load<Mpfr>(Mpfr::round(read_out(x))); });
    }
    Stepper<Mpfr> stepper(plan.problem->shape(), plan.rule(), parts_of(plan).step);
    const auto watch = [&](std::uint64_t steps) {
      return course_.watch(reading_of(state), steps, report);
    };
    if (follow(stepper, state, watch) > 0) last_.reset();
  });
}

Round Leg::result() && {
  const Plan& plan = course_.plan();
  long bits = plan.lowers(phase::newton) ? plan.options().bits : plan.step_bits();
  if (last_) bits = std::min(bits, last_ == Format::double_words ? kDoubleWordBits : kDoubleBits);
  if (is_diagnosed(plan, course_.round())) complete();
  if (state_) note_ending(plan, *state_, bits, course_.round());
  return std::move(course_).result();
}

}  // namespace smale17::detail
