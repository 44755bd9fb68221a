#include "solver/run/backends/proof/proof.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/run/backends/ending.hpp"
#include "solver/run/backends/opening.hpp"
#include "solver/run/backends/proof/enclosed_path.hpp"
#include "solver/run/backends/proof/output.hpp"
#include "solver/run/forecast.hpp"

namespace smale17::detail {
namespace {

using bss::Ball;
using bss::Mpfr;

/// Balls get these bits beyond the centre's, so that their own rounding does not show.
constexpr long kGuard = 64;

/// An exact tie stays undecided at every precision, so the doubling is short. The noise may start
/// as late as the input's last digit, and a start pair's pivots are products of it.
long most_bits(const Plan& plan) {
  constexpr long kTimesUsual = 32, kTimesHeight = 8;
  const auto input = static_cast<long>(height(*plan.problem->system()));
  return std::min(kTimesUsual * plan.start_bits() + kTimesHeight * input, kMaxBits);
}

Vector<Ball> point_of(const std::vector<bss::Enclosure>& coordinates) {
  Vector<Ball> z;
  for (std::size_t k = 1; k < coordinates.size(); k += 2) {
    z.push_back({bss::load<Ball>(coordinates[k]), bss::load<Ball>(coordinates[k + 1])});
  }
  return z;
}

/// The bits of the output that are known.
long accuracy(EnclosedState& state) {
  long bits = Mpfr::bits();
  for (const bss::Enclosure& x : state.hull()) bits = std::min(bits, Ball::accuracy(x));
  return bits;
}

void follow_enclosed(PathMonitor& monitor, long centre_bits, const Reporter& report) {
  const Plan& plan = monitor.plan();
  const Shape& shape = plan.problem->shape();
  Round& round = monitor.round();
  // The start loses the bits of Q, and those that cancel in the start pair.
  const Mpfr::Precision precision(plan.start_bits() + centre_bits - kGuard / 2);
  const bss::Account account(round.ledger);
  auto start = open_plan(plan, Variant<Ball>(), round.evidence);
  if (!start) return monitor.end(End::singular);
  CertifiedStepper<Ball>(shape, plan.rule()).begin(*start);

  Mpfr::set_format(centre_bits + kGuard, bss::Rounding::nearest);
  const std::size_t lanes = plan.request().lanes;
  EnclosingStepper stepper(shape, plan.rule(), *std::move(start),
                           lanes > 0 ? lanes : lane_widths().back());
  EnclosedState state = stepper.begin(centre_bits);
  monitor.arrive(state.centre.reading(), 0);
  const std::function<Span()> exact = [&] { return stepper.span(); };
  billed_if(false, [&] {
    return follow(stepper, state, [&](std::uint64_t steps) {
      return monitor.watch(state.centre.reading(), exact, steps, report);
    });
  });
  bss::charge(step_cost(shape, plan.rule()), round.steps);

  const long known = accuracy(state);
  if (round.succeeded() && known < 40 + mpfr_get_exp(state.centre.reading().mu2.get()) / 2) {
    throw bss::Undecided("the output is too wide");
  }
  const long bits = std::min({plan.step_bits(), centre_bits, std::max(known, 24L)});
  note_ending(plan, state.centre.state(), bits, round);
  if (!round.succeeded()) return;
  round.evidence.doubt = prove_output(plan, point_of(state.hull()), bits, round).value_or("");
}

Round undecided(const Plan& plan, long bits, std::string why) {
  Round blank = PathMonitor(plan).result();
  blank.end = End::undecided;
  blank.bits = bits;
  blank.remark = std::move(why);
  return blank;
}

}  // namespace

Round prove(const Plan& plan, const Reporter& report) {
  if (!StandardArithmetic::holds()) {
    return undecided(plan, 0, "doubles here do not round to nearest with gradual underflow");
  }
  // Double words have no oracles of their own.
  const long least =
      std::max(plan.problem->least_bits, plan.method().model == Model::bss ? 0L : 127L);
  for (long bits = least > kDoubleWordBits ? least : kDoubleWordBits;;
       bits = fill_limbs(1.75 * static_cast<double>(bits))) {
    PathMonitor monitor(plan);
    Round& round = monitor.round();
    round.bits = bits;
    try {
      follow_enclosed(monitor, bits, report);
      round.evidence.proved = round.end != End::stopped && round.evidence.doubt.empty();
    } catch (const bss::Undecided& open) {
      if (bits < most_bits(plan)) continue;
      return undecided(
          plan, bits,
          fmt::format("{} even at {} bits, so it may be an exact tie", open.what(), bits));
    } catch (const bss::Fault& fault) {  // the algorithm tests first, so this is not its own
      return undecided(plan, bits, fmt::format("its enclosure met a fault ({})", fault.what()));
    } catch (const Stopped&) {
      round.end = End::stopped;
    }
    return std::move(monitor).result();
  }
}

}  // namespace smale17::detail
