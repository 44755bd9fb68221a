// Bertini's input files: declarations, then assignments.

#include <set>

#include "solver/io/formats.hpp"

namespace smale17::detail {
namespace {

bool declares_variables(const Token& word) {
  return word.is_any({"variable_group", "hom_variable_group", "variable"});
}

bool declares_values(const Token& word) {
  return word.is_any({"function", "constant", "subfunction"});
}

bool declares_a_family(const Token& word) {
  return word.is_any({"random", "random_real", "pathvariable", "parameter", "definedSubfunction"});
}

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
    if (!lexer_.peek().is_name()) lexer_.unexpected("a declaration or an assignment");
    const Token word = lexer_.take();
    if (lexer_.accept("=")) {
      assign(word);
    } else if (declares_a_family(word)) {
      fail(word, "'{}' does not describe one exact system: declare a constant and give its value");
    } else if (declares_variables(word) || declares_values(word)) {
      declare(word);
    } else {
      lexer_.unexpected(fmt::format("'=' after '{}', which is not a declaration", word.text));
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
      if (!lexer_.peek().is_name()) lexer_.unexpected("a name");
      const Token name = lexer_.take();
      if (draft_.is_unit(name.text, Syntax::bertini)) fail(name, "'{}' is the imaginary unit");
      if (!declared_.insert(name.text).second) fail(name, "'{}' is declared twice");
      if (declares_variables(word)) declare_variable(lexer_, name, draft_);
      if (word.is("function")) functions_.push_back(name);
      if (word.is("constant")) constants_.insert(name.text);
      if (declared_.size() > kMaxSize)
        lexer_.fail(name, "the declared names are past the limit {}", kMaxSize);
    } while (lexer_.accept(","));
    if (!lexer_.accept(";")) lexer_.unexpected("',' or ';'");
  }

  void assign(const Token& name) {
    if (draft_.is_unit(name.text, Syntax::bertini)) fail(name, "'{}' is the imaginary unit");
    if (draft_.names.contains(name_of(name.text)))
      fail(name, "'{}' is a variable, or has a value already");
    Polynomial value = read_equation(lexer_, draft_).polynomial;
    if (!lexer_.accept(";")) lexer_.unexpected("an operator or ';'");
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

}  // namespace

bool is_bertini(const Source& source) {
  Lexer lexer(source, Syntax::bertini);
  if (!lexer.peek().is_name()) return false;
  const Token word = lexer.take();
  // In plain text these words could be variables, but then no name would follow.
  return lexer.peek().is_name() &&
         (is_among(word.text, "CONFIG INPUT") || declares_variables(word) ||
          declares_values(word) || declares_a_family(word));
}

void read_bertini(const Source& source, Draft& draft) { BertiniReader(source, draft).read(); }

}  // namespace smale17::detail
