// A plan's work up to its first step, on MPFR or on balls.
#pragma once

#include <algorithm>
#include <optional>

#include "solver/algorithm/classical_starts.hpp"
#include "solver/run/engine/plan.hpp"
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
std::optional<Homotopy<A>> continuation(const Plan& plan, const Machine<A>& machine,
                                        const RoundStart<A>& start) {
  if (!start.pair) return std::nullopt;
  auto state = homotopy(machine, start.parts.truncation, start.pair->g, start.pair->eta,
                        plan.rule().tracker);
  state.mu2_limit = precision_limit(machine, start.rho);
  return state;
}

template <bss::Scalar A>
std::optional<Homotopy<A>> open_dbp(const Plan& plan, const Machine<A>& machine, const Vector<A>& f,
                                    Evidence& evidence) {
  const Real<A> Q = precision_of<A>(plan);
  Ties<A> ties;
  std::size_t tied = 0;
  if (plan.ties) {
    ties = [&tied, finder = plan.ties(plan)](std::size_t k, std::size_t face) {
      const auto integer = finder(k, face);
      tied += integer ? 1 : 0;
      return integer ? std::optional(load<A>(*integer)) : std::nullopt;
    };
  }
  const RoundStart<A> start = start_round(machine, f, Q, ties);
  const auto& noise = start.parts.noise;
  evidence.noiseless = tied == noise.size();
  if constexpr (std::same_as<A, bss::Mpfr>) {
    const auto is_zero = [](const Real<A>& x) { return mpfr_zero_p(read_out(x).get()) != 0; };
    const bool all_zero = std::all_of(noise.begin(), noise.end(), is_zero);
    if (!plan.ties) evidence.noiseless = all_zero;  // a machine of P bits knows no better
    evidence.noise_lost = all_zero && !evidence.noiseless;
  }
  return continuation(plan, machine, start);
}

/// Input, as a literal is.
template <bss::Scalar A>
Real<A> power_of_two(long exponent) {
  const Integer power = Integer(1) << std::abs(exponent);
  return load<A>(exponent < 0 ? Rational(Integer(1), power) : Rational(power));
}

/// The start of bp, total or good.
template <bss::Scalar A>
std::optional<StartPair<A>> pair_of(const Plan& plan, const Machine<A>& machine) {
  const Options& options = plan.options();
  const std::uint64_t start = plan.start.value_or(plan.number - 1);
  if (options.algorithm == Algorithm::total) return total_degree_pair(machine, start);
  if (options.algorithm == Algorithm::good) return good_pair(machine);
  const bss::Scope scope(phase::sibuya);
  std::vector<Real<A>> noise;
  for (const Rational& x :
       uniform_noise(random_stream(Stream::noise, options.seed, options.index, start + 1),
                     2 * machine.shape.N() - 1)) {
    noise.push_back(load<A>(x));
  }
  return start_pair(machine, sibuya(machine, noise));
}

template <bss::Scalar A>
std::optional<Homotopy<A>> open_path(const Plan& plan, const Machine<A>& machine,
                                     const Vector<A>& f) {
  auto pair = pair_of(plan, machine);
  if (!pair) return std::nullopt;
  if (plan.gamma) {
    const bss::Scope scope(phase::start_pair);
    const Complex<A> gamma{load<A>(plan.gamma->re), load<A>(plan.gamma->im)};
    for (Complex<A>& entry : pair->g) entry = gamma * entry;
  }
  const bss::Scope scope(phase::sibuya);  // whose format the limit is loaded in
  auto state = homotopy(machine, f, pair->g, pair->eta, plan.rule().tracker);
  state.mu2_limit = power_of_two<A>(2 * plan.mu_bits);
  return state;
}

/// The system that paths are followed to, on the sphere.
template <bss::Scalar A>
Vector<A> target_of(const Problem& problem, const Machine<A>& machine) {
  Vector<A> f = machine.input(*problem.system, problem.scaling);
  if (!problem.balance) return f;
  const bss::Scope scope(phase::setup);
  const std::vector<long> shifts = problem.balance->shifts(problem.shape());
  for (std::size_t k = 0; k < f.size(); ++k) {
    if (problem.system->coefficients[k] != ExactComplex{}) f[k] = power_of_two<A>(shifts[k]) * f[k];
  }
  normalise(f);
  return f;
}

/// The continuation of `plan` before `begin`, or nothing if it has no start pair.
template <bss::Scalar A>
std::optional<Homotopy<A>> open(const Plan& plan, const Parts<A>& parts, Evidence& evidence) {
  const Problem& problem = *plan.problem;
  const bool first = plan.number == 1;
  auto machine =
      billed_if(first, [&] { return Machine<A>(problem.shape(), problem.options.model, parts); });
  machine.poll = [&] {
    if (problem.options.progress) {
      problem.options.progress({problem.rounds_before + plan.number, 0, 0, 0, 0, 0});
    }
    if (problem.stopped()) throw Stopped();
  };
  const auto f = billed_if(first, [&] { return target_of(problem, machine); });
  auto state = plan.is_dbp() ? open_dbp(plan, machine, f, evidence) : open_path(plan, machine, f);
  if (state && plan.is_adaptive()) state->step_scale = power_of_two<A>(-2 * plan.tolerance_bits());
  return state;
}

}  // namespace smale17::detail
