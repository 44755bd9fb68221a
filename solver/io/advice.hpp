// What to tell the user about text that is refused. Each function gives the cause, and how to write
// each thing that the text may mean.
#pragma once

#include "solver/io/draft.hpp"

namespace smale17::detail {

/// For the power `top`/`bottom` of `base`.
inline std::string advise_on_root(std::string_view base, const Integer& top, const Integer& bottom,
                                  const Draft& draft) {
  const std::string name = draft.fresh_name();
  const bool is_number =
      std::none_of(base.begin(), base.end(), [](unsigned char c) { return is_letter(c); });
  return fmt::format(
      "write {} in its place, and add the equation {}^{} = {}, of which {} may be any root{}",
      top == 1 ? name : fmt::format("{}^{}", name, printable(top.str())), name,
      printable(bottom.str()), base, name, is_number ? "; or write the number's digits" : "");
}

inline constexpr std::size_t kLongestArgument = 200;  // tokens

inline std::string describe(const Token& token) {
  if (token.is_end()) return "the end of the input";
  const auto code = static_cast<unsigned>(first_character(token.text));
  if (code < ' ' || (code >= 0x7F && code < 0xA0)) {
    return fmt::format("the control character U+{:04X}; is this a text file?", code);
  }
  if (code >= 0x80 && !token.is_name()) {
    return fmt::format("'{}' (U+{:04X})", printable(token.text), code);
  }
  return fmt::format("'{}'", printable(token.text));
}

/// How to write what a sign from another notation means, or nothing.
inline std::string_view foreign_sign(const Token& token) {
  const char32_t c = first_character(token.text);
  if (token.is_any({"<", ">", "≤", "≥", "≠", "≈"})) return "only equations can be solved";
  if (token.is_any({"±", "∓"})) return "choose one sign, and solve once for each";
  if (token.is("√")) {
    return "a root is not polynomial: for √2 write a new variable s, and add the equation s^2 = 2";
  }
  if (token.is("|")) return "an absolute value is not polynomial";
  if (c >= U'⅐' && c <= U'⅞') return "write a fraction with '/', as in 3/8";
  return {};
}

/// A sign and a number, or nothing.
inline std::string take_signed_number(Lexer& lexer) {
  const Token first = lexer.peek();
  if (first.is_any({"+", "-"})) lexer.take();
  return lexer.take().is_number() ? lexer.since(first) : "";
}

inline std::string advise_on_function(std::string_view name, const std::string& argument,
                                      const Draft& draft) {
  if (!is_one_of(name, {"sqrt", "Sqrt", "SQRT", "dsqrt", "DSQRT"}) || argument.empty()) {
    return "if it is a number, write its digits";
  }
  return argument == "-1" ? "write I" : advise_on_root(argument, 1, 2, draft);
}

/// For the comma between digits that comes next.
inline std::string advise_on_comma(const Lexer& lexer) {
  std::string left = printable(lexer.previous().text);
  Lexer digits = lexer.ahead(2);
  std::string right = printable(digits.previous().text);
  if (right.size() == 3 && digits.at_comma_in_number()) {  // 1,000,000
    for (; digits.at_comma_in_number() && right.size() < 40; digits = digits.ahead(2)) {
      right += printable(digits.ahead().peek().text);
    }
    return fmt::format(
        "commas between digits are ambiguous: write {}{} for one number, or ';' between equations",
        left, right);
  }
  const bool has_point = right.find('.') != std::string::npos;
  const bool groups = is_count(left) && (has_point || (right.size() == 3 && is_count(right)));
  std::erase(left, '.');
  std::string ways = has_point ? "" : fmt::format("{}.{} for a decimal point, ", left, right);
  if (groups) ways += fmt::format("{}{} for thousands, ", left, right);
  return fmt::format("a comma between digits is ambiguous: write {}or {} between equations", ways,
                     lexer.format() == Syntax::msolve ? "', '" : "';'");
}

/// For the bracket that comes next, if it holds two numbers as in (1.5,2.0). Otherwise empty.
inline std::string advise_on_pair(const Lexer& lexer) {
  if (!lexer.peek().is("(") || lexer.format() == Syntax::msolve) return {};
  Lexer pair = lexer.ahead();
  const std::string re = take_signed_number(pair);
  if (re.empty() || !pair.peek().is(",")) return {};
  const bool decimal = pair.at_comma_in_number() && is_count(pair.previous().text) &&
                       is_count(pair.ahead().peek().text);
  pair.take();
  const std::string im = take_signed_number(pair);
  if (im.empty() || !pair.accept(")")) return {};
  return fmt::format("'{}' is a pair of numbers: write ({}{}{}*I) for a complex number{}",
                     pair.since(lexer.peek()), re, im[0] == '-' || im[0] == '+' ? "" : "+", im,
                     decimal ? fmt::format(", or ({}.{}) for a decimal point", re, im) : "");
}

/// For the name just taken, which a bracket follows.
inline std::string advise_on_call(const Lexer& lexer, const Draft& draft) {
  const Token &name = lexer.previous(), &open = lexer.peek();
  const Bracket bracket(lexer, kLongestArgument);
  const std::string call = fmt::format("'{}{}...{}'", name.text, open.word, open.closer());
  if (is_function(name.text)) {
    return fmt::format("{} is a function call, which is not polynomial: {}", call,
                       advise_on_function(name.text, bracket.inner, draft));
  }
  const bool is_number = bracket.bare && bracket.numeric;
  if (name.is_any({"S", "QQ", "Float", "Real", "real", "float", "dble", "big"}) && is_number &&
      !bracket.separated) {
    return fmt::format(
        "{0} is a conversion or an index: write ({2}) for the number, or {1}[{2}] for a variable",
        call, name.text, bracket.inner);
  }
  if (name.is_any({"solve", "Solve", "NSolve", "nsolve", "fsolve", "vpasolve", "nonlinsolve",
                   "Reduce", "FindRoot", "groebner", "GroebnerBasis", "expand", "Expand"}) ||
      name.is_any({"var", "symbols", "QQ", "ZZ", "RR", "CC", "PolynomialRing"})) {
    return fmt::format("{} belongs to another program: give the equations alone", call);
  }
  if (is_number && bracket.inner.find('.') == std::string::npos) {
    return fmt::format("{} is an index or a function call: for an indexed variable write {}[{}]",
                       call, name.text, bracket.inner);
  }
  if (bracket.bare && bracket.after.peek().is_any({"=", ":="})) {
    return fmt::format(
        "{} is a function call, which is not polynomial. If it only names the "
        "polynomial, leave out '{}'; if it is an unknown, write {} alone",
        call, bracket.after.ahead().since(name), name.text);
  }
  if (bracket.separated) return call + " is a function call, which is not polynomial";
  return fmt::format(
      "{0} is a function call, which is not polynomial, or a product: write "
      "{1}*(...) for the product{2}",
      call, name.text, bracket.bare ? fmt::format(", or {} alone for an unknown", name.text) : "");
}

/// For the number that comes next, right after another factor.
inline std::string advise_on_number(const Lexer& lexer) {
  const Token &left = lexer.previous(), &right = lexer.peek();
  const std::string a = left.closes() ? "(...)" : printable(left.text);
  std::string b = printable(right.text);
  if (!left.is_number()) {
    const bool may_be_power = is_count(right.text) && !left.is_power();
    return fmt::format("an operator is missing: write {0}*{1} for a product{2}{3}", a, b,
                       may_be_power ? fmt::format(", or {}^{} for a power", a, b) : "",
                       left.is("x") && right.is("10") ? "; for a times sign write '*'" : "");
  }
  Lexer more = lexer.ahead();
  if (right.spaced && name_in_exponent(left.text).empty() && right.text.size() >= 3 &&
      is_count(right.text.substr(0, 3))) {
    while (more.peek().is_number() && !more.at_line_end() && b.size() < 40) {
      b += printable(more.take().text);
    }
    return fmt::format("a number has no spaces: write {}{} for one number, or '*' for a product", a,
                       b);
  }
  if (right.word != right.text || right.is("\\frac") || more.peek().is("/")) {
    if (right.is("\\frac")) b += "{...}{...}";
    if (more.accept("/")) b += "/" + printable(more.peek().text);
    return fmt::format(
        "a fraction after a number is ambiguous: write ({0} + {1}) for a mixed "
        "number, or {0}*{1} for a product",
        a, b);
  }
  if (!right.spaced) return "a number has one point at most";
  return fmt::format("an operator is missing: write {}*{} for a product; a number has no spaces", a,
                     b);
}

/// For a name such as xy, if it looks like a product. Otherwise empty.
inline std::string advise_on_glued(std::string_view name,
                                   const std::vector<std::string>& variables) {
  const auto is_factor = [&](std::string_view part) {
    return part.size() < name.size() &&
           (is_one_of(part, {"x", "y", "z"}) ||
            std::find(variables.begin(), variables.end(), part) != variables.end());
  };
  // products[k] spells the first k bytes of the name as a product, if they are one.
  std::vector<std::string> products(name.size() + 1);
  for (std::size_t start = 0; start < name.size(); ++start) {
    if (start > 0 && products[start].empty()) continue;
    for (std::size_t end = start + 1; end <= name.size(); ++end) {
      const std::string_view part = name.substr(start, end - start);
      if (!is_factor(part)) continue;
      products[end] = fmt::format("{}{}{}", products[start], start > 0 ? "*" : "", part);
    }
  }
  if (products.back().empty()) return {};
  return fmt::format("'{}' is one name, so for a product write {}", name, products.back());
}

/// For a name that other programs know as a constant, such as im or Sqrt[2]. Otherwise empty.
inline std::string advise_on_constant(std::string_view name, const Draft& draft) {
  if (is_one_of(name, {"im", "ii", "j"})) return "for the imaginary unit write I";
  if (is_one_of(name, {"e", "E"})) return "for Euler's number write its digits, as in 2.71828";
  if (is_one_of(name, {"pi", "Pi", "PI", "π"})) {
    return "for the number write its digits, as in 3.14159";
  }
  if (is_one_of(name, {"oo", "zoo", "inf", "Inf", "Infinity", "infinity", "nan", "NaN"})) {
    return "a coefficient must be a finite number";
  }
  const std::string_view stem = name.substr(0, name.find('['));
  if (!is_function(stem) || !name.ends_with(']')) return {};
  const std::string argument(name.substr(stem.size() + 1, name.size() - stem.size() - 2));
  return "a function call is not polynomial: " + advise_on_function(stem, argument, draft);
}

/// For the next token, which is not what was `expected`.
inline std::string advise_on_sign(const Lexer& lexer, std::string_view expected) {
  const Token &token = lexer.peek(), &before = lexer.previous();
  const char comment = lexer.format() == Syntax::bertini ? '%' : '#';
  if (lexer.at_comma_in_number()) return advise_on_comma(lexer);
  if (const auto how = foreign_sign(token); !how.empty()) {
    return fmt::format("cannot read {}: {}", describe(token), how);
  }
  if (token.is("%") && before.is_number() && !token.spaced) {
    return fmt::format("for a percentage write ({}/100); a comment starts with '{}'",
                       printable(before.text), comment);
  }
  if (token.is("%") && !token.starts_line && !before.is_end() && lexer.ahead().peek().is_number()) {
    return fmt::format("a remainder is not polynomial; a comment starts with '{}'", comment);
  }
  if (token.is("mod")) return "roots are complex numbers, so there is no modulus";
  if (lexer.rest().starts_with("%pi") || lexer.rest().starts_with("%e")) {
    return fmt::format(
        "%pi and %e are not exact numbers: write their digits. A comment starts with '{}'",
        comment);
  }
  if (lexer.rest().starts_with("!=")) return "cannot read '!=': only equations can be solved";
  if (token.is_any({"%", "#", "//"}) || (token.is("!") && (token.spaced || before.is_end()))) {
    return fmt::format("a comment starts with '{}' in this format", comment);
  }
  if (token.is("\\") && lexer.ahead().peek().is_name()) {
    return fmt::format("cannot read the command '\\{}'", printable(lexer.ahead().peek().text));
  }
  std::string cause = fmt::format("expected {}, found {}", expected, describe(token));
  if (token.is(")") && is_count(before.text) &&
      (before.starts_line || before.text.data() == lexer.source().text().data())) {
    return cause + "; if this numbers the equation, leave it out";
  }
  if (token.is(":") && lexer.ahead().at_line_end()) {
    return fmt::format("{}; if this line is a title, start it with '{}'", cause, comment);
  }
  return cause;
}

/// Throws InputError at the next token, which is not what was `expected`. If it is a common slip,
/// the message shows how to write it.
[[noreturn]] inline void unexpected(const Lexer& lexer, std::string_view expected) {
  lexer.fail(lexer.peek(), "{}", advise_on_sign(lexer, expected));
}

}  // namespace smale17::detail
