#include "solver/run/backends/decimal.hpp"

#include <fmt/format.h>

#include <string>
#include <utility>

namespace smale17::detail {
namespace {

std::pair<Rational, std::string> decimal(const bss::Float& x, std::size_t digits, long spread) {
  // The point has norm 1, so far below this a coordinate only makes the exact value unwieldy.
  constexpr mpfr_exp_t kNegligible = -300000;
  if (!mpfr_regular_p(x.get()) || mpfr_get_exp(x.get()) < kNegligible - spread) return {0, "0"};
  std::string text(digits + 8, '\0');
  mpfr_exp_t exponent = 0;  // x ≈ 0.text · 10^exponent
  mpfr_get_str(text.data(), &exponent, 10, digits, x.get(), MPFR_RNDN);
  text.resize(text.find('\0'));
  const long shift = exponent - static_cast<long>(digits);
  const Integer mantissa(text);
  const Integer power = pow(Integer(10), static_cast<unsigned>(std::abs(shift)));
  text.insert(text[0] == '-' ? 2 : 1, ".");
  if (exponent != 1) text += fmt::format("e{}", exponent - 1);
  return {shift < 0 ? Rational(mantissa, power) : Rational(mantissa * power), text};
}

}  // namespace

Point decimal_point(const Vector<bss::Mpfr>& z, long bits, long spread) {
  const std::size_t digits = mpfr_get_str_ndigits(10, bits);
  Point point;
  for (const Complex<bss::Mpfr>& x : z) {
    auto [re, re_text] = decimal(read_out(x.re), digits, spread);
    auto [im, im_text] = decimal(read_out(x.im), digits, spread);
    point.exact.push_back({std::move(re), std::move(im)});
    point.text.push_back({std::move(re_text), std::move(im_text)});
  }
  return point;
}

double root_as_double(const bss::Float& x) {
  bss::Float root(53);
  mpfr_sqrt(root.get(), x.get(), MPFR_RNDN);
  return bss::Mpfr::to_double(root);
}

}  // namespace smale17::detail
