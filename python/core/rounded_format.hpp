// Binary floating point: MPFR's at any precision, or a format of IEEE 754.
#pragma once

#include <cstdint>
#include <optional>

#include "python/core/format.hpp"

namespace smale17::python {

struct Rounded {
  std::string name;
  long bits;
  /// IEEE's emax: numbers are below 2^(emax + 1), and subnormal below 2^(1 − emax). With 0 the
  /// range is MPFR's, and an underflow is an error too.
  long emax;
  bss::Rounding rounding;
  /// Of stochastic rounding. With none, the thread's generator goes on as it is.
  std::optional<std::uint64_t> seed;
};

std::unique_ptr<Format> rounded_format(const Rounded& description);

}  // namespace smale17::python
