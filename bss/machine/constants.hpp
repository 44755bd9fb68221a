// How a constant gets from one machine to another: it keeps the way in which it was made, and each
// machine makes it again, for free.
//
// That must not happen to a result, which would silently lose its rounding errors. So a number that
// a machine has computed may go to another only from a static variable, or a vector or map that is
// one. Nor may it have been shaped by a branch, which another machine might take otherwise.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "bss/machine/held.hpp"

namespace bss::detail {

/// A machine keeps no more, since most of its numbers will never be static.
inline constexpr long kRecipesInAMachine = 10'000;

/// A comparison of two constants, or the reading of one.
struct ConstantBranch {
  Place place;
  int height;
  /// Whether it comes out the same on the running machine.
  std::function<bool()> repeats;
};

/// Which numbers lie in static variables, or in the vectors and maps that those are. It knows
/// containers by their layout, and follows no other pointer: a stale one would make a
/// result pass for a constant. On a system other than Linux it knows only the variables themselves.
class StaticMemory {
 public:
  /// The heap is looked at once, when the first address in it is asked for.
  bool holds(std::uintptr_t number, std::size_t size);

 private:
  bool has_looked_ = false;
  std::map<std::uintptr_t, std::uintptr_t> stretches_;  ///< The end of each, by its start.
};

/// A machine's share in all this.
struct Constants {
  long recipes_left = kRecipesInAMachine;
  std::map<std::shared_ptr<const Recipe>, Held> remade;
  StaticMemory static_memory;
  std::size_t branches = 0;
  std::set<Place> branched_at;
  /// The branches that may have chosen the next number to be loaded.
  std::vector<ConstantBranch> latest_branches;
};

// Each of these is about the running machine.
/// Gives x, which has just been loaded, a recipe if it needs one and the machine keeps more.
void write_recipe(Held& x, const std::function<Held()>& load);
void write_recipe(Held& x, Instruction instruction, const Held& a, const Held& b, const Held& c);
void note_comparison(const Held& a, const Held& b, bool below);
void note_reading(const Held& x);
/// Whether x may be made again.
bool is_portable(const Held& x);
/// x, which is this machine's or is made again. Throws MachineError if it is neither.
Held adopted(const Held& x);

/// How many static variables were found to hold what a machine had computed.
std::uint64_t statics_found();

/// Calls study(). A static variable inside an algorithm makes its first run unlike the others, so
/// if one was met, the study is made again.
template <class Study>
auto with_statics_made(const Study& study) {
  for (std::uint64_t before = statics_found();; before = statics_found()) {
    try {
      auto result = study();
      if (statics_found() == before) return result;
    } catch (const std::exception&) {
      if (statics_found() == before) throw;
    }
  }
}

}  // namespace bss::detail
