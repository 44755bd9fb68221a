// Plain text: equations as people type them, and in the lists that other programs print.
#pragma once

#include "solver/io/advice.hpp"
#include "solver/io/formats.hpp"

namespace smale17::detail {

/// Each level looks ahead to its end, so this bounds the work.
inline constexpr int kMaxListNesting = 5;

inline bool has_semicolon(std::string_view text) {
  if (text.find(';') == std::string_view::npos) return false;
  bool commented = false;
  return std::any_of(text.begin(), text.end(), [&](char c) {
    commented = c != '\n' && (commented || c == '#');
    return c == ';' && !commented;
  });
}

inline bool is_quote(const Token& token) { return token.is_any({"\"", "'", "$"}); }

/// Where a run of equations stands.
struct Scope {
  std::string_view closer;  ///< Empty for the whole text.
  Setting setting;
  bool from_program = false;  ///< A program's list has no decimal commas, labels or titles.
  int depth = 0;
};

class PlainReader {
 public:
  PlainReader(const Source& source, Draft& draft)
      : source_(source), lexer_(source, Syntax::plain), draft_(draft) {}

  void read() {
    skip_heading();
    items({"", {!has_semicolon(source_.text()), false}});
  }

 private:
  void skip_line() {
    do {
      lexer_.take();
    } while (!lexer_.at_line_end());
  }

  /// What Julia prints above a vector, and HomotopyContinuation.jl above a system.
  void skip_heading() {
    std::string_view rest = lexer_.rest();
    const std::string_view line = take_line(rest);
    if (is_count(lexer_.peek().text) && line.ends_with(':') &&
        line.substr(lexer_.peek().text.size()).starts_with("-element ")) {
      skip_line();
    } else if (line.starts_with("System of length ")) {
      skip_line();
      if (lexer_.ahead().peek().is("variables")) skip_line();
    }
  }

  void items(const Scope& scope) {
    const auto at_end = [&] { return lexer_.peek().is_end() || lexer_.peek().is(scope.closer); };
    for (bool after_list = false; !at_end();) {
      if (lexer_.accept(";")) continue;
      if (!(scope.depth > 0 && after_list && skip_option())) after_list = item(scope);
      if (after_list && lexer_.peek().is(":")) {  // Maple's quiet ';'
        lexer_.take();
        continue;
      }
      const bool separated = lexer_.accept(";") || lexer_.accept(",") || accept_ampersand();
      if (accept_and() || separated || at_end()) continue;
      const bool by_line = scope.setting.ends_at_line_end;
      if (by_line && lexer_.peek().starts_line) continue;
      unexpected(lexer_, by_line ? "an operator or the end of the line"
                         : scope.closer.empty()
                             ? "an operator or ';'"
                             : fmt::format("an operator, ',' or '{}'", scope.closer));
    }
  }

  /// SymPy's and MATLAB's "and". Before a sign it is more likely LaTeX's mark of alignment.
  bool accept_ampersand() {
    return had_two_sides_ && lexer_.peek().is("&") && lexer_.ahead().peek().is_operand() &&
           lexer_.accept("&");
  }

  /// The word between two equations. Before a sign it may be a variable.
  bool accept_and() {
    if (!lexer_.peek().is("and")) return false;
    const Lexer next = lexer_.ahead();
    const bool follows_equation =
        !lexer_.peek().starts_line && !lexer_.previous().is_any({",", ";"});
    return (follows_equation || (next.peek().is_operand() && !next.at_line_end())) &&
           lexer_.accept("and");
  }

  /// An equation or a list. Returns whether it is a list, or has a label.
  bool item(const Scope& scope) {
    const Token first = lexer_.peek();
    const bool labelled = scope.depth == 0 && skip_label(scope);
    if (const auto inner = list_at(lexer_, scope)) {
      const std::size_t before = draft_.equations.size();
      list(*inner);
      Lexer rest = lexer_;
      while (rest.peek().is_any({";", ":"})) rest.take();
      // A second named list is more likely one of variables or of parameters.
      if (labelled && (before > 0 || !rest.peek().is_end())) {
        lexer_.fail(first, "the list '{}' is not all of the input: give only the list of equations",
                    first.text);
      }
      return true;
    }
    if (lexer_.peek().is("Poly") && lexer_.ahead().peek().is("(") &&
        !lexer_.ahead().at_line_end()) {
      sympy_poly();
      return true;
    }
    equation(scope);
    return labelled;
  }

  /// The rest of System([...], variables=[x, y]) would pass for one more equation.
  bool skip_option() {
    if (!lexer_.peek().is_name() || !lexer_.ahead().peek().is("=")) return false;
    if (!lexer_.peek().is_any({"variables", "storage", "datatype"})) {
      lexer_.fail(lexer_.peek(),
                  "'{} =' after a list is ambiguous: leave it out if it is an option, "
                  "or move it into the list if it is an equation",
                  lexer_.peek().text);
    }
    lexer_ = lexer_.ahead(2);
    lexer_ = lexer_.peek().opens() ? Bracket(lexer_).after : lexer_.ahead();
    return true;
  }

  /// "f := ...", "eq1: ..." and "F = [...]".
  bool skip_label(const Scope& scope) {
    if (!lexer_.peek().is_name()) return false;
    const Token name = lexer_.peek(), sign = lexer_.ahead().peek();
    const Lexer value = lexer_.ahead(2);
    const bool once = (*draft_.survey)[name_of(name.text)].count == 1;
    if (sign.is("=")) {
      const bool names_list = list_at(value, scope) && !value.peek().is("(") &&
                              (!value.peek().opens() || Bracket(value).holds_equations);
      if (!names_list) {
        if (once && !draft_.is_listed(name.text)) {
          draft_.hints.try_emplace("label", fmt::format("If '{0} =' only names a polynomial, write "
                                                        "{0} := in its place",
                                                        name.text));
        }
        return false;
      }
    } else if (!sign.is(":=") && !(sign.is(":") && !sign.spaced && !value.at_line_end())) {
      return false;
    }
    if (!once) {
      lexer_.fail(name,
                  "'{}' is defined here, and used again: write its value in "
                  "each place, or make this an equation with '='",
                  name.text);
    }
    draft_.notes.try_emplace("label",
                             fmt::format("'{}' is read as a label, not as a variable", name.text));
    lexer_ = value;
    return true;
  }

  /// The scope of the list that starts at `lexer`, if its brackets do not just group terms.
  static std::optional<Scope> list_at(Lexer lexer, const Scope& outer) {
    if (outer.depth == kMaxListNesting) return std::nullopt;
    const bool named = lexer.peek().is_any(
        {"ideal", "Ideal", "matrix", "Matrix", "vector", "Vector", "System", "List", "Tuple",
         "FiniteSet", "And", "Num", "Expression", "Any", "polySystem", "PolynomialIdeal"});
    if (named) lexer.take();
    const Token open = lexer.peek();
    Scope inner{open.closer(), {false, open.is("{")}, named || !open.is("("), outer.depth + 1};
    if (named ? !open.opens() || open.starts_line : !open.opens() && !open.is("<")) {
      if (named || !is_quote(open) || lexer.ahead().peek().is(open.word)) return std::nullopt;
      return Scope{open.word, outer.setting, false, inner.depth};
    }
    const Bracket bracket(lexer);
    const Token& next = bracket.after.peek();
    const bool certain = named || bracket.holds_equations;
    const bool ends = next.is_end() || next.closes() || is_quote(next) ||
                      next.is_any({",", ";", ":", ".", ">", "of"}) ||
                      (next.starts_line &&
                       (certain || (outer.setting.ends_at_line_end && !next.is_any({"+", "-"})))) ||
                      (bracket.separated && next.is("=") && bracket.after.ahead().peek().is("0"));
    if (!bracket.closed || !ends || (open.is("(") && !certain)) return std::nullopt;
    // MATLAB, Julia and textbooks stack equations without commas.
    inner.setting.ends_at_line_end = open.is_any({"[", "{"}) && !bracket.separated;
    return inner;
  }

  void list(const Scope& scope) {
    if (lexer_.peek().is_name()) lexer_.take();
    const Token open = lexer_.take();
    items(scope);
    if (!lexer_.accept(scope.closer)) {
      lexer_.fail(open, "this {} has no partner", open.word);
    }
    if (lexer_.peek().is("=") && lexer_.ahead().peek().is("0")) lexer_ = lexer_.ahead(2);
    if (lexer_.peek().is("of")) skip_ring();
    skip_full_stop();
  }

  void skip_full_stop() {
    if (lexer_.peek().is(".") && lexer_.ahead().at_line_end()) lexer_.take();
  }

  /// Sage prints "Ideal (...) of Multivariate Polynomial Ring in x, y over Rational Field".
  void skip_ring() {
    while (!lexer_.peek().is_end() && !lexer_.peek().is("over")) lexer_.take();
    const Token over = lexer_.take();
    if (!lexer_.peek().is_any({"Rational", "Integer", "Real", "Complex", "Algebraic"})) {
      refuse_field(over);
    }
    skip_line();
  }

  [[noreturn]] void refuse_field(const Token& token) const {
    lexer_.fail(token,
                "roots are complex numbers, so the coefficients must be rational, real or complex");
  }

  /// Poly(x**2 - 2, x, domain='ZZ')
  void sympy_poly() {
    const Bracket bracket(lexer_.ahead());
    lexer_ = lexer_.ahead(2);
    equation({")", {}, true});
    if (!bracket.closed || !lexer_.peek().is_any({",", ")"})) {
      unexpected(lexer_, "an operator, ',' or ')'");
    }
    while (lexer_.previous().text.data() != bracket.after.previous().text.data()) {
      if (lexer_.take().is_any({"modulus", "GF", "FF"})) refuse_field(lexer_.previous());
    }
  }

  void equation(const Scope& scope) {
    const Token first = lexer_.peek();
    if (!scope.from_program) {
      refuse_words();
      refuse_numbering();
    }
    Equation equation = read_equation(lexer_, draft_, scope.setting);
    if (scope.setting.ends_at_line_end && first.starts_line && first.is_any({"+", "-"}) &&
        may_go_on_ && !(had_two_sides_ && equation.has_two_sides)) {
      note_signed_line(first);
    }
    if (equation.has_two_sides) skip_full_stop();
    had_two_sides_ = equation.has_two_sides;
    may_go_on_ = lexer_.peek().starts_line;
    if (!scope.from_program && lexer_.at_comma_in_number() && !ends_in_exponent()) {
      draft_.commas.emplace_back(lexer_, draft_.equations.size());
      const std::string_view digits = lexer_.ahead().peek().text;  // no equation starts with 05
      if (digits.size() > 1 && digits[0] == '0') unexpected(lexer_, "a decimal point");
    }
    if (is_constant(equation.polynomial) && !lexer_.at_line_end() &&
        !lexer_.peek().is_any({",", ";", "and", scope.closer})) {
      unexpected(lexer_, "an operator");  // as in "0 < x", whose fault is not that 0 is constant
    }
    add_equation(source_, first.text, std::move(equation.polynomial), draft_);
  }

  bool ends_in_exponent() const {
    const std::string_view before(source_.text().data(), lexer_.previous().text.data());
    return before.ends_with('^') || before.ends_with("**");
  }

  void note_signed_line(const Token& sign) {
    constexpr std::size_t kMostNotes = 5;
    draft_.has_signed_line = true;
    if (++signed_lines_ > kMostNotes) return;
    draft_.notes[fmt::format("line {:03}", draft_.equations.size())] = lexer_.message(
        sign,
        "line {} starts a new equation{}. To continue the one before, move "
        "the '{}' to the end of that one's line",
        source_.line_of(sign.text),
        signed_lines_ == kMostNotes ? ", as does any later line like it" : "", sign.word);
  }

  /// A title, or MATLAB's "syms x y", would pass for a product.
  void refuse_words() const {
    Lexer lexer = lexer_;
    bool has_word = false;
    int count = 0;
    for (; lexer.peek().is_name() && (count == 0 || !lexer.at_line_end()); ++count) {
      const std::string_view name = lexer.take().text;
      has_word |=
          name.size() > 2 && !draft_.is_listed(name) &&
          std::all_of(name.begin(), name.end(), [](char c) { return c >= 'A' && c <= 'z'; }) &&
          name.find_first_of("_[") == std::string_view::npos;
    }
    if (count > 1 && has_word && (lexer.at_line_end() || lexer.peek().is_any({",", ";"}))) {
      lexer_.fail(lexer_.peek(),
                  "'{}' is ambiguous: if it is text, start the line with '#'; if it is "
                  "a product, write '*' between the names",
                  lexer.since(lexer_.peek()));
    }
  }

  /// "1. x + y = 3" above "2. x - y = 1" would pass for 2x - y = 1.
  void refuse_numbering() {
    const std::size_t k = draft_.equations.size() + 1;
    if (k > 2) return;
    const Token number = lexer_.peek(), next = lexer_.ahead().peek();
    const bool factor = next.is_operand() && !next.starts_line;
    const bool numbered = next.spaced && (number.is(fmt::format("{}.", k)) ||
                                          (number.is(std::to_string(k)) && factor));
    if (k == 1 && numbered) first_is_factor_ = factor;
    if (k == 2 && numbered && first_is_factor_ && (factor || *first_is_factor_)) {
      lexer_.fail(number,
                  "'{}' is ambiguous: if it numbers the equation, leave "
                  "the numbers out; if it is a factor, write '*' after it",
                  number.text);
    }
  }

  const Source& source_;
  Lexer lexer_;
  Draft& draft_;
  bool may_go_on_ = false, had_two_sides_ = false;  // of the equation before
  std::size_t signed_lines_ = 0;
  /// Set if the first equation starts with the number 1: whether a factor follows that.
  std::optional<bool> first_is_factor_;
};

}  // namespace smale17::detail
