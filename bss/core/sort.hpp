// Merge sort: at most N ⌈log₂ N⌉ comparisons. std::sort's count would depend on the C++ library.
#pragma once

#include <algorithm>

#include "bss/core/real.hpp"

namespace bss {

/// Ascending and stable.
template <Scalar A>
void sort(std::vector<Real<A>>& values) {
  const std::size_t size = values.size();
  std::vector<Real<A>> merged(size);
  for (std::size_t run = 1; run < size; run *= 2) {
    for (std::size_t begin = 0; begin < size; begin += 2 * run) {
      const std::size_t middle = std::min(begin + run, size);
      const std::size_t end = std::min(middle + run, size);
      std::size_t left = begin;
      std::size_t right = middle;
      for (std::size_t k = begin; k < end; ++k) {
        const bool take_right =
            left == middle || (right < end && static_cast<bool>(values[right] < values[left]));
        merged[k] = std::move(values[take_right ? right++ : left++]);
      }
    }
    values.swap(merged);
  }
}

}  // namespace bss
