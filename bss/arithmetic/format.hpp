// Binary floating-point formats, and the ways to round to one.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace bss {

/// `stochastic` rounds up with probability equal to the fraction of an ulp that is cut off.
enum class Rounding { nearest, toward_zero, up, down, stochastic };

/// No register is longer. GMP would end the process where it runs out of memory.
inline constexpr long kLongestRegister = 1L << 24;

struct FloatFormat {
  /// With no `emax` the range is MPFR's, about 2^±2³⁰, and an underflow is a fault too. Otherwise
  /// it is IEEE's kind: numbers are below 2^(emax + 1), and subnormal below 2^(1 − emax).
  constexpr FloatFormat(long bits, long emax = 0) : bits(bits), emax(emax) {}
  bool operator==(const FloatFormat&) const = default;

  long bits, emax;
};

inline constexpr FloatFormat float16{11, 15}, bfloat16{8, 127}, float32{24, 127}, float64{53, 1023};

/// Such as "200 bits" or "float16".
std::string name(FloatFormat format);
/// One of the four above.
std::optional<FloatFormat> format_named(std::string_view name);

}  // namespace bss
