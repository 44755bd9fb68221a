#include "bss/instruments/worst/search.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace bss {
namespace detail {
namespace {

constexpr std::size_t kDefaultRuns = 40'000;
constexpr double kDefaultOperations = 4e6;
/// Only so many of a run's comparisons are aimed at.
constexpr std::size_t kMostGaps = 2000;

class BranchLimit : Observer {
 public:
  explicit BranchLimit(std::uint64_t most) : left_(most) {}
  void branched(Phase /*phase*/, std::uint64_t /*outcome*/) override {
    if (left_ == 0 || --left_ == 0) throw EndOfRun();
  }
  bool is_reached() const { return left_ == 0; }

 private:
  std::uint64_t left_;
};

struct Point {
  std::vector<Draw> draws;
  double score = -HUGE_VAL;  ///< So it is if the run has failed.
  std::vector<double> gaps{};
};

class Climber {
 public:
  Climber(const OnMachine& algorithm, const MachineOptions& machine, const Goal& goal,
          ClimbBudget budget, CostSample first)
      : algorithm_(algorithm),
        machine_(machine),
        goal_(goal),
        budget_(budget),
        deadline_(budget.seconds),
        rng_(first.seed),
        best_{first.draws, goal.score(first)} {
    result = {std::move(first), 1, {{1, best_.score}}};
  }

  void run() {
    if (best_.draws.empty()) return;
    const Point first = visit(best_.draws);
    try_patterns(first.draws);
    try_other_sides(first);
    for (Point start = best_; !is_spent(); start = visit(redrawn(first.draws))) climb_from(start);
  }

  Climb result;

 private:
  bool is_spent() const {
    return result.runs >= budget_.runs || budget_.operations <= 0 || best_.score > goal_.enough ||
           deadline_.seconds_left() <= 0;
  }
  double unit() { return static_cast<double>(rng_() >> 11U) * 0x1p-53; }
  std::size_t below(std::size_t count) { return rng_() % count; }

  Point visit(std::vector<Draw> draws) {
    Point point{std::move(draws)};
    if (is_spent()) return point;
    const auto watched = [&](Machine& machine) {
      MachineAccess::state(machine).gaps = &point.gaps;
      algorithm_(machine);
      MachineAccess::state(machine).gaps = nullptr;
    };
    auto sample = tried(watched, machine_, {rng_(), point.draws}, result.best.ledger, result);
    budget_.operations -= static_cast<double>((sample ? *sample : result.best).ledger.total());
    point.gaps.resize(std::min(point.gaps.size(), kMostGaps));
    for (std::size_t k = 0; k < point.gaps.size(); ++k) sides_seen_.emplace(k, point.gaps[k] < 0);
    if (!sample) return point;
    try {
      point = {sample->draws, goal_.score(*sample), std::move(point.gaps)};
    } catch (const std::invalid_argument&) {  // the run lacks a note, or the bound has no value
    }
    if (point.score > best_.score) {
      best_ = point;
      result.best = *std::move(sample);
      result.progress.emplace_back(result.runs, point.score);
    }
    return point;
  }

  std::vector<Draw> redrawn(std::vector<Draw> draws) {
    const bool at_ends = below(2) == 0;
    for (Draw& x : draws) at_ends ? move_to_end(x) : x.place_at(unit());
    return draws;
  }

  /// Extreme, equal, sorted, reversed and alternating draws.
  void try_patterns(std::vector<Draw> draws) {
    using Pattern = double (*)(double place, std::size_t k);
    const std::array<Pattern, 7> patterns{
        [](double, std::size_t) { return 0.0; },
        [](double, std::size_t) { return 1.0; },
        [](double, std::size_t) { return 0.5; },
        [](double place, std::size_t) { return place; },
        [](double place, std::size_t) { return 1 - place; },
        [](double place, std::size_t) { return 1 - std::abs(2 * place - 1); },
        [](double, std::size_t k) { return static_cast<double>(k % 2); }};
    for (const Pattern pattern : patterns) {
      for (std::size_t k = 0; k < draws.size(); ++k) {
        draws[k].place_at(pattern((static_cast<double>(k) + 0.5) / std::ssize(draws), k));
      }
      visit(draws);
    }
  }

  /// A comparison that has always gone one way may hide a narrow branch. Up to half of the runs go
  /// to those, first from a random run and then from the dearest.
  void try_other_sides(const Point& first) {
    for (const Point* from : std::array<const Point*, 2>{&first, &best_}) {
      for (std::size_t k = 0; k < from->gaps.size() && result.runs < budget_.runs / 2; ++k) {
        if (!sides_seen_.contains({k, !(from->gaps[k] < 0)})) aim_at(*from, k);
      }
    }
  }

  /// Newton's method on one draw at a time, until the comparison goes the other way.
  Point aim_at(Point point, std::size_t k) {
    constexpr int kMostSteps = 40, kMostFailures = 6;
    constexpr double kProbe = 0x1p-30, kOvershoot = 1 + 0x1p-26;
    const bool was_below = point.gaps[k] < 0;
    const auto moved = [&](std::size_t axis, double by) {
      std::vector<Draw> draws = point.draws;
      draws[axis].place_at(draws[axis].share() + by);
      return visit(std::move(draws));
    };
    double damping = 1;
    for (int step = 0, failures = 0; step < kMostSteps && failures < kMostFailures; ++step) {
      const std::size_t axis = (next_axis_++) % point.draws.size();
      const Draw& x = point.draws[axis];
      const double probe = std::copysign(
          x.law == Draw::Law::integer ? 1 / (x.high - x.low + 1) : kProbe, 0.5 - x.share());
      Point next = moved(axis, probe);
      if (k < next.gaps.size() && next.gaps[k] != point.gaps[k]) {
        const double slope = (next.gaps[k] - point.gaps[k]) / probe;
        next = moved(axis, -point.gaps[k] / slope * damping * kOvershoot);
      }
      if (k < next.gaps.size() && (next.gaps[k] < 0) != was_below) return next;
      if (k < next.gaps.size() && std::abs(next.gaps[k]) < std::abs(point.gaps[k])) {
        point = std::move(next);
        damping = 1, failures = 0;
      } else {
        damping = damping == 1 ? 0.5 : 1, ++failures;
      }
    }
    return point;
  }

  /// The lower end mirrors the upper one, which a uniform draw never quite reaches.
  void move_to_end(Draw& x) {
    x.place_at(std::array{0.0, 0.5, 1.0}[below(3)]);
    if (x.value == x.low && x.low == -x.high) x.value = -x.top();
  }

  void change_one(std::vector<Draw>& draws) {
    Draw &x = draws[below(draws.size())], &other = draws[below(draws.size())];
    const double own = x.share(), others = other.share();
    const double nudge = std::exp2(-20 * unit() * unit()) * (unit() - 0.5);
    // clang-format off
    switch (below(8)) {
      case 0: return x.place_at(unit());
      case 1: return x.place_at(own + nudge);
      case 2: return x.place_at(others + nudge / 256);
      case 3: return x.place_at(others), other.place_at(own);
      case 4: return x.place_at(below(2) == 0 ? others : 1 - others);
      default: return move_to_end(x);
    }
    // clang-format on
  }

  /// It takes small steps down too, and ends when it has long found nothing dearer.
  void climb_from(Point point) {
    constexpr double kStepDown = 0.02;
    const std::size_t patience = 100 + 40 * point.draws.size();
    double highest = point.score;
    for (std::size_t idle = 0; idle < patience && !is_spent() && !point.draws.empty(); ++idle) {
      std::vector<Draw> draws = point.draws;
      do change_one(draws);
      while (below(2) == 0);
      Point next = visit(std::move(draws));
      if (next.score > highest) {
        idle = next.score > highest + kStepDown * std::abs(highest) / 16 ? 0 : idle;
        highest = next.score;
      }
      const double allowed = -std::log(1 - unit()) * kStepDown * std::abs(point.score);
      if (!(next.score < point.score - allowed * 8 / (8 + std::ssize(point.draws))))
        point = std::move(next);
    }
  }

  const OnMachine& algorithm_;
  const MachineOptions& machine_;
  const Goal& goal_;
  ClimbBudget budget_;
  Deadline deadline_;
  std::mt19937_64 rng_;
  Point best_;
  std::set<std::pair<std::size_t, bool>> sides_seen_;  ///< By the place of a comparison in its run.
  std::size_t next_axis_ = 0;
};

}  // namespace

bool is_note(const Measure& measure, const CostSample& run) {
  return measure.weights.size() == 1 && run.notes.contains(measure.weights.begin()->first);
}

ClimbBudget budget_of_climb(const WorstOptions& options, double seconds) {
  const std::size_t runs = options.runs.value_or(kDefaultRuns);
  return {(runs - std::min(runs, kOpeningRuns)) / kClimbs,
          options.runs ? HUGE_VAL : kDefaultOperations / kClimbs, seconds};
}

std::optional<CostSample> tried(const OnMachine& algorithm, MachineOptions machine, Inputs inputs,
                                const Ledger& like, Climb& climb) {
  constexpr std::uint64_t kLeastLimit = 1'000'000;
  BranchLimit limit(kLeastLimit + 100 * like.total());
  machine.inputs = std::move(inputs);
  ++climb.runs;
  try {
    return sample_cost(
        [&](Machine& running) {
          algorithm(running);
          climb.catches_faults = climb.catches_faults || MachineAccess::state(running).has_faulted;
        },
        machine);
  } catch (const EndOfRun&) {
    if (!limit.is_reached()) throw;
    climb.has_endless_run = true;
  } catch (const std::exception&) {  // an algorithm need not take every input
  }
  return std::nullopt;
}

Climb climb(const OnMachine& algorithm, const MachineOptions& machine, const Goal& goal,
            std::uint64_t seed, ClimbBudget budget, std::optional<CostSample> first) {
  MachineOptions recording = machine;
  recording.inputs = {seed};
  Climber climber(algorithm, machine, goal, budget,
                  first ? *std::move(first) : sample_cost(algorithm, recording));
  climber.run();
  return std::move(climber.result);
}

}  // namespace detail

Goal goal_of(const Measure& measure) {
  return {[measure](const CostSample& run) {
    return detail::is_note(measure, run) ? run.notes.at(measure.weights.begin()->first)
                                         : detail::nearest_double(measure.of(run.ledger));
  }};
}

Climb one_climb(const OnMachine& algorithm, const WorstOptions& options, const Goal& goal,
                std::uint64_t seed, double seconds) {
  return detail::climb(algorithm, options.machine, goal, seed,
                       detail::budget_of_climb(options, seconds));
}

}  // namespace bss
