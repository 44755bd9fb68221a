#include "solver/run/search/budgets.hpp"

#include <algorithm>
#include <cmath>

#include "solver/run/forecast.hpp"

namespace smale17::detail::budget {

double precision_cap(const System& system) {
  return std::clamp(8.0 * system.shape.D() * static_cast<double>(height(system)), 256.0, 4096.0);
}

double mpfr_effort(long bits) {
  const double words = static_cast<double>(bits + 1) / 128;
  return (1 + words) / 2 + (words * words - 1) / 64;
}

double effort(const Plan& plan, const Round& round, double weight) {
  const auto steps = static_cast<double>(round.steps);
  const auto unsafe = static_cast<double>(round.evidence.unsafe_steps);
  const auto per_step = static_cast<double>(round.per_step);
  return (static_cast<double>(round.ledger.total()) - steps * per_step) *
             mpfr_effort(plan.usual_start_bits()) +
         (steps - unsafe) * per_step * weight +
         unsafe * per_step * mpfr_effort(plan.usual_step_bits());
}

std::size_t first_try_paths(const Shape& shape) {
  return static_cast<std::size_t>(std::clamp(4 * bezout_number(shape), 8.0, 64.0));
}

bool affords_first_try(const Shape& shape) {
  // A start pair multiplies by a linear form some D times over, at 2D more bits.
  const double operations = 8.0 * static_cast<double>((shape.n() + 1) * shape.N()) * shape.D();
  return 8 * operations * mpfr_effort(127 + 2 * shape.D()) < kFirstTryEffort;
}

Restarts::Restarts(const System& system, Rule rule)
    : shape_(system.shape),
      expected_(expected_steps(shape_, rule.tracker)),
      steps_a_bit_((rule.tracker == Tracker::paper ? 200 : 40) * std::pow(shape_.D(), 1.5)),
      deepest_(std::min(32 + shape_.D() * static_cast<long>(height(system)), 4096L)),
      per_step_(static_cast<double>(step_cost(shape_, rule).total())),
      // Deep paths need MPFR, so the dearer a step, the rarer they are.
      deep_period_(kWave * (1 + static_cast<std::size_t>(per_step_ / 4000))),
      waves_a_doubling_(std::min<std::size_t>(shape_.n(), 5)) {}

std::size_t Restarts::paths() const {
  // If one of the d₁⋯dₙ paths is good, 12 tries for each miss it with probability e⁻¹².
  const auto for_luck = static_cast<std::size_t>(std::min(12 * bezout_number(shape_), 4096.0));
  const auto doublings = static_cast<std::size_t>(std::log2(static_cast<double>(deepest_) / 32));
  return std::max({for_luck, deep_period_ * (doublings + 4), 8 * kWave * waves_a_doubling_});
}

void Restarts::set(Plan& plan) const {
  const std::size_t wave = (plan.number - 1) / kWave;
  double steps = std::max(3 * expected_, 20000.0) *
                 std::exp2(static_cast<double>(wave) / static_cast<double>(waves_a_doubling_));
  const double typical_mu_bits = std::log2(static_cast<double>(shape_.n() * shape_.N())) / 2;
  const auto growth = static_cast<long>(wave / std::min<std::size_t>(waves_a_doubling_, 2));
  plan.mu_bits = std::min(static_cast<long>(typical_mu_bits) + 6 + growth, 18L);
  plan.max_unsafe_steps = [](double /*mu_bits*/) { return kUnearned; };
  if (plan.number % deep_period_ == 0) {
    // It goes on only while μ grows geometrically, as it does toward a nearly double root.
    plan.max_unsafe_steps = [*this](double mu_bits) {
      return kUnearned + std::min(steps_a_bit_ * mu_bits, 1e9 / per_step_);
    };
    plan.mu_bits = std::min(16L << std::min<std::size_t>(plan.number / deep_period_, 8), deepest_);
    steps += steps_a_bit_ * static_cast<double>(plan.mu_bits);
  }
  plan.max_steps = static_cast<std::uint64_t>(std::min(steps, 1e15));
}

double Restarts::forecast(std::size_t number) const {
  Plan plan{nullptr, number};
  set(plan);
  return per_step_ *
         std::max(static_cast<double>(paths()) * expected_,
                  static_cast<double>(plan.number) * static_cast<double>(plan.max_steps));
}

std::uint64_t adaptive_steps(const Problem& problem, long depth) {
  // Where a path is not smooth at its ends, it gains about a bit of t or of 1 − t in each step.
  const long range = problem.balance ? std::min(problem.balance->range, 4096L) : 0;
  return static_cast<std::uint64_t>(1000 + 8 * (depth + range + problem.shape().D()));
}

std::vector<Level> levels(const Problem& problem) {
  const Shape& shape = problem.shape();
  const Tracker tracker = *problem.options.tracker;
  std::vector<Level> all;
  if (tracker != Tracker::adaptive) {
    const auto steps =
        static_cast<std::uint64_t>(std::max(30 * expected_steps(shape, tracker), 2e5));
    all = {{kDoubleBits, 18, steps}, {kDoubleBits, 26, 4 * steps}, {kDoubleBits, 34, 16 * steps}};
  } else {
    // A determinant has n times the height of its entries, and two close roots take twice its bits.
    const long needed =
        std::min(108 + 4 * static_cast<long>(shape.n() * height(*problem.system)), 8191L);
    for (long depth = kDoubleBits;; depth = depth == kDoubleBits
                                                ? kDoubleWordBits
                                                : fill_limbs(2.0 * static_cast<double>(depth))) {
      all.push_back({depth, 0, adaptive_steps(problem, depth)});
      if (depth >= needed) break;
    }
  }
  if (problem.options.bits > 0) all.resize(1);  // a machine under study gets no more
  return all;
}

}  // namespace smale17::detail::budget
