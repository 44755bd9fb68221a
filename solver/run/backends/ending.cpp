#include "solver/run/backends/ending.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>
#include <tuple>
#include <utility>

#include "solver/run/instances.hpp"

namespace smale17::detail {
namespace {

using bss::Mpfr;

double as_double(const Real<Mpfr>& x) { return Mpfr::to_double(read_out(x)); }

std::pair<Rational, std::string> decimal(const bss::Float& x, std::size_t digits, long spread) {
  // The point has norm 1, so far below this a coordinate only makes the exact value unwieldy.
  constexpr mpfr_exp_t kNegligible = -300000;
  if (!mpfr_regular_p(x.get()) || mpfr_get_exp(x.get()) < kNegligible - spread) return {0, "0"};
  std::string text(digits + 8, '\0');
  mpfr_exp_t exponent = 0;  // x ≈ 0.text · 10^exponent
  mpfr_get_str(text.data(), &exponent, 10, digits, x.get(), MPFR_RNDN);
  text.resize(text.find('\0'));
  const long shift = exponent - static_cast<long>(digits);
  const Integer mantissa(text);
  const Integer power = pow(Integer(10), static_cast<unsigned>(std::abs(shift)));
  text.insert(text[0] == '-' ? 2 : 1, ".");
  if (exponent != 1) text += fmt::format("e{}", exponent - 1);
  return {shift < 0 ? Rational(mantissa, power) : Rational(mantissa * power), text};
}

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

Point decimal_point(const Vector<bss::Mpfr>& z, long bits, long spread) {
  const std::size_t digits = mpfr_get_str_ndigits(10, bits);
  Point point;
  for (const Complex<bss::Mpfr>& x : z) {
    auto [re, re_text] = decimal(read_out(x.re), digits, spread);
    auto [im, im_text] = decimal(read_out(x.im), digits, spread);
    point.exact.push_back({std::move(re), std::move(im)});
    point.text.push_back({std::move(re_text), std::move(im_text)});
  }
  return point;
}

double root_as_double(const bss::Float& x) {
  bss::Float root(53);
  mpfr_sqrt(root.get(), x.get(), MPFR_RNDN);
  return bss::Mpfr::to_double(root);
}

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
