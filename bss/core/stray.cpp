#include "bss/core/stray.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "bss/core/decimal.hpp"

namespace bss::detail {
namespace {

/// So many let about one computed double in 10,000 pass for a decimal.
constexpr long kLongestDecimal = 12;
constexpr std::size_t kRememberedDecimals = 1024;
/// From here on every double is whole, so that being so shows nothing.
constexpr double kLeastAlwaysWhole = 0x1p53;

/// The shortest that rounds to x, as a double if x is one.
template <class... Style>
std::string shortest_text(long double x, Style... style) {
  std::array<char, 64> text{};
  const auto narrow = static_cast<double>(x);
  return {text.data(), narrow == x ? std::to_chars(text.begin(), text.end(), narrow, style...).ptr
                                   : std::to_chars(text.begin(), text.end(), x, style...).ptr};
}

bool is_plainly_exact(double x) {
  constexpr double kShortFraction = 1e6;  // its sixty-fourths have twelve digits
  const double size = std::abs(x), scaled = size < kShortFraction ? 64 * x : x;
  return size < kLeastAlwaysWhole && scaled == static_cast<double>(static_cast<long>(scaled));
}

}  // namespace

mpq_srcptr Strays::meaning_of(long double x) {
  if (static_cast<double>(x) == x && is_plainly_exact(static_cast<double>(x))) return nullptr;
  int exponent = 0;
  if (!std::isfinite(x) || std::frexp(std::abs(x), &exponent) == 0.5) return nullptr;
  auto known = decimals_.find(x);
  if (known == decimals_.end()) {
    const std::string text = shortest_text(x, std::chars_format::scientific);
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    if (std::count_if(text.begin(), std::find(text.begin(), text.end(), 'e'), is_digit) >
        kLongestDecimal) {
      if (strict && x != std::floor(x)) take_or_refuse(shortest_text(x));
      ++taken;
      return nullptr;
    }
    if (decimals_.size() == kRememberedDecimals) decimals_.clear();
    known = decimals_.emplace(x, parse_decimal(text)).first;
  }
  return strict ? known->second.get_mpq_t() : nullptr;
}

void Strays::take_or_refuse(const std::string& text) {
  if (!strict) {
    ++taken;
    return;
  }
  const std::string subject = "the plain float " + text;
  const auto error = std::make_exception_ptr(StrayRefused(
      (introduce != nullptr ? introduce(subject) : placed(current_place, subject)) +
      " is no short decimal, and may have been rounded, so a strict machine refuses it. Compute it "
      "from counted numbers, as in machine.real(1) / 3 or machine.pi(). If just these bits are "
      "meant, load it with machine.real, or turn strict off"));
  if (!refusal) refusal = error;
  std::rethrow_exception(error);
}

mpq_srcptr meaning_in_templates(long double x) { return template_strays->meaning_of(x); }

}  // namespace bss::detail
