#include "solver/io/exact.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "bss/core/decimal.hpp"
#include "solver/algebra/sparse_system.hpp"

namespace smale17::detail {
namespace {

constexpr std::size_t kMaxWork = 800'000'000;
constexpr std::int64_t kMaxMegabytes = 128;
constexpr std::size_t kMaxBits = kMaxDigits * 33220 / 10000;  // log₂ 10 < 3.3220

mpz_srcptr top(const Rational& q) { return mpq_numref(q.backend().data()); }
mpz_srcptr bottom(const Rational& q) { return mpq_denref(q.backend().data()); }
bool is_whole(const Rational& q) { return mpz_cmp_ui(bottom(q), 1) == 0; }

std::int64_t limbs(const Rational& q) {
  return static_cast<std::int64_t>(mpz_size(top(q)) + mpz_size(bottom(q)) - 1);
}

// GMP's costs on operands of a and b limbs, fitted from one limb up to the limit on digits.
std::size_t root(std::size_t n) { return static_cast<std::size_t>(std::sqrt(n)); }
std::size_t product_cost(std::size_t a, std::size_t b) {
  return 20 + 2 * std::max(a, b) * root(std::min(a, b));
}
std::size_t gcd_cost(mpz_srcptr a, mpz_srcptr b) {
  const std::size_t least = std::min(mpz_size(a), mpz_size(b));
  return 3 * product_cost(mpz_size(a), mpz_size(b)) + (least - 1) * (200 + 60 * root(least));
}

[[noreturn]] void too_many_digits() {
  throw LimitError(fmt::format("a number here has more digits than the limit {}", kMaxDigits));
}
void check_digits(mpz_srcptr z) {
  if (mpz_sizeinbase(z, 2) > kMaxBits) too_many_digits();
}
void check_digits(const Rational& q) {
  check_digits(top(q));
  check_digits(bottom(q));
}

std::size_t skip_digits(std::string_view text, std::size_t at) {
  while (at < text.size() && text[at] >= '0' && text[at] <= '9') ++at;
  return at;
}

/// Removes a sign from the front of `text`, and returns whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool minus = text.starts_with('-');
  if (minus || text.starts_with('+')) text.remove_prefix(1);
  return minus;
}

long decimal_exponent(std::string_view text) {
  const bool minus = take_sign(text);
  long value = 0;
  for (const char digit : text) {
    value = 10 * value + (digit - '0');
    if (value > kMaxExponent) {
      throw LimitError(fmt::format("the decimal exponent is past the limit {}", kMaxExponent));
    }
  }
  return minus ? -value : value;
}

}  // namespace

std::size_t number_length(std::string_view text) {
  std::size_t end = skip_digits(text, 0);
  if (text.substr(end).starts_with('.')) end = skip_digits(text, end + 1);
  if (end == 0 || text.substr(0, end) == ".") return 0;
  std::string_view rest = text.substr(end);
  if (!rest.starts_with('e') && !rest.starts_with('E')) return end;
  rest.remove_prefix(1);
  take_sign(rest);
  const std::size_t digits = skip_digits(rest, 0);
  return digits == 0 ? end : text.size() - rest.size() + digits;
}

bool is_decimal(std::string_view text) {
  take_sign(text);
  return !text.empty() && number_length(text) == text.size();
}

void Meter::spend(std::size_t work) {
  work_ += work;
  if (work_ > kMaxWork) {
    throw LimitError(
        "the work of expanding the input is past the limit; give it expanded, with like terms "
        "collected");
  }
}

void Meter::refund_a_term() {
  constexpr std::size_t kMostForATerm = 20000;  // about a dozen powers
  if (++refunds_ <= kMaxTerms) work_ -= std::min(work_ - work_before_term_, kMostForATerm);
  work_before_term_ = work_;
}

void Meter::grow(std::int64_t limbs) {
  limbs_ += limbs;
  if (limbs_ * static_cast<std::int64_t>(sizeof(mp_limb_t)) > kMaxMegabytes << 20) {
    throw LimitError(
        fmt::format("the coefficients fill more than the limit of {} MB", kMaxMegabytes));
  }
}

void Meter::hold(const ExactComplex& z) {
  spend(2 * static_cast<std::size_t>(limbs(z.re) + limbs(z.im)));
  grow(limbs(z.re) + limbs(z.im));
}

void Meter::release(const ExactComplex& z) { grow(-limbs(z.re) - limbs(z.im)); }

Rational Meter::decimal(std::string_view text) {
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

void Meter::add(Rational& sum, Rational term) {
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

void Meter::add_product(Rational& sum, const Rational& a, const Rational& b, bool negate) {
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

void Meter::add(ExactComplex& sum, ExactComplex term) {
  add(sum.re, std::move(term.re));
  add(sum.im, std::move(term.im));
}

void Meter::add_product(ExactComplex& sum, const ExactComplex& a, const ExactComplex& b) {
  add_product(sum.re, a.re, b.re, false);
  add_product(sum.re, a.im, b.im, true);
  add_product(sum.im, a.re, b.im, false);
  add_product(sum.im, a.im, b.re, false);
}

ExactComplex Meter::product(const ExactComplex& a, const ExactComplex& b) {
  spend(150);
  ExactComplex result;
  add_product(result, a, b);
  return result;
}

ExactComplex Meter::power(const ExactComplex& z, long exponent) {
  if (exponent == 0) return {1, 0};
  const ExactComplex half = power(z, exponent / 2);
  const ExactComplex even = product(half, half);
  return exponent % 2 == 0 ? even : product(even, z);
}

ExactComplex Meter::inverse(const ExactComplex& z) {
  if (z.im.is_zero()) {
    ExactComplex result;
    mpq_inv(result.re.backend().data(), z.re.backend().data());
    return result;
  }
  const ExactComplex conjugate{z.re, -z.im};
  return product(conjugate, inverse(product(z, conjugate)));
}

void Meter::include_denominators(Integer& multiple, const ExactComplex& z) {
  for (const Rational* part : {&z.re, &z.im}) {
    if (is_whole(*part)) continue;
    mpz_ptr m = multiple.backend().data();
    spend(gcd_cost(m, bottom(*part)));
    mpz_lcm(m, m, bottom(*part));
    check_digits(m);
  }
}

}  // namespace smale17::detail
