#include "solver/run/search/diagnosis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <complex>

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

}  // namespace

void diagnose(const System& system, Round& round) {
  const bool gave_up = round.end == End::too_coarse;
  if (!gave_up && round.end != End::step_budget) return;
  if (round.evidence.remaining > (gave_up ? 1e-2 : 1e-4)) return;  // not near the target
  const bool vanishes = round.evidence.decay > 0.1 || std::abs(coordinate(round, 0)) < 1e-8;
  if (vanishes && !system.projective()) {
    round.end = End::infinity;
  } else if (gave_up) {
    round.end = End::singular_point;
  }
}

std::string account_of_paths(const System& system, const std::vector<Round>& rounds) {
  std::size_t paths = 0;
  std::size_t infinite = 0;
  std::size_t singular = 0;
  std::size_t spent = 0;
  const Round* closest = nullptr;
  for (const Round& round : rounds) {
    if (round.Q != 0 || round.end == End::stopped) continue;
    ++paths;
    if (round.end == End::infinity) ++infinite;
    if (round.end == End::step_budget || round.end == End::too_coarse) ++spent;
    if (round.end != End::singular_point) continue;
    ++singular;
    if (closest == nullptr || round.max_mu > closest->max_mu) closest = &round;
  }
  std::string text = fmt::format(
      "Of {} paths, {} went to infinity, {} to a singular point{}, and {} ran out of budget", paths,
      infinite, singular,
      closest != nullptr
          ? fmt::format(" or a nearly singular one (near {}, where mu reached {:.2g})",
                        whereabouts(system, *closest), closest->max_mu)
          : "",
      spent);
  if (const std::size_t rest = paths - infinite - singular - spent; rest > 0) {
    text += fmt::format("; {} were lost to rounding or not certified", rest);
  }
  return text + ".";
}

}  // namespace smale17::detail
