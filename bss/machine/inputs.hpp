// The inputs of a run are its draws, and each has a range.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace bss {

struct Draw {
  enum class Law : std::uint8_t {
    uniform,  ///< From `low` on, and below `high`.
    normal,   ///< Any real number. A search keeps between `low` and `high`.
    integer,  ///< From `low` to `high`, with both.
  };
  /// A search keeps a normal draw within so many standard deviations.
  static constexpr double kDeviations = 4;

  /// The largest value of the range.
  double top() const { return law == Law::uniform ? std::nextafter(high, low) : high; }
  /// Puts the value at that share of the way through the range.
  void place_at(double share) {
    const double x = law == Law::integer ? std::floor(low + share * (high - low + 1))
                                         : low * (1 - share) + high * share;
    value = std::fmax(low, std::fmin(x, top()));
  }
  double share() const {
    return law == Law::integer ? (value - low + 0.5) / (high - low + 1)
                               : (value - low) / (high - low);
  }

  Law law;
  double low, high, value;
};

/// A machine with these makes one run again. Any further draws follow the seed.
struct Inputs {
  std::uint64_t seed = 1;
  std::vector<Draw> draws{};
};

}  // namespace bss
