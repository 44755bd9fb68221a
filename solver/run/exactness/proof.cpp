#include "solver/run/exactness/proof.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "bss/arithmetic/ball.hpp"
#include "solver/run/engine/decimal.hpp"
#include "solver/run/engine/opening.hpp"
#include "solver/run/forecast.hpp"

namespace smale17::detail {
namespace {

using bss::Ball;
using bss::Mpfr;

constexpr long kGuard = 64;

long accuracy(Homotopy<Ball>& state) {
  long bits = Ball::accuracy(read_out(state.next));
  for_each_part(state.z,
                [&](const Real<Ball>& x) { bits = std::min(bits, Ball::accuracy(read_out(x))); });
  return std::min(bits, Mpfr::bits());
}

/// A proof that would pass a cap.
struct TooDear : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void check_caps(const Plan& plan, std::uint64_t steps, long bits) {
  const auto operations = steps * step_cost(plan.problem->shape(), plan.rule()).total();
  if (const auto cap = cap_passed(plan.options(), operations, bits)) throw TooDear(*cap);
}

/// The bits that the steps will lose. A pilot run at low precision measures them: whenever its
/// balls grow wide, it adds up the loss and drops their radii. It throws as soon as a cap is met.
long estimate_loss(const Plan& plan, long base) {
  const long bits = base + 512;
  const Mpfr::Precision precision(bits);
  bss::Ledger waived;
  const bss::Account account(waived);
  Evidence evidence;
  auto state = open(plan, Parts<Ball>(), evidence);
  if (!state) return 0;
  Stepper<Ball> stepper(plan.problem->shape(), plan.rule());
  stepper.begin(*state);
  const long fresh = accuracy(*state);
  long lost = 0;
  for (std::uint64_t k = 0; k < plan.max_steps && state->running.mask(); ++k) {
    if (plan.problem->stopped()) throw Stopped();
    if (const long now = accuracy(*state); now < base + 128) {
      lost += std::max(fresh - now, 1L);
      check_caps(plan, k, base + lost);
      state->for_each_variable([](Real<Ball>& x) {
        x = bss::load<Ball>(Ball::around(Ball::midpoint(read_out(x)), {}));
      });
    }
    stepper.step(*state);
  }
  return lost + std::max(fresh - accuracy(*state), 0L);
}

void run_on_balls(const Plan& plan, const Reporter& report, Round& round) {
  const Mpfr::Precision precision(round.bits);
  const bss::Account account(round.ledger);
  auto state = open(plan, Parts<Ball>(), round.evidence);
  round.end = End::singular;
  round.max_mu = std::numeric_limits<double>::infinity();
  if (!state) return;
  const auto mu = [&] { return root_as_double(Ball::midpoint(read_out(state->mu2))); };
  Stepper<Ball> stepper(plan.problem->shape(), plan.rule());
  stepper.begin(*state);
  double max_mu = mu();
  while (state->running.mask() && round.steps < plan.max_steps) {
    // Bits below the radius are worthless, so the precision falls with the accuracy.
    if (const long needed = accuracy(*state) + 2 * kGuard; needed + kGuard < Mpfr::bits()) {
      Mpfr::set_format(std::max(needed, kGuard), bss::Rounding::nearest);
      state->for_each_number([](Real<Ball>& x) { x = bss::load<Ball>(Ball::round(read_out(x))); });
    }
    stepper.step(*state);
    ++round.steps;
    max_mu = std::max(max_mu, mu());
    if (!report({plan.number, round.steps, Ball::to_double(read_out(state->t)), mu(),
                 Ball::to_double(read_out(state->tau)), bss::ledger().total()})) {
      throw Stopped();
    }
  }
  round.end = state->running.mask() ? End::step_budget : !state->regular.mask() ? End::singular : state->allowed.mask() ? End::reached : End::too_coarse;
  if (round.end != End::singular) round.max_mu = max_mu;
  if (accuracy(*state) < plan.step_bits() / 2) throw bss::Undecided("the output is too wide");
  Vector<Mpfr> z;
  for (const auto& x : state->z) z.push_back({bss::load<Mpfr>(Ball::midpoint(read_out(x.re))), bss::load<Mpfr>(Ball::midpoint(read_out(x.im)))});
  round.point = decimal_point(z, std::min(plan.step_bits(), accuracy(*state)));
  round.evidence.remaining = 1 - Ball::to_double(read_out(state->t));
}

}  // namespace

std::optional<std::string> cap_passed(const Options& options, std::uint64_t operations, long bits) {
  if (bits > kMaxBits) return fmt::format("its balls need more than the cap of {} bits", kMaxBits);
  // A fit to proofs of degrees (1,1) and (2,2). No clock enters, so a refusal repeats.
  const double seconds = 1e-12 * static_cast<double>(operations) * std::pow(bits, 1.5);
  if (options.max_seconds == 0 || seconds <= options.max_seconds) return std::nullopt;
  return fmt::format(
      "its balls need {} bits or more, and are forecast to pass the cap of {} seconds, which "
      "--max-seconds sets",
      bits, options.max_seconds);
}

Round prove(const Plan& plan, const Reporter& report) {
  Round blank;
  blank.Q = plan.Q();
  blank.algorithm = plan.options().algorithm;
  blank.tracker = plan.rule().tracker;
  blank.per_step = step_cost(plan.problem->shape(), plan.rule()).total();
  std::string doubt;
  // An exact tie stays undecided at every precision, so the doubling is short.
  for (long factor = 1; factor <= 32; factor *= 2) {
    Round round = blank;
    try {
      const long base = factor * plan.start_bits();
      check_caps(plan, 0, base);
      const long loss = estimate_loss(plan, base);
      round.bits = blank.bits = base + loss + factor * loss / 32;
      check_caps(plan, 0, round.bits);
      run_on_balls(plan, report, round);
      return round;
    } catch (const TooDear& refusal) {
      doubt = refusal.what();
      break;
    } catch (const bss::Undecided& undecided) {
      doubt = fmt::format("{} even at {} bits, so it is probably an exact tie", undecided.what(),
                          factor * plan.start_bits());
    } catch (const bss::Fault& fault) {
      round.end = End::fault;
      round.remark = fault.what();
      return round;
    } catch (const Stopped&) {
      return blank;
    }
  }
  blank.end = End::undecided;
  blank.remark = doubt;
  return blank;
}

}  // namespace smale17::detail
