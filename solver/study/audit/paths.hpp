// Holds whole runs against the true root paths and against certificates.
#pragma once

#include "solver/study/audit/claims.hpp"
#include "solver/study/cost/bill.hpp"

namespace smale17::detail {

inline reference::Vector plain(const System& f) {
  reference::Vector coefficients;
  for (const ExactComplex& c : f.coefficients) {
    coefficients.emplace_back(c.re.convert_to<double>(), c.im.convert_to<double>());
  }
  return coefficients;
}

/// By how much K misses X, beyond one step.
inline double miss(double K, double X) { return std::max(std::abs(K - X) - 1, 0.0) / X; }

/// ∫ ‖T‖₁ dθ along the true root path. The quadrature gives ∫ μ² dθ on pieces so short in the
/// condition metric that ‖T‖₁/μ² is nearly linear on each.
inline std::optional<double> kahan_integral(const Shape& shape, const Witness& witness) {
  constexpr double kLength = 0.5;
  const auto ratio = [&](const reference::Vector& h, const reference::Vector& zeta) {
    return reference::kahan_bound(shape, h, zeta) /
           std::pow(reference::condition_number(shape, h, zeta), 2);
  };
  reference::Vector h = witness.g, zeta = witness.eta;
  double sum = 0, before = ratio(h, zeta);
  for (double t = 0, width = 1.0 / 64; t < 1;) {
    const double end = std::min(t + width, 1.0);
    reference::Vector next = geodesic(shape, witness.g, witness.target, end);
    const auto piece = reference::follow(shape, h, zeta, next);
    if (!piece) return std::nullopt;
    width = (end - t) * std::min(kLength / piece->length, 2.0);
    if (piece->length > 2 * kLength) continue;
    const double after = ratio(next, piece->end);
    sum += piece->d_S * piece->I2 * (before + after) / 2;
    t = end;
    h = std::move(next);
    zeta = piece->end;
    before = after;
  }
  return sum;
}

inline void observe_round(const System& system, const Round& round, Observations& seen) {
  const bool decided = round.succeeded() || round.end == End::too_coarse;
  if (!round.evidence.witness || !decided) return;
  const Shape& shape = system.shape;
  const Witness& witness = *round.evidence.witness;
  const reference::Vector f = plain(system);
  const double D_3_2 = std::pow(shape.D(), 1.5);
  const double rho = 3 * std::sqrt(shape.N()) / round.Q.convert_to<double>();
  if (rho > 1e-12) {  // doubles cannot see less
    seen["truncation.distance"].push_back(d_S(shape, f, witness.target) / rho);
  }
  const auto side = [&](double M) {  // of the precision check: at most 1 on the round's own
    const double check = 151 * D_3_2 * M * M * rho;
    return round.succeeded() ? check : 1 / check;
  };
  seen["hc_prime.exactly_when"].push_back(side(round.max_mu));
  const auto failed_with = [&](double M) {
    seen["hc_prime.sufficient"].push_back(1 / (236 * D_3_2 * M * M * rho));
  };
  if (round.steps == 0 && !round.succeeded()) {  // μ at the start is at most M, and must do
    const double mu = reference::condition_number(shape, witness.g, witness.eta);
    seen["hc_prime.threshold"].push_back(side(mu));
    return failed_with(mu);
  }
  if (const auto path = reference::follow(shape, witness.g, witness.eta, witness.target)) {
    seen["hc_prime.threshold"].push_back(side(path->M));
  }
  const auto path = reference::follow(shape, witness.g, witness.eta, f);
  if (!path) return;
  seen["hc_prime.steps"].push_back(static_cast<double>(round.steps) /
                                   (158 * D_3_2 * path->d_S * path->I2 + 4));
  if (!round.succeeded()) failed_with(path->M);
}

/// Adds the proved bound on D^{3/2} μ d_P of the run's output under `id`, if there is an output.
inline void observe_output(const System& f, const Result& run, const std::string& id,
                           Observations& seen) {
  if (run.point() != nullptr) seen[id] = {certify(f, run.point()->exact).bound};
}

/// The randomised algorithm in the ideal model, with either tracker. The run has kept its witness.
inline void observe_hc(const System& f, const Result& run, Observations& seen) {
  if (run.point() == nullptr) return;
  const Shape& shape = f.shape;
  const Witness& witness = *run.rounds[0].evidence.witness;
  const auto K = static_cast<double>(run.steps());
  const double D_3_2 = std::pow(shape.D(), 1.5);
  const auto path = reference::follow(shape, witness.g, witness.eta, plain(f));
  if (run.tracker == Tracker::condition) {
    if (path) seen["condition.step_law"] = {miss(K, D_3_2 * path->length / 0.04804448)};
    return;
  }
  const double distance = d_S(shape, plain(f), witness.g);
  seen["bp.steps"] = {K / (D_3_2 * mu_moment(shape, 2))};
  seen["bp.step_law"] = {(K + 0.5) / (101 * D_3_2 * distance * mu_moment(shape, 2))};
  observe_output(f, run, "hc.output", seen);
  seen["hc.quadratic"] = {convergence_ratio(f, run.point()->exact).value_or(INFINITY)};
  if (!path) return;
  const double max_mu = run.rounds[0].max_mu;
  seen["hc.steps"] = {K / (D_3_2 * path->d_S * path->I2)};
  seen["hc.step_law"] = {miss(K, 101 * D_3_2 * path->d_S * path->I2)};
  seen["hc.max_mu"] = {std::max(max_mu / path->M, path->M / max_mu)};
  seen["path.max_mu"] = {path->M / (D_3_2 * path->I3)};
}

/// The paper's rule in the bss model. The run has kept its witness.
inline void observe_bss_path(const Result& run, Observations& seen) {
  if (run.point() == nullptr || !run.rounds.back().evidence.witness) return;
  const Round& round = run.rounds.back();
  if (const auto integral = kahan_integral(run.shape, *round.evidence.witness)) {
    seen["bss.step_law"] = {
        miss(static_cast<double>(round.steps), 101 * std::pow(run.shape.D(), 1.5) * *integral)};
  }
}

/// DBP in the ideal model. The run has kept its witnesses.
inline void observe_dbp(const System& f, const Result& run, Observations& seen) {
  for (const Round& round : run.rounds) observe_round(f, round, seen);
  if (run.point() == nullptr) return;
  observe_output(f, run, "hc_prime.output", seen);
  const auto rounds = static_cast<int>(run.rounds.size());
  seen["dbp.rounds"] = {static_cast<double>(rounds)};
  seen["dbp.rounds_tail"] = {rounds > first_telling_round(f.shape) ? 1.0 : 0.0};
  seen["dbp.steps"] = {static_cast<double>(run.steps()) / step_order(f.shape)};
  double logs = 0;
  for (const Round& round : run.rounds) logs += std::log(round.Q.convert_to<double>());
  seen["dbp.log_precision"] = {logs / std::log(f.shape.N())};
}

}  // namespace smale17::detail
