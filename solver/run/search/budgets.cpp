#include "solver/run/search/budgets.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/run/forecast.hpp"

namespace smale17::detail::budget {

namespace {

/// So many restarts share their budgets, as the widest lanes take them at once.
constexpr std::size_t kWave = 8;
/// The steps that any restart may take past the safe margin of doubles, and the operations that a
/// deep one may earn there.
constexpr double kUnearnedSteps = 4000, kMostEarned = 1e9;
/// A first restart gets this many times the mean steps, and at least kLeastSteps.
constexpr double kTimesMean = 3, kLeastSteps = 20000, kMostSteps = 1e15;
/// log₂ μ may pass that of a typical path by so much, up to what doubles hold safely.
constexpr long kMuSlack = 6, kShallowMuBits = 18;
/// The limit of a deep path doubles from kDeepMuBits to at most kMostMuBits.
constexpr long kDeepMuBits = 16, kMostMuBits = 4096;
/// A step of so many operations makes deep paths one wave rarer: they need MPFR.
constexpr double kDearStep = 4000;
/// If one of the d₁⋯dₙ paths is good, k tries for each miss it with probability e⁻ᵏ.
constexpr double kTriesAPath = 12, kMostTries = 4096, kFirstTriesAPath = 4, kMostFirstTries = 64;
/// A named start with a proved rule gets so many times the mean steps, and at least kLeastSweep.
constexpr double kSweepTimesMean = 30, kLeastSweep = 2e5;
/// Each later level has so many more bits of μ, and four times the steps.
constexpr long kMuBitsALevel = 8;
/// The adaptive tracker gets at least a level past double words, and at most this depth.
constexpr long kLeastDepth = kDoubleWordBits + 2, kMostDepth = 8191;
/// For the retries of diverging paths that may still end at a root, and as much for guesses.
constexpr double kLargeRootEffort = 5e7;

double sum_of_degrees(const Shape& shape) {
  return std::accumulate(shape.degrees().begin(), shape.degrees().end(), 0.0);
}

}  // namespace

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
  return static_cast<std::size_t>(
      std::clamp<double>(kFirstTriesAPath * bezout_number(shape), kWave, kMostFirstTries));
}

bool affords_first_try(const Shape& shape) {
  // A start pair multiplies by a linear form some D times over, at 2D more bits.
  const double operations = 8.0 * static_cast<double>((shape.n() + 1) * shape.N()) * shape.D();
  return kWave * operations * mpfr_effort(127 + 2 * shape.D()) < kFirstTryEffort;
}

Restarts::Restarts(const System& system, Rule rule)
    : shape_(system.shape),
      expected_(expected_steps(shape_, rule.tracker)),
      steps_a_bit_(traits_of(rule.tracker).steps_a_bit * std::pow(shape_.D(), 1.5)),
      deepest_(
          std::min(2 * kDeepMuBits + shape_.D() * static_cast<long>(height(system)), kMostMuBits)),
      per_step_(static_cast<double>(step_cost(shape_, rule).total())),
      deep_period_(kWave * (1 + static_cast<std::size_t>(per_step_ / kDearStep))),
      waves_a_doubling_(std::min<std::size_t>(shape_.n(), 5)) {}

std::size_t Restarts::paths() const {
  const auto for_luck =
      static_cast<std::size_t>(std::min(kTriesAPath * bezout_number(shape_), kMostTries));
  const auto doublings =
      static_cast<std::size_t>(std::log2(static_cast<double>(deepest_) / (2 * kDeepMuBits)));
  return std::max({for_luck, deep_period_ * (doublings + 4), 8 * kWave * waves_a_doubling_});
}

void Restarts::set(Plan& plan) const {
  const std::size_t wave = (plan.number - 1) / kWave;
  double steps = std::max(kTimesMean * expected_, kLeastSteps) *
                 std::exp2(static_cast<double>(wave) / static_cast<double>(waves_a_doubling_));
  const double typical_mu_bits = std::log2(static_cast<double>(shape_.n() * shape_.N())) / 2;
  const auto growth = static_cast<long>(wave / std::min<std::size_t>(waves_a_doubling_, 2));
  plan.mu_bits = std::min(static_cast<long>(typical_mu_bits) + kMuSlack + growth, kShallowMuBits);
  plan.max_unsafe_steps = [](double /*mu_bits*/) { return kUnearnedSteps; };
  if (plan.number % deep_period_ == 0) {
    // It goes on only while μ grows geometrically, as it does toward a nearly double root.
    plan.max_unsafe_steps = [*this](double mu_bits) {
      return kUnearnedSteps + std::min(steps_a_bit_ * mu_bits, kMostEarned / per_step_);
    };
    plan.mu_bits =
        std::min(kDeepMuBits << std::min<std::size_t>(plan.number / deep_period_, 8), deepest_);
    steps += steps_a_bit_ * static_cast<double>(plan.mu_bits);
  }
  plan.max_steps = static_cast<std::uint64_t>(std::min(steps, kMostSteps));
}

double Restarts::forecast(std::size_t number) const {
  Plan plan{nullptr, number};
  set(plan);
  return per_step_ *
         std::max(static_cast<double>(paths()) * expected_,
                  static_cast<double>(plan.number) * static_cast<double>(plan.max_steps));
}

std::vector<Level> levels(const Problem& problem) {
  const Shape& shape = problem.shape();
  const Tracker tracker = problem.method.tracker;
  std::vector<Level> all;
  if (!traits_of(tracker).adaptive) {
    const auto steps = static_cast<std::uint64_t>(
        std::max(kSweepTimesMean * expected_steps(shape, tracker), kLeastSweep));
    for (const long k : {0, 1, 2}) {
      all.push_back({kDoubleBits, kShallowMuBits + k * kMuBitsALevel, steps << (2 * k)});
    }
  } else {
    // A determinant has n times the height of its entries, and two close roots take twice its bits.
    const auto h = static_cast<double>(problem.system() ? height(*problem.system())
                                                        : height(*problem.terms()));
    double bits = 4 * static_cast<double>(shape.n()) * h;
    if (collects(*problem.request)) {
      // By Mahler's bound, two roots of degree d are about 2^(−d (h + log₂ d)) apart or more.
      const double d = sum_of_degrees(shape);
      bits = std::max(bits, d * (h + std::log2(d)));
    }
    const auto needed = static_cast<long>(std::min<double>(kLeastDepth + bits, kMostDepth));
    for (Plan plan{std::make_shared<Problem>(problem)};;) {
      all.push_back({plan.depth, 0, plan.adaptive_steps()});
      if (plan.cancellation_bits() > 0) all.back().bits = plan.usual_step_bits();
      if (plan.depth >= needed) break;
      plan.depth = plan.depth == kDoubleBits ? kDoubleWordBits
                                             : fill_limbs(2.0 * static_cast<double>(plan.depth));
    }
  }
  if (problem.bits > 0) all.resize(1);  // a machine under study gets no more
  return all;
}

double dense_effort(long depth) {
  if (depth <= kDoubleBits) return kLaneEffort;
  return depth <= kDoubleWordBits ? kDoubleWordEffort : mpfr_effort(depth);
}

double sparse_effort(long bits) { return (bits <= kDoubleWordBits ? 2 : 1) * dense_effort(bits); }

double sparse_effort(const SparseSystem& system, const Round& round, long bits) {
  constexpr double kForATerm = 200, kForAMatrixEntry = 300;
  const auto opening = static_cast<double>(round.ledger[phase::start_pair].total());
  const auto n = static_cast<double>(system.shape.n());
  const double certificate =
      kForATerm * static_cast<double>(system.terms()) + kForAMatrixEntry * n * n;
  return static_cast<double>(round.ledger.total()) * sparse_effort(bits) + opening +
         (round.evidence.remaining == 1 && !round.point.exact.empty() ? certificate : 0);
}

LargeRoots large_roots(const SparseSystem& system) {
  constexpr double kForABit = 1e5;
  const auto h = static_cast<double>(height(system));
  // log₂ of the size that a root may well have: each equation can raise a coefficient to the power
  // of its degree. A try tells a root from infinity up to about half its bits.
  const double reach = sum_of_degrees(system.shape) * (h - 1);
  const double usual =
      std::min(kForABit * static_cast<double>(system.shape.n()) * h, kLargeRootEffort);
  // A guess gains up to four bits of size a step, and takes 3D steps to come back from too far.
  return {2 * reach > kDoubleBits ? kLargeRootEffort : usual, usual,
          static_cast<std::uint64_t>(32 + 4 * system.shape.D() + reach / 4)};
}

}  // namespace smale17::detail::budget
