#include "solver/run/exactness/proof.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/run/engine/ending.hpp"
#include "solver/run/engine/opening.hpp"
#include "solver/run/exactness/enclosed_path.hpp"
#include "solver/run/forecast.hpp"

namespace smale17::detail {
namespace {

using bss::Ball;
using bss::Mpfr;

/// An exact tie stays undecided at every precision, so the doubling is short.
constexpr long kMostFactor = 32;
/// Balls get these bits beyond the centre's, so that their own rounding does not show.
constexpr long kGuard = 64;

/// The bits of the output that are known.
long accuracy(EnclosedState& state) {
  long bits = Mpfr::bits();
  for (const bss::Enclosure& x : state.hull()) bits = std::min(bits, Ball::accuracy(x));
  return bits;
}

void follow_enclosed(Course& course, long centre_bits, const Reporter& report) {
  const Plan& plan = course.plan();
  const Shape& shape = plan.problem->shape();
  Round& round = course.round();
  // The start loses the bits of Q, and those that cancel in the start pair.
  const Mpfr::Precision precision(plan.start_bits() + centre_bits - kGuard / 2);
  const bss::Account account(round.ledger);
  auto start = open(plan, Parts<Ball>(), round.evidence);
  if (!start) return course.end(End::singular);
  CertifiedStepper<Ball>(shape, plan.rule()).begin(*start);

  Mpfr::set_format(centre_bits + kGuard, bss::Rounding::nearest);
  const std::size_t lanes = plan.options().lanes;
  EnclosingStepper stepper(shape, plan.rule(), *std::move(start),
                           lanes > 0 ? lanes : lane_widths().back());
  EnclosedState state = stepper.begin(centre_bits);
  course.arrive(state.centre.reading(), 0);
  billed_if(false, [&] {
    return follow(stepper, state, [&](std::uint64_t steps) {
      return course.watch(state.centre.reading(), steps, report);
    });
  });
  bss::charge(step_cost(shape, plan.rule()), round.steps);

  const long known = accuracy(state);
  if (round.succeeded() && known < 40 + mpfr_get_exp(state.centre.reading().mu2.get()) / 2) {
    throw bss::Undecided("the output is too wide");
  }
  note_ending(plan, state.centre.state(),
              std::min({plan.step_bits(), centre_bits, std::max(known, 24L)}), round);
}

}  // namespace

Round prove(const Plan& plan, const Reporter& report) {
  // Double words have no oracles of their own.
  const long least =
      std::max(plan.problem->least_bits, plan.options().model == Model::bss ? 0L : 127L);
  for (long bits = least > kDoubleWordBits ? least : kDoubleWordBits;;
       bits = fill_limbs(1.75 * static_cast<double>(bits))) {
    Course course(plan);
    course.round().bits = bits;
    try {
      follow_enclosed(course, bits, report);
    } catch (const bss::Undecided& undecided) {
      if (bits < std::min(kMostFactor * plan.start_bits(), kMaxBits)) continue;
      Round blank = Course(plan).result();
      blank.end = End::undecided;
      blank.bits = bits;
      blank.remark =
          fmt::format("{} even at {} bits, so it may be an exact tie", undecided.what(), bits);
      return blank;
    } catch (const bss::Fault& fault) {
      course.round().remark = fault.what();
      course.end(End::fault);
    } catch (const Stopped&) {
      course.end(End::stopped);
    }
    return std::move(course).result();
  }
}

}  // namespace smale17::detail
