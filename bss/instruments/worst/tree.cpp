#include "bss/instruments/worst/tree.hpp"

namespace bss::detail {
namespace {

constexpr std::size_t kMostLeaves = 60'000, kLeavesOfPicture = 48;
constexpr std::uint64_t kMostOperations = 10'000'000;
/// To show that a count is fixed should take no more runs than a mean does.
constexpr std::size_t kLeavesOfFixedCount = 150;
/// Evaluations of a term on a box, for all paths together.
constexpr long kEffort = 40'000'000;
/// A bound on an error keeps the terms of all paths, and looks at each pair of those.
constexpr std::size_t kMostKeptTerms = 1'000'000, kMostKeptPaths = 6000;
/// A path that is dearer than any run, and forks so often again, is taken to have no end.
constexpr std::size_t kMostForksPastRun = 200;

[[noreturn]] void no_bound(const std::string& reason, Place place = {}) {
  throw NotProved(reason, place);
}

/// The run again, with another seed for all but its draws.
CostSample repeated(const OnMachine& algorithm, MachineOptions machine, const CostSample& run,
                    std::uint64_t seed, bool counts_draws) {
  machine.inputs = {seed, run.draws};
  machine.rounding_seed = machine.rounding_seed.value_or(run.seed);
  return sample_cost(
      [&](Machine& running) {
        if (counts_draws) MachineAccess::count_draws(running);
        algorithm(running);
      },
      machine);
}

/// Throws NotProved unless the draws are all that the run depends on. It tells whether they go
/// straight into the machine, so that plain code has no work with them.
bool loads_its_draws(const OnMachine& algorithm, const MachineOptions& machine,
                     const CostSample& run) {
  const CostSample first = repeated(algorithm, machine, run, run.seed, false);
  const CostSample second = repeated(algorithm, machine, run, run.seed + 1, false);
  if (first.evidence.drew) no_bound("it draws random numbers whose range is not known");
  if (first.evidence.loads != second.evidence.loads || !same_ledger(first.ledger, second.ledger)) {
    no_bound("it does not repeat itself on the same draws, so it has other inputs too");
  }
  try {
    const CostSample counted = repeated(algorithm, machine, run, run.seed, true);
    if (counted.evidence.drew) no_bound("it draws random numbers whose range is not known");
    return same_ledger(first.ledger, counted.ledger);
  } catch (const NotProved&) {
    throw;
  } catch (const std::exception&) {
    no_bound(
        "code that is not counted uses a draw as a float. Load each draw as it is, or lift "
        "that code");
  }
}

/// Runs the algorithm once for each leaf, from left to right.
class TreeWalk {
 public:
  /// If it `rounds`, it walks the paths of that machine too.
  TreeWalk(const OnMachine& algorithm, const MachineOptions& machine, const CostSample& run,
           bool rounds = false)
      : algorithm_(algorithm),
        options_(rounds ? machine : MachineOptions{.strict = machine.strict}),
        rounds_(rounds) {
    options_.lines = true;
    options_.inputs = {run.seed, run.draws};
  }

  /// Unless the path is cut, `at_leaf` is told of its end, and of whether the algorithm raised.
  void follow(TreePath::Rules rules, const std::function<void(TreePath&, bool)>& at_leaf) {
    machine = MachineAccess::with(Registers::ranged, options_, rules.rounds = rounds_);
    MachineAccess::count_draws(*machine);
    TreePath path(forks, rules);
    kept_forks_.reset();
    charged_ = {};
    const bool has_raised = !ends_well(path);
    operations += ledger().total();
    may_fault = may_fault || path.may_fault;
    if (path.has_strayed || (!path.is_given_up && path.depth < forks.size())) {
      no_bound("it does not repeat itself on the same draws, so it has other inputs too");
    }
    if (machine->evidence().drew) no_bound("it draws random numbers whose range is not known");
    if (machine->evidence().steered) no_bound("it reads a value out, which may steer it unseen");
    if (path.has_used_draw) no_bound("a draw was not loaded as input by machine.real or array");
    if (rounds_ && MachineAccess::state(*machine).asked_format) {
      no_bound("its steps may depend on the machine's bits, as with an epsilon or math.fsum");
    }
    if (!path.is_given_up) at_leaf(path, has_raised);
  }

  /// No input takes the first so many forks as the present path does.
  void cut(std::size_t count) { kept_forks_ = count; }

  /// False if the path was the last.
  bool advance() {
    forks.resize(std::min(forks.size(), kept_forks_.value_or(forks.size())));
    while (!forks.empty() && ++forks.back().taken == forks.back().ways) forks.pop_back();
    return !forks.empty();
  }

  Ledger ledger() const { return machine->with_work_of_others(charged_); }

  std::vector<Fork> forks;
  std::shared_ptr<Machine> machine;
  std::uint64_t operations = 0;
  bool may_fault = false;

 private:
  bool ends_well(const TreePath& path) try {
    const Account account(charged_);
    MachineAccess::run(*machine, [&] { algorithm_(*machine); });
    return true;
  } catch (const EndOfRun&) {
    if (!path.is_given_up) no_bound("some path seems to have no end");
    return false;
  } catch (const std::exception& error) {
    // These need not arise on a real run, which would then go on.
    const bool is_of_proof = dynamic_cast<const MachineError*>(&error) != nullptr ||
                             dynamic_cast<const StrayRefused*>(&error) != nullptr ||
                             dynamic_cast<const NotProved*>(&error) != nullptr ||
                             dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    if (is_of_proof && !path.is_given_up) no_bound(std::string("a path ends in ") + error.what());
    return false;
  }

  const OnMachine& algorithm_;
  MachineOptions options_;
  bool rounds_;
  Ledger charged_;
  std::optional<std::size_t> kept_forks_;
};

class Bounding {
 public:
  Bounding(const OnMachine& algorithm, const MachineOptions& machine, const Measure& measure,
           const CostSample& run, const TreeBudget& budget)
      : walk_(algorithm, machine, run, measure.is_error()),
        of_error_(measure.is_error()),
        measure_(of_error_ ? Measure() : measure),
        budget_(budget),
        of_run_(measure_.of(run.ledger)),
        seed_(run.seed) {}

  void prove(TreeBound& tree) {
    const Setting results(path_of_results, &present_);
    need_small_tree();
    const TreePath::Rules rules{.unwinds = budget_.unwinds,
                                .after_fork = [&](TreePath& path) { after_fork(path); }};
    std::size_t paths = 0;
    do {
      if (++paths > kMostLeaves || walk_.operations > kMostOperations) too_large();
      if (budget_.deadline.seconds_left() <= 0) no_bound("the time ran out");
      present_.results.reset();
      walk_.follow(rules, [&](TreePath& path, bool /*has_raised*/) { at_leaf(path, tree); });
      if (endless_at_) {
        no_bound(
            "a loop could not be shown to end, for any splitting of the ranges that the "
            "budget allows",
            *endless_at_);
      }
    } while (walk_.advance());
    if (highest_ < of_run_) no_bound("a run costs more than any path, so it has other inputs too");
    tree.bound = of_error_
                     ? bound_of_error(paths_, *present_.error, budget_.enough, budget_.deadline)
                     : nearest_double(highest_);
    tree.may_fault = walk_.may_fault;
    if (tree.leaf_count > kLeavesOfPicture || of_error_) tree.leaves.clear();
  }

 private:
  [[noreturn]] static void too_large() { no_bound("the computation tree is too large to walk"); }

  /// The ways of a random path, multiplied, estimate the number of leaves (Knuth).
  void need_small_tree() {
    constexpr int kProbes = 8;
    constexpr double kHopeless = 100.0 * kMostLeaves;
    std::mt19937_64 coin(seed_);
    double leaves = HUGE_VAL;
    const auto count_ways = [&](TreePath& path) {
      if ((leaves *= static_cast<double>(walk_.forks.back().ways)) > kHopeless) path.give_up();
    };
    for (int k = 0; k < kProbes && leaves > kHopeless; ++k) {
      leaves = 1;
      walk_.follow({.unwinds = false, .coin = &coin, .after_fork = count_ways},
                   [](TreePath& /*path*/, bool /*has_raised*/) {});
      walk_.forks.clear();
    }
    if (leaves > kHopeless) too_large();
    walk_.may_fault = false;
  }

  Feasibility settled(const TreePath& path) {
    const long share = effort_ / 4;
    long left = share;
    Feasibility found = path.terms.settle(left);
    effort_ -= share - left;
    if (found.refuted_forks) walk_.cut(*found.refuted_forks);
    return found;
  }

  void after_fork(TreePath& path) {
    const mpq_class cost = measure_.of(walk_.machine->ledger());
    if (cost <= of_run_) forks_of_run_ = path.depth;
    if (cost > std::max(highest_, of_run_) && settled(path).refuted_forks) return path.give_up();
    if (path.depth > forks_of_run_ + kMostForksPastRun || path.depth > kMostLeaves) {
      endless_at_ = walk_.forks.back().place;
      path.give_up();
    }
  }

  void keep(TreePath& path) {
    kept_terms_ += path.terms.size();
    if (kept_terms_ > kMostKeptTerms || paths_.size() == kMostKeptPaths) too_large();
    if (!present_.error) no_bound("a function gives the error, and no proof follows that");
    std::vector<TermId> results;
    for (const Leaf& x : present_.results.value_or(std::vector<Leaf>()))
      results.insert(results.end(), x.terms.begin(), x.terms.end());
    path.terms.end_with(results);
    RoundedPath& kept = paths_.emplace_back(RoundedPath{
        std::move(path.terms), {}, path.forks_before_input, std::move(present_.results)});
    for (const Fork& x : walk_.forks) kept.ways.push_back(x.taken);
  }

  void at_leaf(TreePath& path, TreeBound& tree) {
    const mpq_class cost = measure_.of(walk_.ledger());
    if (cost > std::max(highest_, of_run_)) {
      const Feasibility found = settled(path);
      if (found.refuted_forks) return;
      if (found.witness && !of_error_) {
        tree.hint = {seed_, MachineAccess::draws(*walk_.machine)};
        auto value = found.witness->begin();
        for (Draw& x : tree.hint->draws) x.value = x.law == Draw::Law::integer ? x.value : *value++;
      }
    }
    highest_ = std::max(highest_, cost);
    if (of_error_) keep(path);
    if (++tree.leaf_count > kLeavesOfPicture) return;
    tree.leaves.push_back({{}, nearest_double(cost)});
    for (const Fork& x : walk_.forks) tree.leaves.back().path.emplace_back(x.question, x.taken);
  }

  TreeWalk walk_;
  bool of_error_;
  Measure measure_;  ///< For an error it is the count, which tells when a path is long.
  const TreeBudget& budget_;
  mpq_class of_run_, highest_ = -1;
  std::uint64_t seed_;
  long effort_ = kEffort;
  /// Those that the path passed while it cost no more than the run.
  std::size_t forks_of_run_ = 0;
  std::optional<Place> endless_at_;
  RoundedPath present_;
  std::vector<RoundedPath> paths_;
  std::size_t kept_terms_ = 0;
};

}  // namespace

TreeBound bound_of_tree(const OnMachine& algorithm, const MachineOptions& machine,
                        const Measure& measure, const CostSample& run, const TreeBudget& budget) {
  TreeBound tree;
  try {
    if (!loads_its_draws(algorithm, machine, run)) {
      no_bound(
          "code that is not counted looks at a draw, or computes with it. Load each draw as "
          "it is, or lift that code");
    }
    if (run.draws.empty() && !measure.is_error()) {
      tree.bound = nearest_double(measure.of(run.ledger));
    } else {
      Bounding(algorithm, machine, measure, run, budget).prove(tree);
    }
  } catch (const NotProved& error) {
    tree.doubt = error.what();
    tree.leaves.clear();
  }
  return tree;
}

bool is_proved_fixed(const OnMachine& algorithm, const MachineOptions& machine,
                     const CostSample& run, bool unwinds) try {
  if (machine.rounding == Rounding::stochastic && run.ledger.by_kind()[Kind::compare] > 0) {
    return false;
  }
  const bool loads = loads_its_draws(algorithm, machine, run);
  if (run.draws.empty()) return true;
  // Plain work on the draws, or coarse rounding, could turn a comparison, but can do no more.
  const bool may_compare = loads && Machine::idle(machine)->bits().value_or(53) >= 53;
  TreeWalk walk(algorithm, machine, run);
  std::optional<Ledger> common = loads ? std::optional(run.ledger) : std::nullopt;
  const auto is_integer = [](const Draw& x) { return x.law == Draw::Law::integer; };
  bool agrees = loads || std::none_of(run.draws.begin(), run.draws.end(), is_integer);
  bool has_ended = false;
  const auto after_fork = [&](TreePath& path) {
    agrees = agrees && path.depth <= kLeavesOfFixedCount &&
             walk.forks.back().ways <= static_cast<long>(kLeavesOfFixedCount);
    if (!agrees) path.give_up();
  };
  for (std::size_t paths = 0; paths < kLeavesOfFixedCount && agrees; ++paths) {
    walk.follow({unwinds, true, nullptr, after_fork}, [&](const TreePath& path, bool has_raised) {
      agrees = agrees && (may_compare || !path.has_compared);
      if (has_raised) return;
      if (!common) common = walk.ledger();
      agrees = agrees && same_ledger(*common, walk.ledger());
      has_ended = true;
    });
    if (!walk.advance()) return agrees && has_ended;
  }
  return false;
} catch (const std::exception&) {
  return false;
}

}  // namespace bss::detail
