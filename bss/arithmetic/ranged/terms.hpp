// What one path of a computation tree has computed, and what its branches say of that.
#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "bss/arithmetic/ranged/drift.hpp"

namespace bss::detail {

using TermId = std::uint32_t;
/// Nothing is known of the first, not even that it equals itself.
inline constexpr TermId kUnknownTerm = 0, kZeroTerm = 1;

/// lower ≤ upper, or lower < upper, on a path that has passed so many forks.
struct Fact {
  TermId lower, upper;
  bool is_strict;
  std::size_t forks;
};

/// Whether some input makes all facts true. With neither part, that is open.
struct Feasibility {
  /// No input takes the first so many forks as this path does.
  std::optional<std::size_t> refuted_forks{};
  std::optional<std::vector<double>> witness{};  ///< A value for each input.
};

/// Expressions in the inputs. The same operation on the same terms gives the same term.
class PathTerms {
 public:
  PathTerms();
  /// A draw that is yet to be loaded, and is no input until then.
  TermId draw(Interval range) {
    return added({.range = range, .is_constant = false, .is_draw = true});
  }
  TermId input(Interval range);
  TermId constant(const Given& given);
  /// Throws Fault for a division by the constant zero.
  TermId result(Instruction instruction, TermId a, TermId b, bool& may_fault);
  /// A term that is x in the exact run, and x on that grid in the rounded one.
  TermId rounded(TermId x, const Grid& grid);
  /// One that is x on that grid in both runs. That of a draw is an input.
  TermId loaded(TermId x, const Grid& grid);

  bool is_draw(TermId x) const { return terms_[x].is_draw; }
  Interval range_of(TermId x) const { return terms_[x].range; }
  bool is_constant(TermId x) const { return terms_[x].is_constant; }
  std::string text_of(TermId x, int depth = 2) const;

  void assume(Fact fact);
  /// By the ranges, and by the order that the facts give. Nothing if they do not tell.
  std::optional<bool> is_less(TermId a, TermId b) const;
  /// Splits the box of the inputs until each part fails some fact. `effort` falls by one for each
  /// term that is evaluated, and the work ends at zero.
  Feasibility settle(long& effort) const;

  std::size_t size() const { return terms_.size(); }
  const std::vector<TermId>& inputs() const { return inputs_; }
  const std::vector<Fact>& facts() const { return facts_; }
  void note(TermId x) { terms_[x].is_for_notes = true; }
  /// Finds the terms that serve only notes. They have no drift, and no Fault of theirs counts.
  void end_with(const std::vector<TermId>& results);
  /// Of each term, where the inputs are in that box. False if some operation may have a Fault.
  bool find_drifts(const std::vector<Interval>& box, std::vector<Drift>& drifts) const;

 private:
  struct Term {
    Interval range;
    bool is_constant;
    std::optional<Instruction> instruction{};
    TermId a = 0, b = 0;
    const mpq_class* rational = nullptr;
    bool may_fault = false;
    bool is_draw = false;
    std::optional<Grid> grid{};  ///< In the rounded run it is known to lie on this one.
    bool is_for_notes = false;
  };
  /// The terms that the facts put on one side of some term, each with whether it is strictly so.
  using Side = std::map<TermId, bool>;

  TermId added(const Term& term);
  static std::uint64_t key_of(Instruction instruction, TermId a, std::size_t b);
  bool lies_on(TermId x, const Grid& grid) const;
  TermId rational(const mpq_class& q);
  static Interval range_from(const Term& term, Interval a, Interval b, bool& may_fault);
  Side side_of(TermId x, bool above) const;
  /// Nothing if a ≤ b is not known, and otherwise whether a < b is.
  std::optional<bool> order_of(TermId a, TermId b) const;
  void take_differences_apart(TermId& a, TermId& b) const;

  std::vector<Term> terms_;
  std::vector<TermId> inputs_;
  std::unordered_map<std::uint64_t, TermId> results_;
  std::map<mpq_class, TermId> rationals_;
  std::vector<Grid> grids_;
  std::vector<Fact> facts_;
  std::multimap<TermId, std::size_t> facts_of_;
};

}  // namespace bss::detail
