// What failed paths did. This is read off their last steps, and is not proved.

#include "solver/run/drivers/driver.hpp"
#include "solver/run/search/search.hpp"
#include "solver/verify/ball_system.hpp"

namespace smale17::detail {
namespace {

/// Whether x₀ is lost in the path's precision, or falls like a power of 1 − t. It falls like that
/// toward a large root too, so a point within the scale of the coefficients does not count.
bool diverges(const Plan& plan, const Round& round, const std::vector<long>& shifts) {
  if (plan.problem->projective()) return false;
  const double size = log2_extent(round.point);
  const double balanced = log2_extent(round.point, shifts);
  if (!plan.is_adaptive()) {
    return (round.evidence.decay > 0.1 || size > std::log2(1e8)) &&
           (balanced > 5 || size < balanced + 4);
  }
  return balanced > std::max(16.0, static_cast<double>(plan.tolerance_bits()) / 4) ||
         (round.evidence.decay > 0.02 && balanced > 5);
}

/// A pole, if a denominator may vanish within the error that the path's end is likely to have.
End singular_or_pole(const Plan& plan, const Round& round) {
  const Problem& problem = *plan.problem;
  if (!problem.terms()) return End::singular_point;
  const long bits = plan.step_bits();
  verify::Balls box = verify::to_balls(round.point.exact, bits);
  verify::Mag scale, error;
  acb_get_mag(scale, box(0));
  for (std::size_t k = 1; k < box.rows(); ++k) {
    acb_get_mag(error, box(k));
    mag_add(error, error, verify::shifted(scale, problem.balance->variables[k]));
    acb_add_error_mag(box(k), verify::shifted(error, -plan.tolerance_bits() / 3));
  }
  for (const Denominator& denominator : problem.terms()->denominators) {
    if (acb_contains_zero(verify::value_at(denominator.form, box, bits)) != 0) return End::pole;
  }
  return End::singular_point;
}

}  // namespace

void diagnose(const Plan& plan, Round& round) {
  // To find that a landing at infinity is singular would take a certificate its highest precision.
  const auto tolerance = static_cast<double>(plan.tolerance_bits());
  if (round.succeeded() && plan.is_adaptive() && plan.problem->balance &&
      std::log2(round.max_mu) > tolerance / 2 && !plan.problem->projective() &&
      log2_extent(round.point) > tolerance - 12) {
    round.end = End::infinity;
    round.point = unbalanced(plan, round.point);
    return;
  }
  if (round.succeeded() || round.point.exact.empty()) return;
  round.point = unbalanced(plan, round.point);
  const bool gave_up = round.end == End::too_coarse || round.end == End::stalled;
  if (round.evidence.remaining > (gave_up ? 1e-2 : 1e-4)) return;  // not near the target
  const Problem& problem = *plan.problem;
  if (diverges(plan, round,
               (problem.balance ? *problem.balance : balance_of(*problem.system())).variables)) {
    round.end = End::infinity;
  } else if (gave_up && (round.evidence.decay <= 0.1 || problem.projective())) {
    round.end = singular_or_pole(plan, round);
  }
}

void diagnose_arrival(const Plan& plan, Result& result) {
  Round& round = result.rounds.back();
  if (result.status == Status::interrupted && plan.is_adaptive()) {
    round.end = End::stopped;  // or it would count as a certified root
  } else if (result.status == Status::at_infinity) {
    round.end = End::infinity;
    round.evidence.settled = true;
  } else if (result.status == Status::not_certified) {
    round.evidence.settled = result.certificate->converges() && !result.certificate->proved;
    // The adaptive tracker lands on a singular point once it is within its tolerance of it.
    const auto& balance = plan.problem->balance;
    if (!plan.is_adaptive() || (result.certificate->enclosed && !round.evidence.settled)) {
      round.end = End::uncertified;
    } else if (diverges(plan, round, balance ? balance->variables : std::vector<long>())) {
      round.end = End::infinity;
    } else {
      round.end = round.evidence.settled ? End::pole : singular_or_pole(plan, round);
    }
  }
  if (round.end == End::infinity) round.evidence.extent = log2_extent(round.point);
}

}  // namespace smale17::detail
