#include "solver/io/draft.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/io/spelling.hpp"

namespace smale17::detail {

void Survey::add(Lexer lexer, std::size_t semicolons) {
  constexpr std::size_t kMostNames = 4 * kMaxVariables;  // the reader refuses long before
  bool among_numbers = false, after_exponent = false;
  while (!lexer.peek().is_end() && semicolons > 0 && uses_.size() < kMostNames) {
    const Token before = lexer.previous(), token = lexer.take();
    const Token& after = lexer.peek();
    if (token.is(";")) --semicolons;
    if (token.is_name()) {
      Use& use = uses_[name_of(token.text)];
      ++use.count;
      use.uncalled |= !after.opens() || after.starts_line;
      use.raised |= after.is_power();
      use.alone |= !before.is_number() || after_exponent || token.starts_line || after.is_power();
      use.loose |= !among_numbers || !after.is(")");
    }
    among_numbers = token.is("(") || (among_numbers && !token.is_name() && !token.is(")"));
    after_exponent = before.is("^");
  }
}

Use Survey::operator[](std::string_view name) const {
  const auto found = uses_.find(name);
  return found == uses_.end() ? Use{} : found->second;
}

bool Draft::is_listed(std::string_view name) const {
  return std::find(choices.listed.begin(), choices.listed.end(), name) != choices.listed.end();
}

bool Draft::is_unit(std::string_view name, Syntax format) const {
  if (format == Syntax::msolve) return false;
  if (format == Syntax::bertini) return name == "I";
  if (name != "i" && name != "I" && name != "j" && name != "im" && name != "ii") return false;
  if (is_listed(name) || choices.variables.contains(name)) return false;
  if (name == "i" || name == "I" || choices.units.contains(name)) return true;
  const Use use = (*survey)[name];
  return (name != "j" && !choices.listed.empty()) || (name != "ii" && use.count > 0 && !use.alone);
}

bool Draft::is_value(std::string_view name) const {
  return (*survey)[name].uncalled || names.contains(name) || is_listed(name);
}

std::string Draft::fresh_name() const {
  for (int k = 0;; ++k) {
    std::string name = k < 4 ? std::string(1, "ystu"[k]) : fmt::format("s{}", k - 3);
    if ((*survey)[name].count == 0 && !is_value(name)) return name;
  }
}

void declare_variable(const Lexer& lexer, const Token& name, Draft& draft) {
  if (draft.variables.size() == kMaxVariables) {
    lexer.source().fail(
        name.text,
        fmt::format("the system is too large: its variables are past the limit {}", kMaxEquations));
  }
  if (!draft.names.emplace(name_of(name.text), variable(draft.variables.size())).second) {
    lexer.source().fail(name.text, fmt::format("'{}' is declared twice", name.text));
  }
  draft.variables.push_back(name_of(name.text));
}

}  // namespace smale17::detail
