// What a Number holds: a register of its machine, and for a constant the way to any other.
#pragma once

#include <atomic>
#include <functional>
#include <limits>

#include "bss/machine/cell.hpp"

namespace bss::detail {

struct Held;

/// How a constant was made. bss/machine/constants.hpp tells who may follow it.
struct Recipe {
  std::function<Held()> make;
  int height = 1;
  std::uint64_t machine = 0;        ///< The serial number of the one that it was written on, or 0.
  std::size_t branches_before = 0;  ///< That machine's branches on constants, until then.
  bool spans_branch = false;        ///< Whether one of those came between two of its steps.
  /// Whether it was written with no machine, or has been found in a static variable.
  mutable std::atomic<bool> is_static = false;
};

class RecipePointer {
 public:
  RecipePointer() = default;
  explicit RecipePointer(std::shared_ptr<const Recipe> recipe) : recipe_(std::move(recipe)) {}
  // The new one does not know where it came from, so the original is looked at now.
  RecipePointer(const RecipePointer& other) : recipe_(other.looked_at()) {}
  RecipePointer(RecipePointer&& other) noexcept { *this = std::move(other); }
  RecipePointer& operator=(const RecipePointer& other) { return *this = RecipePointer(other); }
  RecipePointer& operator=(RecipePointer&& other) noexcept {
    other.looked_at();
    recipe_ = std::move(other.recipe_);
    return *this;
  }
  ~RecipePointer() = default;

  const std::shared_ptr<const Recipe>& get() const { return recipe_; }
  /// Whether there is one, and it is that of a static variable.
  bool is_static() const;

 private:
  const std::shared_ptr<const Recipe>& looked_at() const {
    if (recipe_) [[unlikely]] {
      is_static();
    }
    return recipe_;
  }

  std::shared_ptr<const Recipe> recipe_;
};

inline constexpr double kNoLiteral = std::numeric_limits<double>::quiet_NaN();

struct Held {
  bool is_literal() const { return !std::isnan(literal); }
  bool is_constant() const { return is_literal() || recipe.get(); }

  Cell cell;
  std::uint64_t machine = 0;  ///< The serial number of the one that filled the cell, if any has.
  /// The plain number that was written for it, if that is no NaN.
  double literal = 0;
  RecipePointer recipe;
};
std::ostream& operator<<(std::ostream& out, const Held& x);

}  // namespace bss::detail
