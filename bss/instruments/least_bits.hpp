// How many bits an algorithm needs.
#pragma once

#include <functional>
#include <map>
#include <optional>

namespace bss {

/// How many precisions above the result must succeed too.
enum class Confirmation {
  thorough,  ///< The next 64, and a ladder with 8 rungs to a doubling.
  quick,     ///< The next 8, and a ladder with 2 or 3 rungs to a doubling.
};

/// A precision that succeeds may do so by luck, so `bits` is where the failures end.
struct LeastBits {
  /// One bit fewer fails. Those of the Confirmation succeed, up to `checked_to`. Nothing if no
  /// such precision was found.
  std::optional<long> bits;
  long checked_to = 0;
  std::map<long, bool> tried;
};

/// Searches from 2 to `most` bits. The ladder ends at twice the result, or at `through` if that is
/// more: give the bits with which balls succeed, since those allow for any rounding.
LeastBits least_bits_where(const std::function<bool(long)>& succeeds, long through = 0,
                           long most = 1L << 16,
                           Confirmation confirmation = Confirmation::thorough);

}  // namespace bss
