// How many bits an algorithm needs.
#pragma once

#include <functional>
#include <map>
#include <optional>

namespace bss {

/// A precision that succeeds may do so by luck, so `bits` is where the failures end.
struct LeastBits {
  /// One bit fewer fails. The next 64 precisions succeed, and so does a ladder up to `checked_to`
  /// with 8 rungs to a doubling. Nothing if no such precision was found.
  std::optional<long> bits;
  long checked_to = 0;
  std::map<long, bool> tried;
};

/// Searches from 2 to `most` bits. The ladder ends at twice the result, or at `through` if that is
/// more: give the bits with which balls succeed, since those allow for any rounding.
LeastBits least_bits_where(const std::function<bool(long)>& succeeds, long through = 0,
                           long most = 1L << 16);

}  // namespace bss
