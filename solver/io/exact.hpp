// Exact numbers, under limits that bound the time and the memory of reading.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "solver/algebra/system.hpp"

namespace smale17::detail {

inline constexpr long kMaxExponent = 100000;  ///< Of ten in a number, and of a constant's power.
inline constexpr std::size_t kMaxDigits = 300000;  ///< In a numerator or a denominator.

/// A limit was passed. Whoever knows the place in the input adds it.
class LimitError : public InputError {
 public:
  using InputError::InputError;
};

/// The length of the unsigned decimal number at the start of `text`, or 0 if there is none.
std::size_t number_length(std::string_view text);

/// True for a decimal number with an optional sign, and nothing else.
bool is_decimal(std::string_view text);

inline bool is_zero(const ExactComplex& z) { return z.re.is_zero() && z.im.is_zero(); }

/// Arithmetic that charges for each operation before doing it, and throws LimitError when the
/// allowance of one input is spent. Charges depend on sizes alone, so every machine refuses the
/// same inputs.
class Meter {
 public:
  /// Charges `work`, in units of about a nanosecond.
  void spend(std::size_t work);
  /// Gives back the work of writing out one new term, for as many terms as a system may have.
  void refund_a_term();
  /// Tells that `z` starts, or ceases, to take up memory.
  void hold(const ExactComplex& z);
  void release(const ExactComplex& z);

  /// The value of `text`, for which is_decimal holds.
  Rational decimal(std::string_view text);
  void add(ExactComplex& sum, ExactComplex term);
  void add_product(ExactComplex& sum, const ExactComplex& a, const ExactComplex& b);
  ExactComplex product(const ExactComplex& a, const ExactComplex& b);
  ExactComplex power(const ExactComplex& z, long exponent);
  /// 1/z for z ≠ 0.
  ExactComplex inverse(const ExactComplex& z);
  /// Raises `multiple` to the least common multiple of itself and the denominators of `z`.
  void include_denominators(Integer& multiple, const ExactComplex& z);

 private:
  void add(Rational& sum, Rational term);
  void add_product(Rational& sum, const Rational& a, const Rational& b, bool negate);
  void grow(std::int64_t limbs);

  std::size_t work_ = 0, work_before_term_ = 0, refunds_ = 0;
  std::int64_t limbs_ = 0;
};

}  // namespace smale17::detail
