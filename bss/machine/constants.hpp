// How a constant gets from one machine to another: it keeps the way in which it was made, and each
// machine makes it again, for free.
//
// That must not happen to a result, which would silently lose its rounding errors. So a number that
// a machine has computed may go to another only from a static variable.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>

namespace bss::detail {

struct Held;

/// A machine keeps no more, since most of its numbers will never be static.
inline constexpr long kRecipesInAMachine = 10'000;
/// A recipe is followed by recursion.
inline constexpr int kTallestRecipe = 500;

struct Recipe {
  Recipe(std::function<Held()> make, int height, std::uint64_t machine);

  std::function<Held()> make;
  int height;
  std::uint64_t machine;  ///< The serial number of the one that it was written on, or 0.
  mutable std::atomic<bool> portable;
};

class RecipePointer {
 public:
  RecipePointer() = default;
  explicit RecipePointer(std::shared_ptr<const Recipe> recipe) : recipe_(std::move(recipe)) {}
  // A copy does not know where it came from, so the original is looked at now.
  RecipePointer(const RecipePointer& other) : recipe_(other.recipe_) {
    if (recipe_) other.is_portable();
  }
  RecipePointer& operator=(const RecipePointer& other) { return *this = RecipePointer(other); }
  RecipePointer(RecipePointer&&) noexcept = default;
  RecipePointer& operator=(RecipePointer&&) noexcept = default;
  ~RecipePointer() = default;

  const std::shared_ptr<const Recipe>& get() const { return recipe_; }
  /// Whether the running machine may follow it, though another wrote it.
  bool is_portable() const;

 private:
  std::shared_ptr<const Recipe> recipe_;
};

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
