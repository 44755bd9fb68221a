// The randomised algorithm of Beltrán and Pardo, and Algorithm 3, which derandomises it.
//
// `bp` and `dbp` run at the one precision that A has. `solve` takes the same rounds in
// solver/run/drivers/driver.cpp, with a precision for each, on lanes, and with a certificate.
#pragma once

#include "solver/algorithm/homotopy.hpp"
#include "solver/algorithm/sibuya.hpp"
#include "solver/algorithm/start_pair.hpp"
#include "solver/algorithm/truncation.hpp"

namespace smale17 {

/// HC(f, BP(S(noise))), from 2N−1 values that are uniform in [0,1).
template <bss::Scalar A>
Outcome<A> bp(const Machine<A>& machine, const Vector<A>& f, const std::vector<Real<A>>& noise,
              Tracker tracker = Tracker::paper, std::uint64_t max_steps = kDefaultStepBudget) {
  const auto pair = start_pair(machine, sibuya(machine, noise));
  if (!pair) return {};
  return hc(machine, f, pair->g, pair->eta, tracker, max_steps);
}

/// The arguments of one round's HC′.
template <bss::Scalar A>
struct RoundStart {
  Split<A> parts;
  std::optional<StartPair<A>> pair;  ///< (εg, η)
  Real<A> rho;
};

template <bss::Scalar A>
Real<A> next_precision(const Real<A>& Q) {
  const bss::ScopeOf<A> scope(phase::setup);
  return Q * Q;
}

/// Q = 2^bits for bits ≥ 1, by repeated squaring.
template <bss::Scalar A>
Real<A> binary_precision(long bits) {
  if (bits == 1) return 2;
  const Real<A> square = next_precision(binary_precision<A>(bits / 2));
  const bss::ScopeOf<A> scope(phase::setup);
  return bits % 2 == 0 ? square : square + square;
}

template <bss::Scalar A>
RoundStart<A> start_round(const Machine<A>& machine, const Vector<A>& f, const Real<A>& Q,
                          const Ties<A>& ties = {}) {
  RoundStart<A> round{split(f, Q, machine.model, ties), std::nullopt, {}};
  round.pair = start_pair(machine, sibuya(machine, round.parts.noise));
  if (round.pair) {
    const bss::ScopeOf<A> scope(phase::start_pair);
    if (real_inner_product(f, round.pair->g) < 0) {
      for (Complex<A>& entry : round.pair->g) entry = -entry;
    }
  }
  const bss::ScopeOf<A> scope(phase::setup);
  round.rho = 3 * square_root(Real<A>(machine.shape.N())) / Q;
  return round;
}

/// DBP(f): the outcome of each round. As printed it need not end, hence the two budgets.
template <bss::Scalar A>
std::vector<Outcome<A>> dbp(const Machine<A>& machine, const Vector<A>& f,
                            Tracker tracker = Tracker::paper, std::size_t max_rounds = 6,
                            std::uint64_t max_steps = kDefaultStepBudget) {
  std::vector<Outcome<A>> rounds;
  Real<A> Q = machine.shape.N();
  do {
    Q = next_precision(Q);
    const auto [parts, pair, rho] = start_round(machine, f, Q);
    rounds.push_back(
        pair ? hc_prime(machine, parts.truncation, pair->g, pair->eta, rho, tracker, max_steps)
             : Outcome<A>{});
    max_steps -= rounds.back().steps;
  } while (!rounds.back().z && rounds.size() < max_rounds && max_steps > 0);
  return rounds;
}

}  // namespace smale17
