// A stray is a plain float that meets the machine without having been loaded, as in x * 0.1.
#pragma once

#include <cstdint>
#include <exception>
#include <map>

#include "bss/core/literal.hpp"

namespace bss {

/// A strict machine has met a float whose digits would cap those of the result.
class StrayRefused : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

namespace detail {

/// What one machine makes of its strays.
struct Strays {
  /// The decimal that x stands for, until the next call. Null if x has the bits that it has.
  mpq_srcptr meaning_of(long double x);
  /// For a stray that is no short decimal, which is written as `text`.
  void take_or_refuse(const std::string& text);

  bool strict = false;
  /// How many were taken with their bits, though those may be the rounding of something else.
  std::uint64_t taken = 0;
  /// The first refusal of the machine. It ends an instrument's run even if the algorithm catches
  /// it.
  std::exception_ptr refusal;
  /// If set, it puts the stray's place, and perhaps its name, before its text.
  std::string (*introduce)(const std::string& text) = nullptr;

 private:
  std::map<long double, mpq_class> decimals_;
};

}  // namespace detail
}  // namespace bss
