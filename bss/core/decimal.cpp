#include "bss/core/decimal.hpp"

#include <mpfr.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace bss::detail {
namespace {

constexpr long kLargestExponent = 100'000;
constexpr std::size_t kMostDigits = 300'000;

}  // namespace

mpq_class parse_decimal(std::string_view text) {
  const auto refuse = [text](const std::string& cause =
                                 "is not a real number such as 0.1, -2e-30 or 1/3") {
    std::size_t shown = std::min<std::size_t>(text.size(), 40);
    while (shown < text.size() && (text[shown] & 0xC0) == 0x80) ++shown;  // a whole character
    throw std::invalid_argument('"' + std::string(text.substr(0, shown)) +
                                (shown < text.size() ? "...\" " : "\" ") + cause);
  };
  if (const std::size_t bar = text.find('/'); bar != std::string_view::npos) {
    if (text.rfind('/') != bar) refuse();
    const mpq_class below = parse_decimal(text.substr(bar + 1));
    if (below == 0) refuse("divides by zero");
    return parse_decimal(text.substr(0, bar)) / below;
  }
  const auto skip = [&](std::string_view any) {
    const bool found = !text.empty() && any.find(text[0]) != std::string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto sign = [&] { return skip("-") ? -1 : (skip("+"), 1); };
  const auto digits = [&] {
    std::string run(text.begin(), std::find_if(text.begin(), text.end(),
                                               [](char c) { return c < '0' || c > '9'; }));
    text.remove_prefix(run.size());
    return run;
  };
  const auto skip_spaces = [&] {
    while (skip(" \t\r\n")) continue;
  };
  skip_spaces();
  const int side = sign();
  const std::string whole = digits();
  const std::string fraction = skip(".") ? digits() : "";
  long exponent = 0;
  if (skip("eE")) {
    const int direction = sign();
    const std::string size = digits();
    if (size.empty()) refuse();
    const mpz_class magnitude(size, 10);
    if (magnitude > kLargestExponent) {
      refuse("is past the limit of " + std::to_string(kLargestExponent) + " on the exponent");
    }
    exponent = direction * magnitude.get_si();
  }
  skip_spaces();
  if (!text.empty() || (whole.empty() && fraction.empty())) refuse();
  if (whole.size() + fraction.size() > kMostDigits) {
    refuse("is past the limit of " + std::to_string(kMostDigits) + " digits");
  }
  exponent -= static_cast<long>(fraction.size());
  mpq_class value(side * mpz_class(whole + fraction, 10));
  mpz_class power;
  if (exponent >= 0) {
    mpz_ui_pow_ui(power.get_mpz_t(), 10, exponent);
    return value * power;
  }
  if (value == 0) return value;
  // Only twos and fives can cancel, which saves a gcd.
  const auto fives = static_cast<long>(
      mpz_remove(value.get_num_mpz_t(), value.get_num_mpz_t(), mpz_class(5).get_mpz_t()));
  mpz_ui_pow_ui(power.get_mpz_t(), 5, std::abs(exponent + fives));
  (exponent + fives < 0 ? value.get_den() : value.get_num()) *= power;
  return value >> -exponent;
}

double nearest_double(const mpq_class& q) {
  MPFR_DECL_INIT(x, 53);  // mpq_get_d would truncate
  mpfr_set_q(x, q.get_mpq_t(), MPFR_RNDN);
  return mpfr_get_d(x, MPFR_RNDN);
}

mpq_class decimal_of(double x) {
  std::array<char, 32> text{};
  return parse_decimal({text.data(), std::to_chars(text.begin(), text.end(), x).ptr});
}

}  // namespace bss::detail
