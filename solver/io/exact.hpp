// Exact numbers, under limits that bound the time and the memory of reading.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "bss/core/decimal.hpp"
#include "solver/algebra/system.hpp"

namespace smale17::detail {

inline constexpr long kMaxExponent = 100000;  ///< Of ten in a number, and of a constant's power.
inline constexpr std::size_t kMaxDigits = 300000;  ///< In a numerator or a denominator.

/// A limit was passed. Whoever knows the place in the input adds it.
class LimitError : public InputError {
 public:
  using InputError::InputError;
};

inline bool is_zero(const ExactComplex& z) { return z.re.is_zero() && z.im.is_zero(); }

/// Arithmetic that charges for each operation before doing it, and throws LimitError when the
/// allowance of one input is spent. Charges depend on sizes alone, so every machine refuses the
/// same inputs.
class Meter {
 public:
  /// Charges `work`, in units of about a nanosecond.
  void spend(std::size_t work) {
    work_ += work;
    if (work_ > kMaxWork) {
      throw LimitError(
          "the work of expanding the input is past the limit; give it expanded, with like terms "
          "collected");
    }
  }

  /// Gives back the work of writing out one new term, for as many terms as a system may have.
  void refund_a_term() {
    constexpr std::size_t kMostForATerm = 20000;  // about a dozen powers
    if (++refunds_ <= kMaxTerms) work_ -= std::min(work_ - work_before_term_, kMostForATerm);
    work_before_term_ = work_;
  }

  /// Tells that `z` starts, or ceases, to take up memory.
  void hold(const ExactComplex& z) {
    spend(2 * static_cast<std::size_t>(limbs(z.re) + limbs(z.im)));
    grow(limbs(z.re) + limbs(z.im));
  }

  void release(const ExactComplex& z) { grow(-limbs(z.re) - limbs(z.im)); }

  /// The value of `text`, for which is_decimal holds.
  Rational decimal(std::string_view text) {
    if (text.size() > kMaxDigits + 10) too_many_digits();
    const std::string_view mantissa = text.substr(0, text.find_first_of("eE"));
    const long exponent = mantissa == text ? 0 : decimal_exponent(text.substr(mantissa.size() + 1));
    const std::size_t size = 1 + std::max<std::size_t>(mantissa.size(), std::labs(exponent)) / 19;
    spend(200 + 4 * product_cost(size, size));
    Rational value;
    try {
      mpq_class parsed = bss::detail::parse_decimal(fmt::format("{}e{}", mantissa, exponent));
      mpq_swap(value.backend().data(), parsed.get_mpq_t());
    } catch (const std::invalid_argument&) {  // its form and its exponent are known to be good
      too_many_digits();
    }
    check_digits(value);
    grow(limbs(value));
    return value;
  }

  void add(ExactComplex& sum, ExactComplex term) {
    add(sum.re, std::move(term.re));
    add(sum.im, std::move(term.im));
  }

  void add_product(ExactComplex& sum, const ExactComplex& a, const ExactComplex& b) {
    add_product(sum.re, a.re, b.re, false);
    add_product(sum.re, a.im, b.im, true);
    add_product(sum.im, a.re, b.im, false);
    add_product(sum.im, a.im, b.re, false);
  }

  ExactComplex product(const ExactComplex& a, const ExactComplex& b) {
    spend(150);
    ExactComplex result;
    add_product(result, a, b);
    return result;
  }

  ExactComplex power(const ExactComplex& z, long exponent) {
    if (exponent == 0) return {1, 0};
    const ExactComplex half = power(z, exponent / 2);
    const ExactComplex even = product(half, half);
    return exponent % 2 == 0 ? even : product(even, z);
  }

  /// 1/z for z ≠ 0.
  ExactComplex inverse(const ExactComplex& z) {
    if (z.im.is_zero()) {
      ExactComplex result;
      mpq_inv(result.re.backend().data(), z.re.backend().data());
      return result;
    }
    const ExactComplex conjugate{z.re, -z.im};
    return product(conjugate, inverse(product(z, conjugate)));
  }

  /// Raises `multiple` to the least common multiple of itself and the denominators of `z`.
  void include_denominators(Integer& multiple, const ExactComplex& z) {
    for (const Rational* part : {&z.re, &z.im}) {
      if (is_whole(*part)) continue;
      mpz_ptr m = multiple.backend().data();
      spend(gcd_cost(m, bottom(*part)));
      mpz_lcm(m, m, bottom(*part));
      check_digits(m);
    }
  }

 private:
  static constexpr std::size_t kMaxWork = 800'000'000;
  static constexpr std::int64_t kMaxMegabytes = 128;
  static constexpr std::size_t kMaxBits = kMaxDigits * 33220 / 10000;  // log₂ 10 < 3.3220

  static mpz_srcptr top(const Rational& q) { return mpq_numref(q.backend().data()); }
  static mpz_srcptr bottom(const Rational& q) { return mpq_denref(q.backend().data()); }
  static bool is_whole(const Rational& q) { return mpz_cmp_ui(bottom(q), 1) == 0; }

  static std::int64_t limbs(const Rational& q) {
    return static_cast<std::int64_t>(mpz_size(top(q)) + mpz_size(bottom(q)) - 1);
  }

  // GMP's costs on operands of a and b limbs, fitted from one limb up to the limit on digits.
  static std::size_t root(std::size_t n) { return static_cast<std::size_t>(std::sqrt(n)); }
  static std::size_t product_cost(std::size_t a, std::size_t b) {
    return 20 + 2 * std::max(a, b) * root(std::min(a, b));
  }
  static std::size_t gcd_cost(mpz_srcptr a, mpz_srcptr b) {
    const std::size_t least = std::min(mpz_size(a), mpz_size(b));
    return 3 * product_cost(mpz_size(a), mpz_size(b)) + (least - 1) * (200 + 60 * root(least));
  }

  [[noreturn]] static void too_many_digits() {
    throw LimitError(fmt::format("a number here has more digits than the limit {}", kMaxDigits));
  }
  static void check_digits(mpz_srcptr z) {
    if (mpz_sizeinbase(z, 2) > kMaxBits) too_many_digits();
  }
  static void check_digits(const Rational& q) {
    check_digits(top(q));
    check_digits(bottom(q));
  }

  static long decimal_exponent(std::string_view text) {
    long size = 0;
    const char* end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data() + text.find_first_not_of("+-"), end, size);
    if (parsed.ec == std::errc() && size <= kMaxExponent) return text[0] == '-' ? -size : size;
    throw LimitError(fmt::format("the decimal exponent is past the limit {}", kMaxExponent));
  }

  void add(Rational& sum, Rational term) {
    if (term.is_zero()) return;
    if (sum.is_zero()) return sum.swap(term);
    const std::int64_t before = limbs(sum) + limbs(term);
    spend(2 * gcd_cost(bottom(sum), bottom(term)) +
          2 * product_cost(static_cast<std::size_t>(before),
                           std::max(mpz_size(bottom(sum)), mpz_size(bottom(term)))));
    sum += term;
    check_digits(sum);
    grow(limbs(sum) - before);
  }

  void add_product(Rational& sum, const Rational& a, const Rational& b, bool negate) {
    if (a.is_zero() || b.is_zero()) return;
    spend(product_cost(static_cast<std::size_t>(limbs(a)), static_cast<std::size_t>(limbs(b))));
    if (is_whole(sum) && is_whole(a) && is_whole(b)) {
      const std::int64_t before = limbs(sum);
      (negate ? mpz_submul : mpz_addmul)(mpq_numref(sum.backend().data()), top(a), top(b));
      check_digits(top(sum));
      return grow(limbs(sum) - before);
    }
    spend(200 + gcd_cost(top(a), bottom(b)) + gcd_cost(top(b), bottom(a)));
    Rational term = a * b;
    if (negate) term.backend().negate();
    check_digits(term);
    grow(limbs(term));
    add(sum, std::move(term));
  }

  void grow(std::int64_t limbs) {
    limbs_ += limbs;
    if (limbs_ * static_cast<std::int64_t>(sizeof(mp_limb_t)) > kMaxMegabytes << 20) {
      throw LimitError(
          fmt::format("the coefficients fill more than the limit of {} MB", kMaxMegabytes));
    }
  }

  std::size_t work_ = 0, work_before_term_ = 0, refunds_ = 0;
  std::int64_t limbs_ = 0;
};

}  // namespace smale17::detail
