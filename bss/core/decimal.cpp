#include "bss/core/decimal.hpp"

#include <mpfr.h>

#include <array>
#include <charconv>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace bss::detail {

mpq_class parse_decimal(std::string_view text) {
  constexpr long kLargestExponent = 100'000;
  const auto refuse = [text] {
    throw std::invalid_argument('"' + std::string(text.substr(0, 40)) +
                                "\" is not a number such as 0.1, -2e-30 or 1/3");
  };
  if (const std::size_t bar = text.find('/'); bar != std::string_view::npos) {
    const mpq_class below = parse_decimal(text.substr(bar + 1));
    if (below == 0 || text.rfind('/') != bar) refuse();
    return parse_decimal(text.substr(0, bar)) / below;
  }
  const auto skip = [&](std::string_view any) {
    const bool found = !text.empty() && any.find(text[0]) != std::string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto sign = [&] { return skip("-") ? -1 : (skip("+"), 1); };
  const auto digits = [&] {
    std::string run(text.substr(0, text.find_first_not_of("0123456789")));
    text.remove_prefix(run.size());
    return run;
  };
  const int side = sign();
  const std::string whole = digits();
  const std::string fraction = skip(".") ? digits() : "";
  long exponent = 0;
  if (skip("eE")) {
    const int direction = sign();
    const std::string size = digits();
    if (size.empty() || size.size() > 9 || std::stol(size) > kLargestExponent) refuse();
    exponent = direction * std::stol(size);
  }
  if (!text.empty() || (whole.empty() && fraction.empty())) refuse();
  exponent -= static_cast<long>(fraction.size());
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, std::abs(exponent));
  const mpq_class mantissa = side * mpz_class(whole + fraction, 10);
  return exponent < 0 ? mpq_class(mantissa / power) : mpq_class(mantissa * power);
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
