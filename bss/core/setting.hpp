// Objects that hold for one block of code.
#pragma once

#include <utility>

namespace bss::detail {

/// A class with this base is neither copied nor moved.
struct Pinned {
  Pinned() = default;
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;
};

/// While it lives, the variable has that value.
template <class T>
class Setting : Pinned {
 public:
  Setting(T& variable, T value) : variable_(variable), outer_(std::exchange(variable, value)) {}
  ~Setting() { variable_ = outer_; }
  const T& outer() const { return outer_; }

 private:
  T& variable_;
  T outer_;
};

}  // namespace bss::detail
