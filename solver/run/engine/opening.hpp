// A plan's work up to its first step, on MPFR or on balls.
#pragma once

#include <algorithm>
#include <optional>

#include "solver/run/engine/plan.hpp"
#include "solver/run/exactness/ties.hpp"
#include "solver/run/instances.hpp"
#include "solver/run/random.hpp"

namespace smale17::detail {

/// Thrown out of long work when the clock or the user says so.
struct Stopped : std::exception {};

/// Runs `block` on the bill or off it. Off it goes what the real machine still holds from an
/// earlier round, and we compute again only because the precision has changed.
auto billed_if(bool billed, auto block) {
  bss::Ledger waived;
  std::optional<bss::Account> account;
  if (!billed) account.emplace(waived);
  return block();
}

template <bss::Scalar A>
Real<A> precision_of(const Plan& plan) {
  const bss::Scope scope(phase::setup);
  if (const auto bits = plan.log2_Q()) return binary_precision<A>(*bits);
  Real<A> Q = plan.problem->shape().N();
  for (std::size_t k = 1; k <= plan.number; ++k) {
    Q = billed_if(k == plan.number, [&] { return next_precision(Q); });
  }
  return Q;
}

template <bss::Scalar A>
std::optional<Homotopy<A>> open_dbp(const Plan& plan, const Machine<A>& machine, const Vector<A>& f,
                                    Evidence& evidence) {
  const Real<A> Q = precision_of<A>(plan);
  Ties<A> ties;
  if (plan.options().bits == 0) {  // a machine of P bits gets no such help
    ties = [finder = TieFinder(*plan.problem->system, plan.Q())](std::size_t k, std::size_t face) {
      const auto integer = finder(k, face);
      return integer ? std::optional(load<A>(*integer)) : std::nullopt;
    };
  }
  const RoundStart<A> start = start_round(machine, f, Q, ties);
  evidence.noiseless = std::all_of(start.parts.noise.begin(), start.parts.noise.end(),
                                   [](const auto& x) { return A::to_double(read_out(x)) == 0; });
  if (!start.pair) return std::nullopt;
  auto state = homotopy(machine, start.parts.truncation, start.pair->g, start.pair->eta,
                        plan.rule().tracker);
  state.mu2_limit = precision_limit(machine, start.rho);
  return state;
}

template <bss::Scalar A>
std::optional<Homotopy<A>> open_bp(const Plan& plan, const Machine<A>& machine,
                                   const Vector<A>& f) {
  const bss::Scope scope(phase::sibuya);
  const Options& options = plan.options();
  std::vector<Real<A>> noise;
  for (const Rational& x :
       uniform_noise(random_stream(Stream::noise, options.seed, options.index, plan.number),
                     2 * machine.shape.N() - 1)) {
    noise.push_back(load<A>(x));
  }
  const auto pair = start_pair(machine, sibuya(machine, noise));
  if (!pair) return std::nullopt;
  auto state = homotopy(machine, f, pair->g, pair->eta, plan.rule().tracker);
  state.mu2_limit = load<A>(Rational(Integer(1) << (2 * plan.mu_bits)));
  return state;
}

/// The continuation of `plan` before `begin`, or nothing if it has no start pair.
template <bss::Scalar A>
std::optional<Homotopy<A>> open(const Plan& plan, const Parts<A>& parts, Evidence& evidence) {
  const Problem& problem = *plan.problem;
  const bool first = plan.number == 1;
  auto machine =
      billed_if(first, [&] { return Machine<A>(problem.shape(), problem.options.model, parts); });
  machine.poll = [&] {
    if (problem.options.progress) problem.options.progress({plan.number, 0, 0, 0, 0, 0});
    if (problem.stopped()) throw Stopped();
  };
  const auto f = billed_if(first, [&] { return machine.input(*problem.system, problem.scaling); });
  return plan.is_dbp() ? open_dbp(plan, machine, f, evidence) : open_bp(plan, machine, f);
}

/// Why a continuation that is not running has ended.
inline End end_of(bool regular, bool allowed) {
  if (!regular) return End::singular;
  return allowed ? End::reached : End::too_coarse;
}

}  // namespace smale17::detail
