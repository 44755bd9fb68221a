#include "solver/run/backends/proof/output.hpp"

#include <algorithm>
#include <cmath>

#include "solver/run/backends/decimal.hpp"
#include "solver/run/backends/polisher.hpp"
#include "solver/verify/caps.hpp"

namespace smale17::detail {
namespace {

using bss::Ball;
using bss::Mpfr;

/// From a printed point to the exact one, D^{3/2} μ d_P changes by under 2^−this.
constexpr double kSlackBits = 20;
/// A certificate's bound is within 0.5% of the truth, and this leaves room for the slack.
constexpr double kTightness = 1.02;

enum class Standing { approximate_root, too_far, borderline, no_root_near, too_coarse };

struct Printed {
  Point point;
  long accuracy;  ///< Each part of the exact point is within 2^−this of its own.
};

Printed printed(const Vector<Ball>& z, long bits) {
  Vector<Mpfr> centre;
  for (const Complex<Ball>& x : z) {
    centre.push_back({bss::load<Mpfr>(Ball::midpoint(read_out(x.re))),
                      bss::load<Mpfr>(Ball::midpoint(read_out(x.im)))});
  }
  Printed result{decimal_point(centre, bits), Mpfr::bits()};
  const auto measure = [&](const Real<Ball>& x, const Rational& text) {
    bss::Enclosure error;
    arb_add_error(error.get(), Ball::sub(read_out(x), read_out(load<Ball>(text))).get());
    result.accuracy = std::min(result.accuracy, Ball::accuracy(error));
  };
  for (std::size_t k = 0; k < z.size(); ++k) {
    measure(z[k].re, result.point.exact[k].re);
    measure(z[k].im, result.point.exact[k].im);
  }
  return result;
}

/// What the certificate of a printed point proves of the exact one, which has norm 1.
Standing standing_of(const Problem& problem, const Printed& z) {
  const Shape& shape = problem.shape();
  const Certificate certificate =
      certify(*problem.system(), z.point.exact, {problem.scaling, 0, problem.audience.stop});
  if (certificate.stopped) throw Stopped();
  if (!certificate.enclosed) return Standing::no_root_near;
  // An angle is under twice its chord, which is under √(2n + 2) times the error of a part.
  const double factor = 2 * std::sqrt(2 * shape.n() + 2) * std::pow(shape.D(), 1.5);
  const double needed = std::log2(factor) + certificate.log10_mu * std::log2(10) + kSlackBits;
  if (static_cast<double>(z.accuracy) < needed) return Standing::too_coarse;
  if (certificate.bound < 1.0 / 3 - std::exp2(1 - kSlackBits)) return Standing::approximate_root;
  const bool tight = certificate.bits < verify::most_bits(*problem.system());
  return tight && certificate.bound > kTightness / 3 ? Standing::too_far : Standing::borderline;
}

/// Rounding alone can hide a root from a point with fewer bits than its scaling spans.
long bits_of_scaling(const Problem& problem) {
  if (!problem.balance) return 0;
  const auto& shifts = problem.balance->variables;
  const auto [least, most] = std::minmax_element(shifts.begin(), shifts.end());
  return *most - *least + problem.balance->range;
}

}  // namespace

std::optional<std::string> prove_output(const Plan& plan, Vector<Ball> z, long bits, Round& round) {
  const Problem& problem = *plan.problem;
  bss::Ledger bill;
  Polisher<Ball> polisher(problem, std::move(z));
  for (std::uint64_t steps = 0;; ++steps) {
    Vector<Ball> output;
    {
      const bss::Account account(bill);
      if (steps > 0) polisher.step();
      output = polisher.output();
    }
    Printed text = printed(output, bits);
    Standing standing = standing_of(problem, text);
    if (standing == Standing::too_coarse || standing == Standing::no_root_near) {
      text = printed(output, Mpfr::bits());
      standing = standing_of(problem, text);
    }
    if (standing == Standing::approximate_root) {
      round.ledger.add(bill);
      round.polish_steps = steps;
      round.point = std::move(text.point);
      return std::nullopt;
    }
    const bool blurred = text.accuracy < kDoubleBits + bits_of_scaling(problem);
    if (standing == Standing::too_coarse || (standing == Standing::no_root_near && blurred)) {
      throw bss::Undecided("the output is too wide");
    }
    if (standing == Standing::borderline) return "its output is too near the certificate's limit";
    if (standing == Standing::no_root_near || !problem.balance || polisher.gives_up()) {
      return "its output has no certificate, and it is not proved that the exact one has none";
    }
  }
}

}  // namespace smale17::detail
