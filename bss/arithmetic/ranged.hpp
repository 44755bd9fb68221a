// Numbers that stand for all values of the inputs at once. A run on them is one path of the
// algorithm's computation tree. docs/internals/worst-case.md tells why no path is lost.
#pragma once

#include <functional>
#include <random>
#include <set>

#include "bss/arithmetic/ranged/terms.hpp"
#include "bss/core/place.hpp"

namespace bss {

/// While it lives, this thread's branches are known not to raise the count, as a choice of pivot
/// does not. The proof that a count is fixed then takes only one side of each.
struct SteadyCost : detail::Setting<bool> {
  SteadyCost();
};

namespace detail {

struct RangedNumber {
  TermId term = kZeroTerm;
  /// Its value on one input. A run that has been given up follows these to its end.
  double example = 0;
};

/// A place where the tree forks, and the way that a run takes there.
struct Fork {
  long ways, taken;
  std::uint64_t digest;  ///< Of its question, which every run must ask again.
  Place place;
  std::string question;
};

/// While it lives, this thread's RangedNumbers are its terms.
class TreePath : Setting<TreePath*> {
 public:
  struct Rules {
    /// Exceptions may be thrown at the algorithm: EndOfRun, and each Fault that some input has.
    bool unwinds = false;
    /// Only what has a positive probability matters, and SteadyCost is trusted.
    bool for_a_mean = false;
    std::mt19937_64* coin = nullptr;  ///< If set, it chooses the way at each new fork.
    std::function<void(TreePath&)> after_fork{};
    /// The path is that of a run in the thread's formats too. Faults are then no forks.
    bool rounds = false;
  };

  /// The run takes the forks as they are given, and adds those that it meets beyond them.
  TreePath(std::vector<Fork>& forks, Rules rules);
  /// Throws Fault if this thread has none.
  static TreePath& current();

  RangedNumber input(Interval range, double example);
  /// Where it rounds, both runs take a rounded input. That is a draw, or a number that `is_new`.
  RangedNumber as_input(RangedNumber x, bool is_new);
  /// Where it rounds, x in the thread's format.
  RangedNumber rounded(RangedNumber x);
  long integer(long low, long high, long example);
  RangedNumber execute(Instruction instruction, RangedNumber a, RangedNumber b);
  bool less(RangedNumber a, RangedNumber b);
  /// The rest of the run means nothing.
  void give_up();

  PathTerms terms;
  std::size_t depth = 0;  ///< The forks that it has passed.
  bool is_given_up = false;
  bool has_strayed = false;            ///< It has asked another question than the run before.
  bool has_compared = false;           ///< It has compared inputs, outside SteadyCost.
  bool may_fault = false;              ///< Some inputs have a Fault that it has not followed.
  bool has_used_draw = false;          ///< It has computed with one that was not loaded.
  std::size_t forks_before_input = 0;  ///< Those that it had passed when it loaded the last.

 private:
  long choose(long ways, std::uint64_t digest, const std::function<std::string()>& question);
  void forked();
  std::optional<bool> known_less(TermId a, TermId b) const;
  bool fork_on_less(TermId a, TermId b);
  bool fork_on_fault(TermId term, bool is_divisor);

  std::vector<Fork>& forks_;
  Rules rules_;
  /// The divisors, and the results of oracles, that have no fault on this path.
  std::set<std::pair<TermId, bool>> harmless_;
  /// A choice under SteadyCost may have put any number in any place.
  bool is_blind_ = false;
  long comparisons_left_;
};

struct Ranged : ByInstruction<Ranged, RangedNumber> {
  static RangedNumber load(const Given& given);
  static RangedNumber execute(Instruction instruction, RangedNumber a, RangedNumber b,
                              RangedNumber c);
  static bool less(RangedNumber a, RangedNumber b) { return TreePath::current().less(a, b); }
  static double to_double(RangedNumber x) { return x.example; }
};

}  // namespace detail
}  // namespace bss
