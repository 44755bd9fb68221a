// How numbers and names are spelled by people and by other programs.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>

namespace smale17::detail {

inline constexpr std::size_t kMaxNameBytes = 200;

inline bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }
/// True for one or more digits, and nothing else.
bool is_count(std::string_view text);
/// True for a decimal number with an optional sign, and nothing else.
bool is_decimal(std::string_view text);
/// Latin and Greek letters, and the underscore.
bool is_letter(char32_t c);
char32_t first_character(std::string_view text);

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Whether `word`, in either case, is one of the `words` that spaces part.
bool is_among(std::string_view word, std::string_view words);

/// The length of the unsigned number at the start of `text`, or 0: a decimal such as 2.5e-3, or
/// 2.5D-03, 2.5f-3, 2.5`20*^-3, 2.5_dp or 1_000.
std::size_t numeral_length(std::string_view text);
/// The same number as a decimal.
std::string decimal_of(std::string_view numeral);
/// The name that the exponent would be in a product: "d" in 2d-1, "e3" in 2e3. Empty if none.
std::string_view name_in_exponent(std::string_view numeral);

/// The length of the name at the start of `text`, with its indices, as in a[1][2], x[1, 2], x₁ or
/// x_{1}. In Bertini a name `goes_on` after a ']'.
std::size_t name_length(std::string_view text, bool goes_on);
/// The same for a Greek letter that is spelled out, as in \alpha_1 or \[Alpha]. Otherwise 0.
std::size_t greek_length(std::string_view text);
/// The name without spaces, and with x_1 for x_{1}.
std::string name_of(std::string_view text);
/// Whether other programs know this name, in either case, as a function that is no polynomial.
bool is_function(std::string_view name);

/// The length of the run of raised digits and signs at the start of `text`, as in x² or 10⁻³.
std::size_t superscript_length(std::string_view text);
/// "-3" for "⁻³".
std::string lowered(std::string_view superscript);

}  // namespace smale17::detail
