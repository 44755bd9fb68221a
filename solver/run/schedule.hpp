// The Q of DBP's rounds.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/algebra/shape.hpp"

namespace smale17 {

struct Schedule {
  enum class Kind {
    paper,   ///< Q = N^(2^k) in round k.
    widest,  ///< One round, with the largest Q that leaves the noise enough of the machine's bits.
    listed
  };
  Kind kind = Kind::paper;
  std::vector<long> log2_Q;  ///< Of each round, if listed.

  bool operator==(const Schedule&) const = default;
};

/// "paper", "widest" or a list such as "24,32".
std::string name(const Schedule& schedule);
/// Reads the same. Throws InputError.
Schedule parse_schedule(std::string_view text);

namespace detail {

/// The bits that `widest` leaves to the noise: the least, and on a machine of `bits` bits.
long least_noise_bits(const Shape& shape);
long noise_bits(const Shape& shape, long bits);

/// log₂ Q in round `number` (from 1) of a schedule other than the paper's, on a machine of `bits`
/// bits. Nothing past its last round.
std::optional<long> log2_Q(const Schedule& schedule, std::size_t number, const Shape& shape,
                           long bits);

}  // namespace detail
}  // namespace smale17
