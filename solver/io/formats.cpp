#include "solver/io/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

namespace smale17::detail {
namespace {

bool is_count(const Token& token) {
  return token.is_number() && std::all_of(token.text.begin(), token.text.end(),
                                          [](char c) { return c >= '0' && c <= '9'; });
}

bool at_line_end(const Lexer& lexer) { return lexer.peek().starts_line || lexer.peek().is_end(); }

/// One or two counts alone on the first line.
bool is_phcpack(Lexer lexer) {
  if (!is_count(lexer.peek())) return false;
  lexer.take();
  if (!at_line_end(lexer) && is_count(lexer.peek())) lexer.take();
  return at_line_end(lexer);
}

/// A list of names, then a count alone on its line.
bool is_msolve(Lexer lexer) {
  if (!lexer.peek().is_name()) return false;
  while (lexer.peek().is_name()) {
    lexer.take();
    if (!lexer.accept(",")) break;
  }
  if (!lexer.peek().starts_line || !is_count(lexer.peek())) return false;
  lexer.take();
  return at_line_end(lexer);
}

std::size_t take_count(Lexer& lexer) {
  const std::string_view text = lexer.take().text;
  std::size_t count = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), count).ec != std::errc() ||
      count > kMaxVariables) {
    lexer.source().fail(text, fmt::format("the system is too large: with a count of {}, N is past "
                                          "the limit {}",
                                          printable(text), kMaxSize));
  }
  return count;
}

/// Free text may follow a PHCpack system, but one more polynomial means that the count is wrong.
/// Words with a hyphen also parse, so it must hold a number or a variable of the system.
bool at_another_polynomial(Lexer lexer, const Draft& draft) {
  try {
    Lexer trial = lexer;
    Draft scratch;
    if (is_constant(read_polynomial(trial, scratch)) || !trial.peek().is(";")) return false;
  } catch (const InputError&) {
    return false;
  }
  for (; !lexer.peek().is(";"); lexer.take()) {
    if (lexer.peek().is_number() || draft.names.contains(lexer.peek().text)) return true;
  }
  return false;
}

bool has_semicolon(std::string_view text) {
  if (text.find(';') == std::string_view::npos) return false;
  bool commented = false;
  return std::any_of(text.begin(), text.end(), [&](char c) {
    commented = c != '\n' && (commented || c == '#');
    return c == ';' && !commented;
  });
}

}  // namespace

Format detect_format(const Source& source) {
  const Lexer lexer(source, Format::plain);
  if (is_phcpack(lexer)) return Format::phcpack;
  if (is_msolve(lexer)) return Format::msolve;
  return is_bertini(source) ? Format::bertini : Format::plain;
}

void read_plain(const Source& source, Draft& draft) {
  const bool by_line = !has_semicolon(source.text());
  Lexer lexer(source, Format::plain);
  while (!lexer.peek().is_end()) {
    if (lexer.accept(";")) continue;
    const std::string_view place = lexer.peek().text;
    Polynomial equation =
        read_polynomial(lexer, draft, by_line ? LineEnd::ends_equation : LineEnd::is_space);
    const bool separated = !lexer.at_decimal_comma() && (lexer.accept(";") || lexer.accept(","));
    if (!separated && !lexer.peek().is_end() && !(by_line && lexer.peek().starts_line)) {
      lexer.unexpected(by_line ? "an operator or the end of the line" : "an operator or ';'");
    }
    add_equation(source, place, std::move(equation), draft);
  }
}

void read_phcpack(const Source& source, Draft& draft) {
  Lexer lexer(source, Format::phcpack);
  const std::string_view header = lexer.peek().text;
  const std::size_t n = take_count(lexer);
  std::optional<std::size_t> variables;
  if (!at_line_end(lexer)) variables = take_count(lexer);
  const auto miscounted = [&](std::size_t count, std::string_view noun, const std::string& found) {
    source.fail(header, fmt::format("the first line declares {}, but the file has {}: correct the "
                                    "count",
                                    counted(count, noun), found));
  };
  for (std::size_t k = 0; k < n; ++k) {
    const bool heading =
        (lexer.peek().is("TITLE") && trim(lexer.rest().substr(5, 9)).starts_with(':')) ||
        lexer.rest().starts_with("THE SOLUTIONS");
    if (lexer.peek().is_end() || heading) miscounted(n, "equation", std::to_string(k));
    const std::string_view place = lexer.peek().text;
    Polynomial equation = read_polynomial(lexer, draft);
    if (!lexer.accept(";")) lexer.unexpected("an operator or ';'");
    add_equation(source, place, std::move(equation), draft);
  }
  if (at_another_polynomial(lexer, draft)) miscounted(n, "equation", "more");
  if (variables && *variables != draft.variables.size()) {
    miscounted(*variables, "variable", std::to_string(draft.variables.size()));
  }
}

void read_msolve(const Source& source, Draft& draft) {
  Lexer lexer(source, Format::msolve);
  draft.declared = true;
  while (lexer.peek().is_name()) {
    declare_variable(lexer, lexer.take(), draft);
    lexer.accept(",");
  }
  const std::string_view characteristic = lexer.take().text;
  if (characteristic.find_first_not_of('0') != std::string_view::npos) {
    source.fail(characteristic, fmt::format("the characteristic is {}, but roots are complex "
                                            "numbers: only 0 will do",
                                            printable(characteristic)));
  }
  std::optional<Lexer> suspect;
  while (!lexer.peek().is_end()) {
    const std::string_view place = lexer.peek().text;
    Polynomial equation = read_polynomial(lexer, draft);
    // "1,5" may end one equation and start the next, unless that gives no square system.
    if (!suspect && lexer.at_decimal_comma()) suspect = lexer;
    if (suspect && (is_constant(equation) || draft.equations.size() == draft.variables.size())) {
      suspect->unexpected("a decimal point");
    }
    if (!lexer.peek().is_end() && !lexer.accept(",")) lexer.unexpected("an operator or ','");
    add_equation(source, place, std::move(equation), draft);
  }
}

}  // namespace smale17::detail
