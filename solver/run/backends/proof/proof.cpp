#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/run/backends/polisher.hpp"
#include "solver/run/backends/proof/enclosed_path.hpp"
#include "solver/verify/caps.hpp"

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

/// From a printed point to the exact one, D^{3/2} μ d_P changes by under 2^−this.
constexpr double kSlackBits = 20;
/// A certificate's bound is within 0.5% of the truth, and this leaves room for the slack.
constexpr double kTightness = 1.02;

enum class Standing { approximate_root, too_far, borderline, no_root_near, too_coarse };

struct Printed {
  Point point;
  long accuracy;  ///< Each part of the exact point is within 2^−this of its own.
};

Printed printed(const Vector<Ball>& z, long bits) {
  Vector<Mpfr> centre;
  for (const Complex<Ball>& x : z) {
    centre.push_back({bss::load<Mpfr>(Ball::midpoint(read_out(x.re))),
                      bss::load<Mpfr>(Ball::midpoint(read_out(x.im)))});
  }
  Printed result{decimal_point(centre, bits), Mpfr::bits()};
  const auto measure = [&](const Real<Ball>& x, const Rational& text) {
    bss::Enclosure error;
    arb_add_error(error.get(), Ball::sub(read_out(x), read_out(load<Ball>(text))).get());
    result.accuracy = std::min(result.accuracy, Ball::accuracy(error));
  };
  for (std::size_t k = 0; k < z.size(); ++k) {
    measure(z[k].re, result.point.exact[k].re);
    measure(z[k].im, result.point.exact[k].im);
  }
  return result;
}

/// What the certificate of a printed point proves of the exact one, which has norm 1.
Standing standing_of(const Problem& problem, const Printed& z) {
  const Shape& shape = problem.shape();
  const Certificate certificate =
      certify(*problem.system(), z.point.exact, {problem.scaling, 0, problem.audience.stop});
  if (certificate.stopped) throw Stopped();
  if (!certificate.enclosed) return Standing::no_root_near;
  // An angle is under twice its chord, which is under √(2n + 2) times the error of a part.
  const double factor = 2 * std::sqrt(2 * shape.n() + 2) * std::pow(shape.D(), 1.5);
  const double needed = std::log2(factor) + certificate.log10_mu * std::log2(10) + kSlackBits;
  if (static_cast<double>(z.accuracy) < needed) return Standing::too_coarse;
  if (certificate.bound < 1.0 / 3 - std::exp2(1 - kSlackBits)) return Standing::approximate_root;
  const bool tight = certificate.bits < verify::most_bits(*problem.system());
  return tight && certificate.bound > kTightness / 3 ? Standing::too_far : Standing::borderline;
}

/// Rounding alone can hide a root from a point with fewer bits than its scaling spans.
long bits_of_scaling(const Problem& problem) {
  if (!problem.balance) return 0;
  const auto [least, most] = std::ranges::minmax(problem.balance->variables);
  return most - least + problem.balance->range;
}

/// The end of a proved path. Whether the machine stops there depends on a certificate, which must
/// hold, or fail, for the exact output and not only for a rounded one.
///
/// Takes Newton's steps on the enclosure z for as long as the plan allows them and the exact point
/// is proved to need them, until it is proved to be an approximate root. Then it puts them on the
/// round's bill and sets its point, with `bits` bits if those will do. Otherwise it returns why
/// not, and leaves the round alone. Throws Undecided if z is too wide to tell.
std::optional<std::string> prove_output(const Plan& plan, Vector<Ball> z, long bits, Round& round) {
  const Problem& problem = *plan.problem;
  bss::Ledger bill;
  Polisher<Ball> polisher(problem, std::move(z));
  for (std::uint64_t steps = 0;; ++steps) {
    Vector<Ball> output;
    {
      const bss::Account account(bill);
      if (steps > 0) polisher.step();
      output = polisher.output();
    }
    Printed text = printed(output, bits);
    Standing standing = standing_of(problem, text);
    if (standing == Standing::too_coarse || standing == Standing::no_root_near) {
      text = printed(output, Mpfr::bits());
      standing = standing_of(problem, text);
    }
    if (standing == Standing::approximate_root) {
      round.ledger.add(bill);
      round.polish_steps = steps;
      round.point = std::move(text.point);
      return std::nullopt;
    }
    const bool blurred = text.accuracy < kDoubleBits + bits_of_scaling(problem);
    if (standing == Standing::too_coarse || (standing == Standing::no_root_near && blurred)) {
      throw bss::Undecided("the output is too wide");
    }
    if (standing == Standing::borderline) return "its output is too near the certificate's limit";
    if (standing == Standing::no_root_near || !problem.balance || polisher.gives_up()) {
      return "its output has no certificate, and it is not proved that the exact one has none";
    }
  }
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
