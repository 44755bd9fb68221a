// How numbers and names are spelled by people and by other programs.
#pragma once

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <initializer_list>

#include "solver/io/source.hpp"

namespace smale17::detail {

inline constexpr std::size_t kMaxNameBytes = 200;

inline bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Latin and Greek letters, and the underscore.
inline bool is_letter(char32_t c) {
  if (c < 0x80) return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  return c == 0xB5 || (c >= 0xC0 && c <= 0x24F && c != 0xF7) || (c >= 0x391 && c <= 0x3D6) ||
         c == U'ϵ' || c == U'ℓ';
}

/// Whether `word`, in either case, is one of the `words` that spaces part.
inline bool is_among(std::string_view word, std::string_view words) {
  for (std::size_t at = 0; at < words.size();) {
    const std::string_view known = words.substr(at, words.find(' ', at) - at);
    if (known.size() == word.size() && boost::iequals(known, word, std::locale::classic()))
      return true;
    at += known.size() + 1;
  }
  return false;
}

/// Whether other programs know this name, in either case, as a function that is no polynomial.
inline bool is_function(std::string_view name) {
  return is_among(name,
                  "sqrt dsqrt cbrt surd root rootof exp log ln log2 log10 sin cos tan cot sec csc "
                  "sinh cosh tanh asin acos atan arcsin arccos arctan abs conj conjg conjugate "
                  "floor ceil sign max min mod");
}

template <class Predicate>
inline std::size_t skip(std::string_view text, std::size_t at, Predicate belongs) {
  for (std::size_t next = at; at < text.size(); at = next) {
    if (!belongs(next_character(text, next))) break;
  }
  return at;
}

/// As `skip`, but fast enough for the longest numbers.
inline std::size_t skip_digits(std::string_view text, std::size_t at) {
  while (at < text.size() && is_digit(text[at])) ++at;
  return at;
}

inline bool is_in_word(char32_t c) { return is_letter(c) || is_digit(c); }
inline bool is_in_numbers(char32_t c) { return is_digit(c) || c == ',' || c == ' ' || c == '-'; }
inline bool is_in_words(char32_t c) { return is_in_word(c) || c == ',' || c == ' '; }
inline bool is_low_digit(char32_t c) { return c >= U'₀' && c <= U'₉'; }

inline bool has(std::string_view text, std::size_t at, std::string_view part) {
  return text.substr(at).starts_with(part);
}

/// The end of `mark` and the signed digits after it, if they stand at `at`. Otherwise `at`.
inline std::size_t skip_exponent(std::string_view text, std::size_t at, std::string_view mark) {
  if (!has(text, at, mark)) return at;
  std::size_t digits = at + mark.size();
  if (has(text, digits, "+") || has(text, digits, "-")) ++digits;
  const std::size_t end = skip_digits(text, digits);
  return end > digits ? end : at;
}

/// The length of the unsigned decimal number at the start of `text`, or 0 if there is none.
inline std::size_t number_length(std::string_view text) {
  std::size_t end = skip_digits(text, 0);
  if (has(text, end, ".")) end = skip_digits(text, end + 1);
  if (end == 0 || text.substr(0, end) == ".") return 0;
  return skip_exponent(text, end, has(text, end, "E") ? "E" : "e");
}

/// Where the last group of 1_000_000 starts, or 0.
inline std::size_t last_group(std::string_view text) {
  std::size_t start = 0, end = skip_digits(text, 0);
  if (end == 0 || end > 3) return 0;
  for (; has(text, end, "_") && skip_digits(text, end + 1) == end + 4; end += 4) start = end + 1;
  return start;
}

/// Julia prints x[1,2] as x₁₋₂.
inline std::size_t skip_subscripts(std::string_view text, std::size_t at) {
  for (std::size_t end = skip(text, at, is_low_digit); end > at;) {
    at = end;
    const std::size_t next = at + (has(text, at, "₋") ? 3 : has(text, at, ",") ? 1 : 0);
    if (const std::size_t after = skip(text, next, is_low_digit); after > next) end = after;
  }
  return at;
}

/// The end of the index in square brackets at `at`, or else `at`.
inline std::size_t skip_index(std::string_view text, std::size_t at) {
  if (!has(text, at, "[")) return at;
  std::size_t close = skip(text, at + 1, is_in_word);
  if (has(text, close, "]")) return close + 1;
  // Mathematica writes calls in these brackets too.
  const std::string_view stem = text.substr(0, at);
  if (is_function(stem) || stem == "Rational" || stem == "Complex" || stem == "Power") return at;
  close = skip(text, at + 1, stem == "Subscript" ? is_in_words : is_in_numbers);
  return has(text, close, "]") ? close + 1 : at;
}

inline char lowered(char32_t c) {
  if (c == U'⁰' || (c >= U'⁴' && c <= U'⁹')) return static_cast<char>('0' + (c - U'⁰'));
  if (c == U'²' || c == U'³') return static_cast<char>('2' + (c - U'²'));
  return c == U'¹' ? '1' : c == U'⁺' ? '+' : c == U'⁻' ? '-' : '\0';
}

/// True for one or more digits, and nothing else.
inline bool is_count(std::string_view text) {
  return !text.empty() && skip_digits(text, 0) == text.size();
}

/// True for a decimal number with an optional sign, and nothing else.
inline bool is_decimal(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  return !text.empty() && number_length(text) == text.size();
}

inline char32_t first_character(std::string_view text) {
  std::size_t at = 0;
  return text.empty() ? 0 : next_character(text, at);
}

/// The length of the unsigned number at the start of `text`, or 0: a decimal such as 2.5e-3, or
/// 2.5D-03, 2.5f-3, 2.5`20*^-3, 2.5_dp or 1_000.
inline std::size_t numeral_length(std::string_view text) {
  if (number_length(text) == 0) return 0;
  const std::size_t group = last_group(text);
  std::size_t end = group + number_length(text.substr(group));
  const std::string_view decimal = text.substr(0, end);
  const bool has_point = decimal.find('.') != std::string_view::npos;
  if (decimal.find_first_of("eE") == std::string_view::npos) {
    if (has(text, end, "`")) {  // Mathematica's mark of precision
      end = skip(text, end, [](char32_t c) { return c == '`'; });
      end = skip(text, end, [](char32_t c) { return is_digit(c) || c == '.'; });
      return skip_exponent(text, end, "*^");
    }
    for (const std::string_view mark : {"*^", "D", "d", "f"}) {
      const std::size_t after = skip_exponent(text, end, mark);
      if (after > end && (has_point || mark != "f")) return after;
    }
  }
  if (!has_point || !has(text, end, "_")) return end;
  const std::size_t after = skip(text, end, is_in_word);
  const std::string_view kind = text.substr(end + 1, after - end - 1);  // Fortran's
  return is_among(kind, "dp wp sp qp 8 real32 real64 real128") ? after : end;
}

/// The same number as a decimal.
inline std::string decimal_of(std::string_view numeral) {
  if (number_length(numeral) == numeral.size()) return std::string(numeral);
  const std::size_t group = last_group(numeral);
  const std::size_t end = group + number_length(numeral.substr(group));
  std::string decimal(numeral.substr(0, end));
  std::erase(decimal, '_');
  if (has(numeral, end, "_")) return decimal;
  const std::size_t mark = numeral.find_first_of("^Ddf", end);
  if (mark != std::string_view::npos) decimal.append("e").append(numeral.substr(mark + 1));
  return decimal;
}

/// The name that the exponent would be in a product: "d" in 2d-1, "e3" in 2e3. Empty if none.
inline std::string_view name_in_exponent(std::string_view numeral) {
  const auto mark = std::find_if(numeral.begin(), numeral.end(), [](char c) { return c > '9'; });
  const std::string_view rest = numeral.substr(static_cast<std::size_t>(mark - numeral.begin()));
  if (rest.find_first_of("eEdDf") != 0) return {};
  return rest.substr(0, skip(rest, 0, is_in_word));
}

/// The length of the name at the start of `text`, with its indices, as in a[1][2], x[1, 2], x₁ or
/// x_{1}. In Bertini a name `goes_on` after a ']'.
inline std::size_t name_length(std::string_view text, bool goes_on) {
  text = text.substr(0, 2 * kMaxNameBytes);
  std::size_t end = skip(text, 0, is_in_word);
  if (has(text, end - 1, "_{") || has(text, end - 1, "_(")) {
    const bool curly = text[end] == '{';
    const std::size_t close = skip(text, end + 1, curly ? is_in_words : is_in_numbers);
    if (has(text, close, curly ? "}" : ")")) return close + 1;
  }
  end = skip_subscripts(text, end);
  for (std::size_t after = skip_index(text, end); after > end; after = skip_index(text, end)) {
    end = goes_on ? skip(text, after, is_in_word) : after;
  }
  return end;
}

/// The same for a Greek letter that is spelled out, as in \alpha_1 or \[Alpha]. Otherwise 0.
inline std::size_t greek_length(std::string_view text) {
  if (!text.starts_with('\\')) return 0;
  const std::size_t start = has(text, 1, "[") ? 2 : 1;
  const std::size_t end = skip(text, start, [](char32_t c) { return is_letter(c) && c != '_'; });
  if (!is_among(text.substr(start, end - start),
                "alpha beta gamma delta epsilon varepsilon zeta eta theta kappa lambda mu nu xi "
                "rho sigma tau phi varphi chi psi omega")) {
    return 0;
  }
  if (start == 1) return 1 + name_length(text.substr(1), false);
  return has(text, end, "]") ? skip_digits(text, end + 1) : 0;
}

/// The name without spaces, and with x_1 for x_{1}.
inline std::string name_of(std::string_view text) {
  std::string name(text);
  std::erase(name, ' ');
  if (name.ends_with('}') && name.find(',') == std::string::npos) {
    std::erase_if(name, [](char c) { return c == '{' || c == '}'; });
  }
  return name;
}

/// The length of the run of raised digits and signs at the start of `text`, as in x² or 10⁻³.
inline std::size_t superscript_length(std::string_view text) {
  return skip(text, 0, [](char32_t c) { return lowered(c) != '\0'; });
}

/// "-3" for "⁻³".
inline std::string lowered(std::string_view superscript) {
  std::string plain;
  for (std::size_t at = 0; at < superscript.size();)
    plain += lowered(next_character(superscript, at));
  return plain;
}

}  // namespace smale17::detail
