#include "bss/instruments/worst/search.hpp"

#include <bit>

#include "bss/arithmetic/exact/prover.hpp"

namespace bss {
namespace detail {
namespace {

constexpr std::size_t kDefaultRuns = 40'000;
constexpr double kDefaultOperations = 1e7;
/// Only so many of a run's comparisons are aimed at.
constexpr std::size_t kMostGaps = 2000;
/// If draws come again so many times for each run, few are left to try.
constexpr std::size_t kRepeatsOfRun = 50;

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
    // Where no draw has a range, only the seed can be changed.
    while (best_.draws.empty() && result.best.evidence.drew && !is_spent()) visit({});
    if (best_.draws.empty()) return;
    const Point first = visit(best_.draws);
    try_patterns(first.draws);
    try_other_sides(first);
    // A short trial tells whether to keep to the ends and the middles of the ranges.
    constexpr std::size_t kRunsOfTrial = 600;
    const double anywhere = climb_from(first, false, kRunsOfTrial);
    const bool at_ends =
        climb_from(visit(redrawn(first.draws, true)), true, kRunsOfTrial) > anywhere;
    for (Point start = best_; !is_spent(); start = visit(redrawn(first.draws, at_ends))) {
      climb_from(start, at_ends, budget_.runs);
    }
  }

  Climb result;

 private:
  bool is_spent() const {
    return result.runs >= budget_.runs || budget_.operations <= 0 || best_.score > goal_.enough ||
           deadline_.seconds_left() <= 0 || repeats_ > kRepeatsOfRun * result.runs;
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

  /// The same with no run, if these draws have had one.
  Point revisit(std::vector<Draw> draws) {
    std::uint64_t digest = 0;
    for (const Draw& x : draws) digest = mix(digest, std::bit_cast<std::uint64_t>(x.value));
    const auto [known, is_new] = scores_.try_emplace(digest);
    repeats_ += is_new ? 0 : 1;
    Point point = is_new ? visit(std::move(draws)) : Point{std::move(draws), known->second};
    known->second = point.score;
    return point;
  }

  std::vector<Draw> redrawn(std::vector<Draw> draws, bool at_ends) {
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
        const auto count = static_cast<double>(draws.size());
        draws[k].place_at(pattern((static_cast<double>(k) + 0.5) / count, k));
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

  void change_one(std::vector<Draw>& draws, bool at_ends) {
    Draw &x = draws[below(draws.size())], &other = draws[below(draws.size())];
    if (at_ends) return move_to_end(x);
    const double own = x.share(), others = other.share();
    const double nudge = std::exp2(-20 * unit() * unit()) * (unit() - 0.5);
    // clang-format off
    switch (below(6)) {
      case 0: return x.place_at(unit());
      case 1: return x.place_at(own + nudge);
      case 2: return x.place_at(others + nudge / 256);
      case 3: return x.place_at(others), other.place_at(own);
      case 4: return x.place_at(below(2) == 0 ? others : 1 - others);
      default: return move_to_end(x);
    }
    // clang-format on
  }

  /// It gives the highest score that it meets, and ends when it has long met no higher one. Among
  /// the ends of the ranges the scores have wide gaps, so there it takes steps down too.
  double climb_from(Point point, bool at_ends, std::size_t most_runs) {
    const double step_down = at_ends ? 0.06 : 0;
    const std::size_t patience = 100 + 80 * point.draws.size(), last = result.runs + most_runs;
    double highest = point.score;
    for (std::size_t until = result.runs + patience;
         result.runs < std::min(until, last) && !is_spent() && !point.draws.empty();) {
      std::vector<Draw> draws = point.draws;
      for (bool more = true; more; more = below(2) == 0) change_one(draws, at_ends);
      Point next = revisit(std::move(draws));
      if (next.score > highest + std::abs(highest) / 1000) until = result.runs + patience;
      highest = std::max(highest, next.score);
      const double least = point.score + std::log(1 - unit()) * step_down * std::abs(point.score);
      if (!(next.score < least)) point = std::move(next);
    }
    return highest;
  }

  const OnMachine& algorithm_;
  const MachineOptions& machine_;
  const Goal& goal_;
  ClimbBudget budget_;
  Stopwatch deadline_;
  std::mt19937_64 rng_;
  Point best_;
  std::set<std::pair<std::size_t, bool>> sides_seen_;  ///< By the place of a comparison in its run.
  std::map<std::uint64_t, double> scores_;             ///< By a hash of the draws.
  std::size_t repeats_ = 0, next_axis_ = 0;
};

}  // namespace

bool is_note(const Measure& measure, const CostSample& run) {
  return measure.weights.size() == 1 && run.notes.contains(measure.weights.begin()->first);
}

ClimbBudget budget_of_climb(const WorstOptions& options, double seconds) {
  const std::size_t dearer = options.of.is_error() ? 8 : 1;
  const std::size_t runs = options.runs.value_or(kDefaultRuns / dearer);
  return {(runs - std::min(runs, kOpeningRuns)) / kClimbs,
          options.runs ? HUGE_VAL : kDefaultOperations / static_cast<double>(dearer * kClimbs),
          seconds};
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
