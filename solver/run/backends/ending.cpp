#include "solver/run/backends/ending.hpp"

#include <cmath>
#include <tuple>

#include "solver/run/backends/decimal.hpp"
#include "solver/run/instances.hpp"

namespace smale17::detail {
namespace {

using bss::Mpfr;

double as_double(const Real<Mpfr>& x) { return Mpfr::to_double(read_out(x)); }

/// Near t = 1, z₀ behaves like a power of 1 − t. This finds the exponent by looking two steps
/// ahead.
double decay_ahead(const Plan& plan, Homotopy<Mpfr> state) {
  Stepper<Mpfr> stepper(plan.problem->shape(), plan.rule(), plan.problem->parts().step());
  stepper.step(state);
  const Real<Mpfr> x0 = abs_squared(state.z[0]);
  const Real<Mpfr> gap = 1 - state.t;
  stepper.step(state);
  return std::log1p(as_double(abs_squared(state.z[0]) / x0 - 1)) / 2 /
         std::log1p(as_double((1 - state.t) / gap - 1));
}

void measure_decay(const Plan& plan, const Homotopy<Mpfr>& state, Evidence& evidence) {
  bss::Ledger waived;
  const bss::Account account(waived);
  const Mpfr::Precision precision(plan.step_bits());
  evidence.remaining = as_double(1 - state.t);
  try {
    if (plan.is_adaptive()) {  // its steps may be rejected, so the tangent must tell
      AdaptiveStepper<Mpfr> stepper(plan.problem->shape(), plan.rule());
      return note_course(stepper.course(state), state, evidence);
    }
    evidence.decay = decay_ahead(plan, state);
  } catch (const bss::Fault&) {  // t is 1, or z₀ is 0, which the point itself shows
  }
}

}  // namespace

Witness witness_of(const Plan& plan, const Homotopy<Mpfr>& state) {
  const auto plain = [](const Complex<Mpfr>& x) {
    return std::complex(as_double(x.re), as_double(x.im));
  };
  const Shape& shape = plan.problem->shape();
  const Path<Mpfr>& path = state.path;
  // The target is c·g + s·e.
  const auto [c, s, e] = state.adaptive ? std::tuple(0.0, 1.0, &path.f)
                                        : std::tuple(as_double(path.c), as_double(path.s), &path.e);
  Witness witness;
  for (std::size_t i = 0; i < shape.n(); ++i) {
    const double undo = std::sqrt(shape.degree(i));  // the step form
    for (std::size_t k = shape.offset(i); k < shape.offset(i + 1); ++k) {
      witness.g.push_back(undo * plain(path.g[k]));
      witness.target.push_back(c * witness.g.back() + undo * s * plain((*e)[k]));
    }
  }
  for (const auto& x : state.z) witness.eta.push_back(plain(x));
  return witness;
}

bool is_diagnosed(const Plan& plan, const Round& round) {
  return !plan.is_dbp() && (round.end == End::too_coarse || round.end == End::step_budget ||
                            (round.end == End::stalled && plan.is_adaptive()));
}

void note_ending(const Plan& plan, const Homotopy<Mpfr>& state, long bits, Round& round) {
  const bool diagnose = is_diagnosed(plan, round);
  if (diagnose) measure_decay(plan, state, round.evidence);
  if (diagnose || round.succeeded()) round.point = decimal_point(state.z, bits);
}

}  // namespace smale17::detail
