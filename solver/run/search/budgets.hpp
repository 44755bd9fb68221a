// Every budget of a search. None depends on a clock, on threads or on lanes.
#pragma once

#include <numeric>

#include "solver/run/model/plan.hpp"

namespace smale17::detail::budget {

// *Effort* weighs an operation by its time: 1 on MPFR at 127 bits, which is about 25 ns.

inline constexpr double kLaneEffort = 1.0 / 128;
inline constexpr double kDoubleWordEffort = 1.0 / 16;
/// In one variable a step is a single chain of dependent operations, and takes three times as long.
inline double lane_effort(const Shape& shape) { return (shape.n() == 1 ? 3 : 1) * kLaneEffort; }

inline double mpfr_effort(long bits) {
  const double words = static_cast<double>(bits + 1) / 128;
  return (1 + words) / 2 + (words * words - 1) / 64;
}

/// By a try's depth alone, so that every arithmetic takes the paths in one order.
inline double dense_effort(long depth) {
  if (depth <= kDoubleBits) return kLaneEffort;
  return depth <= kDoubleWordBits ? kDoubleWordEffort : mpfr_effort(depth);
}

/// Of a round, whose safe steps have `weight` an operation.
inline double effort(const Plan& plan, const Round& round, double weight) {
  const auto steps = static_cast<double>(round.steps);
  const auto unsafe = static_cast<double>(round.evidence.unsafe_steps);
  const auto per_step = static_cast<double>(round.per_step);
  return (static_cast<double>(round.ledger.total()) - steps * per_step) *
             mpfr_effort(plan.usual_start_bits()) +
         (steps - unsafe) * per_step * weight +
         unsafe * per_step * mpfr_effort(plan.usual_step_bits());
}

/// So many restarts share their budgets, as the widest lanes take them at once.
inline constexpr std::size_t kWave = 8;
/// The steps that any restart may take past the safe margin of doubles, and the operations that a
/// deep one may earn there.
inline constexpr double kUnearnedSteps = 4000, kMostEarned = 1e9;
/// A first restart gets this many times the mean steps, and at least kLeastSteps.
inline constexpr double kTimesMean = 3, kLeastSteps = 20000, kMostSteps = 1e15;
/// log₂ μ may pass that of a typical path by so much, up to what doubles hold safely.
inline constexpr long kMuSlack = 6, kShallowMuBits = 18;
/// The limit of a deep path doubles from kDeepMuBits to at most kMostMuBits.
inline constexpr long kDeepMuBits = 16, kMostMuBits = 4096;
/// A step of so many operations makes deep paths one wave rarer: they need MPFR.
inline constexpr double kDearStep = 4000;
/// If one of the d₁⋯dₙ paths is good, k tries for each miss it with probability e⁻ᵏ.
inline constexpr double kTriesAPath = 12, kMostTries = 4096, kFirstTriesAPath = 4,
                        kMostFirstTries = 64;

/// The first try of `auto`, by bp: about a quarter of a second.
inline constexpr double kFirstTryEffort = 1e7;

inline std::size_t first_try_paths(const Shape& shape) {
  return static_cast<std::size_t>(
      std::clamp<double>(kFirstTriesAPath * bezout_number(shape), kWave, kMostFirstTries));
}

/// Whether eight start pairs, which lanes take at once, are within the first try.
inline bool affords_first_try(const Shape& shape) {
  // A start pair multiplies by a linear form some D times over, at 2D more bits.
  const double operations = 8.0 * static_cast<double>((shape.n() + 1) * shape.N()) * shape.D();
  return kWave * operations * mpfr_effort(127 + 2 * shape.D()) < kFirstTryEffort;
}

/// The budgets of each restart of bp. They grow from one wave of paths to the next.
///
/// A path that diverges, or nears a singular root, shows it by a growing μ and is given up at a
/// limit. A nearly double or huge root looks the same at first. So now and then a wave's last path
/// goes deep: its limit doubles each time, up to what the input's height can need.
///
/// The steps double every few waves. With more variables more paths can diverge, so that a new try
/// is worth more than a longer one, and the doubling is slower.
class Restarts {
 public:
  /// Keeps a reference to the shape of `system`.
  Restarts(const System& system, Rule rule)
      : shape_(system.shape),
        expected_(expected_steps(shape_, rule.tracker)),
        steps_a_bit_(traits_of(rule.tracker).steps_a_bit * std::pow(shape_.D(), 1.5)),
        deepest_(std::min(2 * kDeepMuBits + shape_.D() * static_cast<long>(height(system)),
                          kMostMuBits)),
        per_step_(static_cast<double>(step_cost(shape_, rule).total())),
        deep_period_(kWave * (1 + static_cast<std::size_t>(per_step_ / kDearStep))),
        waves_a_doubling_(std::min<std::size_t>(shape_.n(), 5)) {}

  std::size_t paths() const {
    const auto for_luck =
        static_cast<std::size_t>(std::min(kTriesAPath * bezout_number(shape_), kMostTries));
    const auto doublings =
        static_cast<std::size_t>(std::log2(static_cast<double>(deepest_) / (2 * kDeepMuBits)));
    return std::max({for_luck, deep_period_ * (doublings + 4), 8 * kWave * waves_a_doubling_});
  }

  void set(Plan& plan) const {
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

  /// The operations of a whole search of typical paths, or of one whose paths up to this number all
  /// spend their budgets, if that is more.
  double forecast(std::size_t number) const {
    Plan plan{nullptr, number};
    set(plan);
    return per_step_ *
           std::max(static_cast<double>(paths()) * expected_,
                    static_cast<double>(plan.number) * static_cast<double>(plan.max_steps));
  }

 private:
  const Shape& shape_;
  double expected_, steps_a_bit_;
  long deepest_;
  double per_step_;
  std::size_t deep_period_, waves_a_doubling_;
};

/// A named start with a proved rule gets so many times the mean steps, and at least kLeastSweep.
inline constexpr double kSweepTimesMean = 30, kLeastSweep = 2e5;
/// Each later level has so many more bits of μ, and four times the steps.
inline constexpr long kMuBitsALevel = 8;
/// The adaptive tracker gets at least a level past double words, and at most this depth.
inline constexpr long kLeastDepth = kDoubleWordBits + 2, kMostDepth = 8191;

inline double sum_of_degrees(const Shape& shape) {
  return std::accumulate(shape.degrees().begin(), shape.degrees().end(), 0.0);
}

/// What a path gets on one of its tries. See Plan.
struct Level {
  long depth, mu_bits;
  std::uint64_t max_steps;
  long bits = depth;  ///< What its steps run on, which on MPFR may be more than the depth.
};

/// The adaptive tracker goes from doubles to double words and on, by doubling, to the bits that the
/// input's height may need. A proved step rule gets more steps and a higher limit on μ.
inline std::vector<Level> levels(const Problem& problem) {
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
    const auto h = static_cast<double>(height(problem.equations()));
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

/// The effort of second and later tries in a row that reach no root: about 15 seconds of one core.
inline constexpr double kRetryEffort = 6e8;
/// The second level gets this share of the effort that new starts get, and each later one half of
/// the share before it, for as long as those have paths left.
inline constexpr double kRetryShare = 0.25;
/// While new starts are left, a dense adaptive retry takes at most this, or their effort times that
/// share if that is more.
inline constexpr double kFairRetry = 5e7;

// The sparse search.

/// The first turn of its first start: about a tenth of a second. The second start gets a share.
inline constexpr double kFirstTurn = 4e6, kSecondShare = 0.25;
/// Total degree has the first turn if it has no more paths than this, and otherwise Newton's.
inline constexpr double kFewPaths = 1024;
/// No second or later try takes more than its turn. Until one has reached a root, none takes more
/// than this either, and from then on kRetryEffort.
inline constexpr double kLongestRetry = kRetryEffort / 4;
/// Of an operation of a step on so many bits, which has no lanes.
inline double sparse_effort(long bits) {
  return (bits <= kDoubleWordBits ? 2 : 1) * dense_effort(bits);
}

/// Of a round on so many bits, with a guess for its certificate.
inline double sparse_effort(const SparseSystem& system, const Round& round, long bits) {
  constexpr double kForATerm = 200, kForAMatrixEntry = 300;
  const auto opening = static_cast<double>(round.ledger[phase::start_pair].total());
  const auto n = static_cast<double>(system.shape.n());
  const double certificate =
      kForATerm * static_cast<double>(system.terms()) + kForAMatrixEntry * n * n;
  return static_cast<double>(round.ledger.total()) * sparse_effort(bits) + opening +
         (round.evidence.remaining == 1 && !round.point.exact.empty() ? certificate : 0);
}

/// For the retries of diverging paths that may still end at a root, and as much for guesses.
inline constexpr double kLargeRootEffort = 5e7;

/// The budgets of paths that seem to diverge. One that leads to a huge root looks the same at
/// first.
struct LargeRoots {
  /// Of guesses in a row that find no new root, and once there is a root, of all their retries.
  double effort;
  double for_the_rest;  ///< Under --all, of the retries of those that have gone far.
  std::uint64_t steps_of_a_guess;
};

inline LargeRoots large_roots(const SparseSystem& system) {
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
