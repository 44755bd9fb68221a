// Tells the formats apart, and reads those of the other solvers: PHCpack, msolve and Bertini.
#include "solver/io/formats.hpp"
#include "solver/io/plain.hpp"

namespace smale17::detail {
namespace {

/// One or two counts alone on the first line.
bool is_phcpack(Lexer lexer) {
  if (!is_count(lexer.peek().text)) return false;
  lexer.take();
  if (!lexer.at_line_end() && is_count(lexer.peek().text)) lexer.take();
  return lexer.at_line_end();
}

/// A list of names, then a count alone on its line.
bool is_msolve(Lexer lexer) {
  if (!lexer.peek().is_name()) return false;
  while (lexer.peek().is_name()) {
    lexer.take();
    if (!lexer.accept(",")) break;
  }
  if (!lexer.peek().starts_line || !is_count(lexer.peek().text)) return false;
  lexer.take();
  return lexer.at_line_end();
}

std::size_t take_count(Lexer& lexer) {
  const std::string_view text = lexer.take().text;
  std::size_t count = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), count).ec != std::errc() ||
      count > kMaxVariables) {
    lexer.source().fail(text,
                        fmt::format("the system is too large: a count of {} is past the limit {}",
                                    printable(text), kMaxEquations));
  }
  return count;
}

/// Whether phc itself takes the next token at this place.
bool is_phcpack_token(const Lexer& lexer) {
  const Token &before = lexer.previous(), &token = lexer.peek();
  if (token.is_operand() && (before.is_name() || before.is_number() || before.is(")")))
    return false;
  if (token.is_number()) return is_decimal(token.text);
  if (token.is_name()) return token.text.find_first_of(",{(\\") == std::string_view::npos;
  if (token.is("-")) return !before.is("^");
  return token.text == "**" || token.text == "==" ||
         (token.text.size() == 1 && token.text.find_first_of("+*/^()=") == 0);
}

/// Free text may follow a PHCpack system, and may hold one more polynomial. Words with a hyphen
/// also parse, so it must hold a number or a variable of the system.
bool at_another_polynomial(const Lexer& start, const Draft& draft) {
  try {
    bool has_known_part = false;
    for (Lexer lexer = start; !lexer.peek().is(";"); lexer.take()) {
      if (!is_phcpack_token(lexer)) return false;
      has_known_part |= lexer.peek().is_number() || draft.names.contains(lexer.peek().text);
    }
    Lexer trial = start;
    Draft scratch(*draft.survey, {});
    return has_known_part && !is_constant(read_equation(trial, scratch).polynomial) &&
           trial.peek().is(";");
  } catch (const InputError&) {
    return false;
  }
}

void read_phcpack(const Source& source, Draft& draft) {
  Lexer lexer(source, Syntax::phcpack);
  const Token header = lexer.peek();
  const std::size_t n = take_count(lexer);
  std::optional<std::size_t> variables;
  if (!lexer.at_line_end()) variables = take_count(lexer);
  const auto miscounted = [&](std::size_t count, std::string_view noun, const std::string& found) {
    throw ShapeError(
        lexer.message(header, "the first line declares {}, but the file has {}: correct the count",
                      counted(count, noun), found));
  };
  // Macaulay2, Maple and SymPy print exponents on a line of their own.
  if (n > 1 && !lexer.peek().is_end() && source.text().find(';') == std::string_view::npos) {
    lexer.fail(header,
               "if this line counts the equations, end each of them with ';'. If it holds "
               "the exponents of the next line, write them as in x^2");
  }
  for (std::size_t k = 0; k < n; ++k) {
    const bool heading =
        (lexer.peek().is("TITLE") && trim(lexer.rest().substr(5, 9)).starts_with(':')) ||
        lexer.rest().starts_with("THE SOLUTIONS");
    if (lexer.peek().is_end() || heading) miscounted(n, "equation", std::to_string(k));
    const std::string_view place = lexer.peek().text;
    Polynomial equation = read_equation(lexer, draft).polynomial;
    if (!lexer.accept(";")) unexpected(lexer, "an operator or ';'");
    add_equation(source, place, std::move(equation), draft);
  }
  if (at_another_polynomial(lexer, draft)) {
    if (draft.variables.size() != n) miscounted(n, "equation", "more");
    draft.notes["further"] = lexer.message(lexer.peek(),
                                           "the first line declares {}, so this further polynomial "
                                           "and all after it are ignored, as phc does",
                                           counted(n, "equation"));
  }
  if (variables && *variables != draft.variables.size()) {
    miscounted(*variables, "variable", std::to_string(draft.variables.size()));
  }
}

void read_msolve(const Source& source, Draft& draft) {
  Lexer lexer(source, Syntax::msolve);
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
    Polynomial equation = read_equation(lexer, draft).polynomial;
    // "1,5" may end one equation and start the next, unless that gives no square system.
    if (!suspect && lexer.at_decimal_comma()) suspect = lexer;
    if (suspect && (is_constant(equation) || draft.equations.size() == draft.variables.size())) {
      unexpected(*suspect, "a decimal point");
    }
    if (!lexer.peek().is_end() && !lexer.accept(",")) unexpected(lexer, "an operator or ','");
    add_equation(source, place, std::move(equation), draft);
  }
}

bool declares_variables(const Token& word) {
  return word.is_any({"variable_group", "hom_variable_group", "variable"});
}

bool declares_values(const Token& word) {
  return word.is_any({"function", "constant", "subfunction"});
}

bool declares_a_family(const Token& word) {
  return word.is_any({"random", "random_real", "pathvariable", "parameter", "definedSubfunction"});
}

/// Bertini's input files have declarations, then assignments.
class BertiniReader {
 public:
  BertiniReader(const Source& source, Draft& draft)
      : source_(source), lexer_(source, Syntax::bertini), draft_(draft) {}

  void read() {
    draft_.declared = true;
    if (is_among(lexer_.peek().text, "CONFIG")) skip_settings();
    if (is_among(lexer_.peek().text, "INPUT")) lexer_.take();
    while (!lexer_.peek().is_end() && !is_among(lexer_.peek().text, "END")) statement();
    for (const Token& name : functions_) {
      const auto value = draft_.names.find(name_of(name.text));
      if (value == draft_.names.end()) fail(name, "the function '{}' is never given a value");
      add_equation(source_, name.text, std::move(value->second), draft_);
    }
    if (!homogeneous_.is_end()) check_forms();
  }

 private:
  /// `cause` has a {} for the token's text.
  [[noreturn]] void fail(const Token& token,
                         fmt::format_string<const std::string_view&> cause) const {
    lexer_.fail(token, cause, token.text);
  }

  void skip_settings() {
    const Token config = lexer_.take();
    while (!is_among(lexer_.take().text, "END")) {
      if (lexer_.peek().is_end()) fail(config, "this {} section has no 'END;'");
    }
    lexer_.accept(";");
  }

  void statement() {
    if (lexer_.accept(";")) return;
    if (!lexer_.peek().is_name()) unexpected(lexer_, "a declaration or an assignment");
    const Token word = lexer_.take();
    if (lexer_.accept("=")) {
      assign(word);
    } else if (declares_a_family(word)) {
      fail(word, "'{}' does not describe one exact system: declare a constant and give its value");
    } else if (declares_variables(word) || declares_values(word)) {
      declare(word);
    } else {
      unexpected(lexer_, fmt::format("'=' after '{}', which is not a declaration", word.text));
    }
  }

  void declare(const Token& word) {
    const bool homogeneous = word.is("hom_variable_group");
    if (declares_variables(word) && !draft_.variables.empty() &&
        (homogeneous || !homogeneous_.is_end())) {
      fail(word,
           "with this {} the roots lie in a product of spaces; a hom_variable_group must be "
           "the only group");
    }
    if (homogeneous) homogeneous_ = word;
    draft_.declared_homogeneous |= homogeneous;
    do {
      if (!lexer_.peek().is_name()) unexpected(lexer_, "a name");
      const Token name = lexer_.take();
      if (draft_.is_unit(name.text, Syntax::bertini)) fail(name, "'{}' is the imaginary unit");
      if (!declared_.insert(name.text).second) fail(name, "'{}' is declared twice");
      if (declares_variables(word)) declare_variable(lexer_, name, draft_);
      if (word.is("function")) functions_.push_back(name);
      if (word.is("constant")) constants_.insert(name.text);
      if (declared_.size() > kMaxSize)
        lexer_.fail(name, "the declared names are past the limit {}", kMaxSize);
    } while (lexer_.accept(","));
    if (!lexer_.accept(";")) unexpected(lexer_, "',' or ';'");
  }

  void assign(const Token& name) {
    if (draft_.is_unit(name.text, Syntax::bertini)) fail(name, "'{}' is the imaginary unit");
    if (draft_.names.contains(name_of(name.text)))
      fail(name, "'{}' is a variable, or has a value already");
    Polynomial value = read_equation(lexer_, draft_).polynomial;
    if (!lexer_.accept(";")) unexpected(lexer_, "an operator or ';'");
    if (constants_.contains(name.text) && !is_constant(value)) {
      fail(name, "the constant '{}' depends on a variable");
    }
    draft_.names.emplace(name_of(name.text), std::move(value));
  }

  void check_forms() const {
    if (const std::size_t k = first_inhomogeneous(draft_); k < functions_.size()) {
      fail(functions_[k], "'{}' is not homogeneous, as a hom_variable_group requires");
    }
    if (draft_.variables.size() != functions_.size() + 1) {
      fail(homogeneous_,
           "the system is not square: a {} needs one variable more than there are functions");
    }
  }

  const Source& source_;
  Lexer lexer_;
  Draft& draft_;
  std::vector<Token> functions_;
  std::set<std::string_view> declared_, constants_;
  Token homogeneous_;  ///< The word hom_variable_group, if there is one.
};

/// True if the source opens with a section or a declaration of Bertini.
bool is_bertini(const Source& source) {
  Lexer lexer(source, Syntax::bertini);
  if (!lexer.peek().is_name()) return false;
  const Token word = lexer.take();
  // In plain text these words could be variables, but then no name would follow.
  return lexer.peek().is_name() &&
         (is_among(word.text, "CONFIG INPUT") || declares_variables(word) ||
          declares_values(word) || declares_a_family(word));
}

}  // namespace

Syntax detect_format(const Source& source) {
  const Lexer lexer(source, Syntax::plain);
  if (is_phcpack(lexer)) return Syntax::phcpack;
  if (is_msolve(lexer)) return Syntax::msolve;
  return is_bertini(source) ? Syntax::bertini : Syntax::plain;
}

void survey(const Source& source, Syntax format, Survey& survey) {
  Lexer lexer(source, format);
  try {
    if (format == Syntax::plain) survey.add(lexer);
    if (format == Syntax::phcpack) {
      const std::size_t n = take_count(lexer);
      survey.add(lexer, n);
    }
  } catch (const InputError&) {
    // The reader meets the same limit, unless it finds an earlier fault.
  }
}

void read_source(const Source& source, Syntax format, Draft& draft) {
  if (format == Syntax::plain) PlainReader(source, draft).read();
  if (format == Syntax::phcpack) read_phcpack(source, draft);
  if (format == Syntax::msolve) read_msolve(source, draft);
  if (format == Syntax::bertini) BertiniReader(source, draft).read();
}

}  // namespace smale17::detail
