#include "solver/run/search/diagnosis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "solver/run/search/balance.hpp"
#include "solver/run/search/polish.hpp"

namespace smale17::detail {
namespace {

std::complex<double> coordinate(const Round& round, std::size_t k) {
  const ExactComplex& x = round.point.exact[k];
  return {x.re.convert_to<double>(), x.im.convert_to<double>()};
}

/// The point where a path ended, to the few digits that can be trusted near a singular root.
std::string whereabouts(const System& system, const Round& round) {
  std::size_t chart = 0;
  double size = 0;
  for (std::size_t k = 0; k < round.point.exact.size(); ++k) {
    if (std::abs(coordinate(round, k)) <= size) continue;
    size = std::abs(coordinate(round, k));
    if (system.projective()) chart = k;
  }
  const double dust = 1e-4 * size / std::abs(coordinate(round, chart));
  std::vector<std::string> values;
  for (std::size_t k = 0; k < system.variables.size(); ++k) {
    const auto x = coordinate(round, system.projective() ? k : k + 1) / coordinate(round, chart);
    values.push_back(
        fmt::format("{} = {:.4g}{}", system.variables[k], std::abs(x.real()) < dust ? 0 : x.real(),
                    std::abs(x.imag()) < dust ? "" : fmt::format("{:+.4g}i", x.imag())));
  }
  return fmt::format("{}", fmt::join(values, ", "));
}

/// log₂ of the largest |xₖ/x₀|, and at least 0, after each xₖ is divided by 2^shifts[k].
double log2_extent(const Round& round, const std::vector<long>& shifts = {}) {
  std::vector<double> logs;
  for (const ExactComplex& x : round.point.exact) {
    logs.push_back(log2_size(x) - (shifts.empty() ? 0 : static_cast<double>(shifts[logs.size()])));
  }
  return std::isinf(logs[0]) ? HUGE_VAL : *std::max_element(logs.begin(), logs.end()) - logs[0];
}

/// Whether x₀ is lost in the path's precision, or falls like a power of 1 − t. It falls like that
/// toward a large root too, so a point within the scale of the coefficients does not count.
bool diverges(const Plan& plan, const Round& round, const std::vector<long>& shifts) {
  if (plan.problem->system->projective()) return false;
  const double size = log2_extent(round);
  const double balanced = log2_extent(round, shifts);
  if (!plan.is_adaptive()) {
    return (round.evidence.decay > 0.1 || size > std::log2(1e8)) &&
           (balanced > 5 || size < balanced + 4);
  }
  return balanced > std::max(16.0, static_cast<double>(plan.tolerance_bits()) / 4) ||
         (round.evidence.decay > 0.02 && balanced > 5);
}

}  // namespace

void diagnose(const Plan& plan, Round& round) {
  // To find that a landing at infinity is singular would take a certificate its highest precision.
  const auto tolerance = static_cast<double>(plan.tolerance_bits());
  if (round.succeeded() && plan.is_adaptive() && plan.problem->balance &&
      std::log2(round.max_mu) > tolerance / 2 && !plan.problem->system->projective() &&
      log2_extent(round) > tolerance - 12) {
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
               (problem.balance ? *problem.balance : balance_of(*problem.system)).variables)) {
    round.end = End::infinity;
  } else if (gave_up && (round.evidence.decay <= 0.1 || problem.system->projective())) {
    round.end = End::singular_point;
  }
}

void diagnose_arrival(const Plan& plan, Result& result) {
  Round& round = result.rounds.back();
  if (result.status == Status::at_infinity) {
    round.end = End::infinity;
    round.evidence.settled = true;
  }
  if (result.status != Status::not_certified) return;
  round.end = End::uncertified;
  if (!plan.is_adaptive() || result.certificate->enclosed) return;
  // The adaptive tracker lands on a singular point once it is within its tolerance of it.
  const auto& balance = plan.problem->balance;
  round.end = diverges(plan, round, balance ? balance->variables : std::vector<long>())
                  ? End::infinity
                  : End::singular_point;
}

std::string account_of_paths(const System& system, const std::vector<const Round*>& paths) {
  if (paths.empty()) return "No path had time to end.";
  std::size_t infinite = 0;
  std::size_t singular = 0;
  std::size_t spent = 0;
  double nearest = HUGE_VAL;  // of the paths that only seem to go to infinity
  const Round* closest = nullptr;
  for (const Round* round : paths) {
    if (round->end == End::infinity) {
      ++infinite;
      if (!round->evidence.settled) nearest = std::min(nearest, log2_extent(*round));
    }
    if (round->end == End::step_budget || round->end == End::too_coarse) ++spent;
    if (round->end != End::singular_point) continue;
    ++singular;
    if (closest == nullptr || round->max_mu > closest->max_mu) closest = round;
  }
  std::string text = fmt::format(
      "Of {} paths, {} went to infinity{}, {} to a singular point{}, and {} ran out of budget",
      paths.size(), infinite,
      std::isfinite(nearest)
          ? fmt::format(" or to a root too large to tell from it (past 1e{:.0f})",
                        std::floor(nearest * std::log10(2.0)))
          : "",
      singular,
      closest != nullptr
          ? fmt::format(" or a nearly singular one (near {}, where mu reached {:.2g})",
                        whereabouts(system, *closest), closest->max_mu)
          : "",
      spent);
  if (const std::size_t rest = paths.size() - infinite - singular - spent; rest > 0) {
    text += fmt::format("; {} were lost to rounding or not certified", rest);
  }
  return text + ".";
}

}  // namespace smale17::detail
