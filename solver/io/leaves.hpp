// The value of a number or a name in an expression.
#pragma once

#include "solver/io/advice.hpp"
#include "solver/io/formats.hpp"

namespace smale17::detail {

/// 2d-1 is Fortran's 0.2, unless d is a variable. 2e-1 is a number even then, with a note.
inline void check_exponent(const Lexer& lexer, const Token& number, Draft& draft) {
  const std::string_view name = name_in_exponent(number.text);
  if (name.empty()) return;
  const bool usual = name[0] == 'e' || name[0] == 'E', clashes = draft.is_value(name);
  if (usual && (!clashes || lexer.format() != Syntax::plain)) return;
  if (usual ? draft.notes.contains("exponent") : !clashes && draft.hints.contains("exponent"))
    return;
  const auto mark = static_cast<std::size_t>(name.data() - number.text.data());
  const std::string text = printable(number.text), left = printable(number.text.substr(0, mark)),
                    right = printable(number.text.substr(mark + 1));
  const std::string product = fmt::format("{}*{}{}", left, name[0], right);
  const std::string remark =
      fmt::format("'{}' is read as one number; for a product write {}", text, product);
  if (!clashes) {
    draft.hints["exponent"] = remark;
    return;
  }
  const std::string error = lexer.message(number,
                                          "'{}' is ambiguous, since {} is a variable: write {} for "
                                          "a product, or ({}*10^{}) for one number",
                                          text, name, product, left, right);
  if (!usual) throw InputError(error);
  draft.notes["exponent"] = remark;
  draft.ambiguity_if_juxtaposed = error;
}

/// A name before a bracket is a factor if a space parts them, as Mathematica prints it, or if the
/// name is a variable elsewhere, as in x(x + 1). An argument or an index rules out both.
inline void check_call(const Lexer& lexer, const std::string& name, Draft& draft) {
  constexpr std::size_t kLongestArguments = 16;
  const Token &token = lexer.previous(), &open = lexer.peek();
  if (!open.opens() || open.starts_line) return;
  const Bracket bracket(lexer, kLongestArguments);
  const bool known = draft.is_value(name) || draft.is_unit(name, lexer.format());
  const bool factor = open.spaced ? known || !is_function(name) : known && open.is("(");
  if (!factor || bracket.bare || bracket.separated) {
    lexer.fail(token, "{}", advise_on_call(lexer, draft));
  }
  if (!open.spaced) {
    draft.notes.try_emplace("call",
                            fmt::format("'{0}(...)' is read as the product {0}*(...)", name));
  }
}

inline void check_new_variable(const Lexer& lexer, const std::string& name, const Draft& draft) {
  const Token& token = lexer.previous();
  if (draft.is_listed(name) && !draft.declared) return;
  // `x - pi` would otherwise pass for a form in two variables.
  if (token.is_any({"pi", "Pi", "PI", "π"}) &&
      (lexer.format() == Syntax::plain || lexer.format() == Syntax::bertini)) {
    lexer.fail(token, "'{}' is not an exact number: write its digits, as in 3.14159{}", name,
               draft.declared ? "" : ". If it is a variable, list it in --variables");
  }
  if (draft.declared) {
    lexer.fail(token, "'{}' is not a declared variable{}", name,
               lexer.format() == Syntax::bertini
                   ? ", and has no value yet (the imaginary unit is I)"
                   : "");
  }
  if (draft.choices.listed.empty()) return;
  const std::string advice =
      advise_on_constant(name, draft) + advise_on_glued(name, draft.choices.listed);
  lexer.fail(token, "'{}' is not listed in --variables{}{}", name, advice.empty() ? "" : "; ",
             advice);
}

/// Takes the number that comes next.
inline Polynomial read_number(Lexer& lexer, Draft& draft) {
  const Token number = lexer.take();
  if (number.word != number.text) {  // ½
    return constant({Rational(number.word[0] - '0') / (number.word[2] - '0'), 0});
  }
  const Token& next = lexer.peek();
  if (next.is_name() && !next.spaced &&
      (next.text[0] == '_' || (number.is("0") && next.text[0] == 'x' && next.text.size() > 2))) {
    lexer.fail(number, "cannot read '{}{}': write a number in decimal digits, with no '_'",
               printable(number.text), printable(next.text));
  }
  check_exponent(lexer, number, draft);
  // Only whether this reading is square matters, so the digits after the comma do not.
  if (next.text.data() == draft.choices.decimal_comma) {
    lexer = lexer.ahead(2);
    return constant({Rational(1) / 3, 0});
  }
  return constant({draft.expander.meter().decimal(decimal_of(number.text)), 0});
}

/// Takes the name that comes next: √−1, a variable, or what Bertini has assigned to it.
inline Polynomial read_name(Lexer& lexer, Draft& draft) {
  const Token before = lexer.previous(), token = lexer.take();
  const std::string name = name_of(token.text);
  check_call(lexer, name, draft);
  if (draft.is_unit(name, lexer.format())) {
    draft.units.insert(name);
    return constant({0, 1});
  }
  if (token.is_any({"j", "im"}) && before.is_number() && !token.spaced && !draft.declared &&
      !draft.is_listed(name) && !draft.choices.variables.contains(name) &&
      draft.ambiguity.empty()) {
    draft.ambiguity = lexer.message(before,
                                    "'{0}{1}' is ambiguous, since {1} is also used as a variable: "
                                    "write {0}*{1} for a product, or {0}*I for an imaginary number",
                                    printable(before.text), name);
  }
  if (const auto known = draft.names.find(name); known != draft.names.end()) {
    return draft.expander.copy(known->second);
  }
  check_new_variable(lexer, name, draft);
  declare_variable(lexer, token, draft);
  return variable(draft.variables.size() - 1);
}

}  // namespace smale17::detail
