// Which numbers lie in static variables, or in the vectors and maps that those are.
#pragma once

#include <cstdint>
#include <map>

namespace bss::detail {

/// It knows containers by their layout, and follows no other pointer: a stale one would make a
/// result pass for a constant. On a system other than Linux it knows only the variables themselves.
class StaticMemory {
 public:
  /// The heap is looked at once, when the first address in it is asked for.
  bool holds(std::uintptr_t number, std::size_t size);

 private:
  bool has_looked_ = false;
  std::map<std::uintptr_t, std::uintptr_t> stretches_;  ///< The end of each, by its start.
};

}  // namespace bss::detail
