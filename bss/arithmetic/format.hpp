// Binary floating-point formats, and the ways to round to one.
#pragma once

#include <array>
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
  constexpr FloatFormat(long bits = 127, long emax = 0, bool has_top_binade = false)
      : bits(bits), emax(emax), has_top_binade(has_top_binade) {}
  bool operator==(const FloatFormat&) const = default;

  long bits, emax;
  /// Whether the exponent that IEEE keeps for infinities holds numbers too, all but its last.
  bool has_top_binade;
};

inline constexpr FloatFormat float8_e4m3fn{4, 7, true}, float8_e5m2{3, 15}, float16{11, 15},
    bfloat16{8, 127}, tf32{11, 127}, float32{24, 127}, float64{53, 1023};

// clang-format off
inline constexpr std::array<std::pair<std::string_view, FloatFormat>, 7> kNamedFormats{{
    {"float8_e4m3fn", float8_e4m3fn}, {"float8_e5m2", float8_e5m2}, {"float16", float16},
    {"bfloat16", bfloat16}, {"tf32", tf32}, {"float32", float32}, {"float64", float64}}};
// clang-format on

/// Such as "200 bits" or "float16".
std::string name(FloatFormat format);

}  // namespace bss
