// A plan's work up to its first step, on MPFR or on balls.
#pragma once

#include "solver/algorithm/dbp.hpp"
#include "solver/algorithm/starts/all.hpp"
#include "solver/run/model/plan.hpp"
#include "solver/run/random.hpp"

namespace smale17::detail {

/// Shows that the plan has yet to take its first step. Throws Stopped.
inline void note_opening(const Plan& plan) {
  const Problem& problem = *plan.problem;
  if (problem.audience.progress)
    problem.audience.progress({problem.audience.rounds_before + plan.number, 0, 0, 0, 0, 0});
  if (problem.stopped()) throw Stopped();
}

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

/// Settles ties in the floors of a round with GMP: xₖ = uₖ/|u_face| has a rational square.
class TieFinder {
 public:
  /// Keeps a reference to `system`.
  TieFinder(const System& system, const Integer& Q, Model model)
      : system_(system), Q_(Q), model_(model), multinomials_(multinomials(system.shape)) {}

  /// Q·xₖ, if it is an integer.
  std::optional<Rational> operator()(std::size_t k, std::size_t face) const {
    const auto part = [&](std::size_t index) -> const Rational& {
      const ExactComplex& c = system_.coefficients[index / 2];
      return index % 2 == 0 ? c.re : c.im;
    };
    if (part(k) == 0) return Rational(0);
    // The plain machine's roots cancel only where they are of one number.
    if (model_ == Model::plain && multinomials_[face / 2] != multinomials_[k / 2])
      return std::nullopt;
    // xₖ = (cₖ/|c_face|)·√(m_face·mₖ)/mₖ, for the coefficients c and their multinomials m.
    const Integer square = multinomials_[face / 2] * multinomials_[k / 2];
    if (mpz_perfect_square_p(square.backend().data()) == 0) return std::nullopt;
    const Integer top = Q_ * sqrt(square) * numerator(part(k)) * denominator(part(face));
    const Integer bottom = multinomials_[k / 2] * denominator(part(k)) * abs(numerator(part(face)));
    if (mpz_divisible_p(top.backend().data(), bottom.backend().data()) == 0) return std::nullopt;
    return Rational(Integer(top / bottom));
  }

 private:
  const System& system_;
  Integer Q_;
  Model model_;
  std::vector<Integer> multinomials_;
};

template <bss::Scalar A>
std::optional<Homotopy<A>> open_dbp(const Plan& plan, const Machine<A>& machine, const Vector<A>& f,
                                    Evidence& evidence) {
  const Real<A> Q = precision_of<A>(plan);
  Ties<A> ties;
  std::size_t tied = 0;
  if (plan.problem->bits == 0) {  // a machine of P bits gets no such help
    ties = [&tied, finder = TieFinder(*plan.problem->system(), plan.Q(), machine.model)](
               std::size_t k, std::size_t face) {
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
    if (!ties) evidence.noiseless = all_zero;  // a machine of P bits knows no better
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

/// Keeps a reference to f.
template <bss::Scalar A>
Draw<A> draw_of(const Plan& plan, const Vector<A>& f) {
  const Options& request = plan.request();
  const std::uint64_t index = plan.start.value_or(plan.number - 1);
  const auto noise = [&request, index](std::size_t count) {
    std::vector<Real<A>> values;
    const auto stream = random_stream(Stream::noise, request.seed, request.index, index + 1);
    for (const Rational& x : uniform_noise(stream, count)) values.push_back(load<A>(x));
    return values;
  };
  return {index,
          f,
          noise,
          plan.problem->bits > 0 ? plan.problem->bits : kMaxBits,
          region_of(request.want, index),
          plan.cancellation_bits()};
}

template <bss::Scalar A>
void turn_by_gamma(const Plan& plan, Vector<A>& g) {
  if (!plan.gamma) return;
  const bss::Scope scope(phase::start_pair);
  const Complex<A> gamma{load<A>(plan.gamma->re), load<A>(plan.gamma->im)};
  for (Complex<A>& entry : g) entry = gamma * entry;
}

template <bss::Scalar A>
std::optional<Homotopy<A>> open_path(const Plan& plan, const Machine<A>& machine,
                                     const Vector<A>& f) {
  const Draw<A> draw = draw_of(plan, f);
  std::optional<StartPair<A>> pair;
  dispatch<Algorithm, Start>(plan.method().algorithm, [&]<class S>(S /*start*/) {
    if constexpr (!S::traits.in_rounds) pair = S::pair(machine, draw);
  });
  if (!pair) return std::nullopt;
  turn_by_gamma(plan, pair->g);
  const bss::Scope scope(phase::sibuya);  // whose format the limit is loaded in
  auto state = homotopy(machine, f, pair->g, pair->eta, plan.rule().tracker);
  state.mu2_limit = power_of_two<A>(2 * plan.mu_bits);
  return state;
}

/// The system that paths are followed to, on the sphere.
template <bss::Scalar A>
Vector<A> target_of(const Problem& problem, const Machine<A>& machine) {
  Vector<A> f = machine.input(*problem.system(), problem.scaling);
  if (!problem.balance) return f;
  const bss::Scope scope(phase::setup);
  const SparseSystem sparse = to_sparse(*problem.system());  // in the same order, without the zeros
  for (std::size_t i = 0, k = 0; i < sparse.equations.size(); ++i) {
    for (const Term& term : sparse.equations[i]) {
      while (problem.system()->coefficients[k] == ExactComplex{}) ++k;
      Complex<A>& entry = f[k++];
      entry = power_of_two<A>(problem.balance->shift(i, term.factors)) * entry;
    }
  }
  normalise(f);
  return f;
}

/// The continuation of `plan` before `begin`, or nothing if it has no start pair.
template <bss::Scalar A>
std::optional<Homotopy<A>> open_plan(const Plan& plan, const Variant<A>& parts,
                                     Evidence& evidence) {
  const Problem& problem = *plan.problem;
  // The plain machine's constants are only as good as a round's roots, so each round pays again.
  const bool first = plan.number == 1 || (problem.method.model == Model::plain && plan.is_dbp());
  auto machine =
      billed_if(first, [&] { return Machine<A>(problem.shape(), problem.method.model, parts); });
  if (parts.start) {
    machine.seed = random_stream(Stream::starts, plan.request().seed, plan.request().index)();
  }
  machine.poll = [&] { note_opening(plan); };
  const auto f = billed_if(first, [&] { return target_of(problem, machine); });
  auto state = plan.is_dbp() ? open_dbp(plan, machine, f, evidence) : open_path(plan, machine, f);
  if (state && plan.is_adaptive()) state->step_scale = power_of_two<A>(-2 * plan.tolerance_bits());
  return state;
}

}  // namespace smale17::detail
