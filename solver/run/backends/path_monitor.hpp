// The watcher of a path: it holds the plan's budgets, reports progress, and keeps the round's
// record. Every arithmetic uses this one, so that all stop at the same step.
#pragma once

#include <fmt/format.h>

#include "bss/arithmetic/double_word.hpp"
#include "solver/algorithm/dbp.hpp"
#include "solver/run/backends/kernels/kernel.hpp"
#include "solver/run/model/plan.hpp"

namespace smale17::detail {

using bss::Mpfr;

/// Between two reports, which then cost little and come many times a second.
inline constexpr std::uint64_t kOperationsAReport = 250000;
/// The precision must have so many bits beyond log₂ μ², or rounding may steer the path.
inline constexpr long kSpareBits = 48;

/// Not Mpfr::less: this comparison is ours and not the machine's.
inline void raise_to(bss::Float& maximum, const bss::Float& x) {
  if (mpfr_cmp(maximum.get(), x.get()) < 0) maximum = x;
}

/// A monotone test at both ends of a span.
inline bool agreed(bool at_least, bool at_most) {
  if (at_least != at_most) throw bss::Undecided("a budget is undecided");
  return at_least;
}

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

inline double as_double(const Real<bss::Mpfr>& x) { return bss::Mpfr::to_double(read_out(x)); }

/// √x as a double, also where x itself is out of a double's range.
inline double root_as_double(const bss::Float& x) {
  bss::Float root(53);
  mpfr_sqrt(root.get(), x.get(), MPFR_RNDN);
  return bss::Mpfr::to_double(root);
}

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
inline void set_variables(Homotopy<bss::Mpfr>& state, const double* numbers, Format format) {
  const Mpfr::Precision precision(kDoubleBits);
  state.for_each_variable([&](Real<Mpfr>& x) {
    const double high = *numbers++;
    x = bss::load<Mpfr>(format == Format::double_words
                            ? bss::DoubleWord::to_float({high, *numbers++})
                            : as_float(high));
  });
}

/// How far lanes may take a path. They do not count unsafe steps, so under a limit on those all
/// have the margin of doubles.
inline Margin margin_of(const Plan& plan, Format format) {
  Margin margin(plan.problem->shape(), plan.max_unsafe_steps ? Format::doubles : format);
  // bp has no check that keeps μ within its precision. On doubles it ends where MPFR would end it.
  if (plan.method().algorithm == Algorithm::bp &&
      plan.problem->arithmetic == Arithmetic::hardware) {
    margin.most_mu2 = std::min(margin.most_mu2, std::exp2(plan.step_bits() - kSpareBits));
  }
  return margin;
}

class PathMonitor {
 public:
  explicit PathMonitor(Plan plan)
      : plan_(std::move(plan)),
        margin_(plan_.problem->shape(), Format::doubles),
        step_bits_(plan_.step_bits()) {
    round_.Q = plan_.Q();
    round_.bits = plan_.problem->bits > 0 ? plan_.problem->bits : plan_.start_bits();
    round_.algorithm = plan_.method().algorithm;
    round_.tracker = plan_.rule().tracker;
    round_.per_step = plan_.problem->per_step(plan_.rule());
    round_.guess = plan_.guess != nullptr;
  }

  const Plan& plan() const { return plan_; }
  Round& round() { return round_; }
  const Round& round() const { return round_; }
  bool running() const { return running_; }

  /// The first call decides.
  void end(End how) {
    if (!running_) return;
    running_ = false;
    round_.end = how;
  }

  /// Does `work` on the round's bill. A fault, or Stopped, ends the round.
  void guard(const std::function<void()>& work) {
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

  /// Notes the state before the first step, or the one that `steps` more steps have led to.
  void arrive(const Reading& at, std::uint64_t steps) {
    if (round_.steps + steps == 0) opening_ = bss::ledger().total();
    round_.steps += steps;
    raise_to(max_mu2_, at.mu2);
    if (!at.regular)
      return end(plan_.is_adaptive() && round_.steps > 0 ? End::stalled : End::singular);
    if (!at.running) return end(at.allowed ? End::reached : End::too_coarse);
    if (round_.steps >= plan_.max_steps) end(End::step_budget);
  }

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
             const Reporter& report) {
    if (steps > 0) note_step(at, report);
    if (running_ && plan_.max_unsafe_steps) count_unsafe_step(exact());
    return running_;
  }

  /// The operations so far, once `steps` more steps are taken.
  std::uint64_t operations(std::uint64_t steps = 0) const {
    if (round_.evidence.first_step) return bss::ledger().total();
    return opening_ + (round_.steps + steps) * round_.per_step;
  }

  Round result() && {
    round_.max_mu = round_.end == End::singular ? std::numeric_limits<double>::infinity()
                                                : root_as_double(max_mu2_);
    return std::move(round_);
  }

 private:
  bool watch(const Reading& at, std::uint64_t steps, const Reporter& report) {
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

  void note_step(const Reading& at, const Reporter& report) {
    arrive(at, 1);
    const std::uint64_t interval =
        plan_.problem->audience.trace ? 1 : 1 + kOperationsAReport / round_.per_step;
    if (round_.steps % interval == 0 &&
        !report({plan_.number, round_.steps, at.t, root_as_double(at.mu2), at.tau, operations()})) {
      end(End::stopped);
    }
  }

  void count_unsafe_step(const Span& at) {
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

inline std::pair<Rational, std::string> decimal_part(const bss::Float& x, std::size_t digits,
                                                     long spread) {
  // The point has norm 1, so far below this a coordinate only makes the exact value unwieldy.
  constexpr mpfr_exp_t kNegligible = -300000;
  if (!mpfr_regular_p(x.get()) || mpfr_get_exp(x.get()) < kNegligible - spread) return {0, "0"};
  std::string text(digits + 8, '\0');
  mpfr_exp_t exponent = 0;  // x ≈ 0.text · 10^exponent
  mpfr_get_str(text.data(), &exponent, 10, digits, x.get(), MPFR_RNDN);
  text.resize(text.find('\0'));
  const long shift = exponent - static_cast<long>(digits);
  const Integer mantissa(text);
  const Integer power = pow(Integer(10), static_cast<unsigned>(std::abs(shift)));
  text.insert(text[0] == '-' ? 2 : 1, ".");
  if (exponent != 1) text += fmt::format("e{}", exponent - 1);
  return {shift < 0 ? Rational(mantissa, power) : Rational(mantissa * power), text};
}

/// z to as many digits as `bits` bits tell apart. A part that is negligible beside the norm 1
/// becomes 0. If the variables' scales differ by up to 2^`spread`, it must be so much smaller.
inline Point decimal_point(const Vector<bss::Mpfr>& z, long bits, long spread = 0) {
  const std::size_t digits = mpfr_get_str_ndigits(10, bits);
  Point point;
  for (const Complex<bss::Mpfr>& x : z) {
    auto [re, re_text] = decimal_part(read_out(x.re), digits, spread);
    auto [im, im_text] = decimal_part(read_out(x.im), digits, spread);
    point.exact.push_back({std::move(re), std::move(im)});
    point.text.push_back({std::move(re_text), std::move(im_text)});
  }
  return point;
}

inline Witness witness_of(const Plan& plan, const Homotopy<bss::Mpfr>& state) {
  const auto plain = [](const Complex<Mpfr>& x) {
    return std::complex(as_double(x.re), as_double(x.im));
  };
  const Shape& shape = plan.problem->shape();
  const Path<Mpfr>& path = state.path;
  // The target is c·g + s·e.
  const auto [c, s, e] = state.adaptive ? std::tuple(0.0, 1.0, &path.f)
                                        : std::tuple(as_double(path.c), as_double(path.s), &path.e);
  Witness witness;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    const double undo = std::sqrt(shape.degree(i));  // the step form
    for (std::size_t k = shape.offset(i); k < shape.offset(i + 1); ++k) {
      witness.g.push_back(undo * plain(path.g[k]));
      witness.target.push_back(c * witness.g.back() + undo * s * plain((*e)[k]));
    }
  }
  for (const auto& x : state.z) witness.eta.push_back(plain(x));
  return witness;
}

/// Whether the round has failed in a way that its last state can tell more of.
inline bool is_diagnosed(const Plan& plan, const Round& round) {
  return !plan.is_dbp() && (round.end == End::too_coarse || round.end == End::step_budget ||
                            (round.end == End::stalled && plan.is_adaptive()));
}

/// Where an adaptive path was heading, given its stepper's `course`.
template <bss::Scalar A>
void note_course(const Vector<A>& course, const Homotopy<A>& state, Evidence& evidence) {
  evidence.remaining = A::to_double(read_out(state.remaining));
  if (!(abs_squared(state.z[0]) > 0)) return;  // which the point itself shows
  evidence.decay = A::to_double(read_out((course[0] / state.z[0]).re));
}

/// Near t = 1, z₀ behaves like a power of 1 − t. This finds the exponent by looking two steps
/// ahead.
inline double decay_ahead(const Plan& plan, Homotopy<Mpfr> state) {
  Stepper<Mpfr> stepper(plan.problem->shape(), plan.rule(), plan.problem->parts().step());
  stepper.step(state);
  const Real<Mpfr> x0 = abs_squared(state.z[0]);
  const Real<Mpfr> gap = 1 - state.t;
  stepper.step(state);
  return std::log1p(as_double(abs_squared(state.z[0]) / x0 - 1)) / 2 /
         std::log1p(as_double((1 - state.t) / gap - 1));
}

inline void measure_decay(const Plan& plan, const Homotopy<Mpfr>& state, Evidence& evidence) {
  bss::Ledger waived;
  const bss::Account account(waived);
  const Mpfr::Precision precision(plan.step_bits());
  evidence.remaining = as_double(1 - state.t);
  try {
    if (plan.is_adaptive()) {  // its steps may be rejected, so the tangent must tell
      AdaptiveStepper<Mpfr> stepper(plan.problem->shape(), plan.rule());
      return note_course(stepper.course(state), state, evidence);
    }
    evidence.decay = decay_ahead(plan, state);
  } catch (const bss::Fault&) {  // t is 1, or z₀ is 0, which the point itself shows
  }
}

/// Sets the round's point to as many digits as `bits` bits tell apart, if it has reached its
/// target or will be diagnosed, and then the evidence for that.
inline void note_ending(const Plan& plan, const Homotopy<bss::Mpfr>& state, long bits,
                        Round& round) {
  const bool diagnose = is_diagnosed(plan, round);
  if (diagnose) measure_decay(plan, state, round.evidence);
  if (diagnose || round.succeeded()) round.point = decimal_point(state.z, bits);
}

}  // namespace smale17::detail
