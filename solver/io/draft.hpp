// One reading of an input, and the square system that it gives.
#pragma once

#include <fmt/ranges.h>

#include <functional>
#include <set>

#include "solver/io/lexer.hpp"
#include "solver/io/quotient.hpp"

namespace smale17::detail {

using NameSet = std::set<std::string, std::less<>>;

/// How a name is used in the whole input. That decides what it means at its first occurrence.
struct Use {
  std::size_t count = 0;
  bool uncalled = false;  ///< Somewhere no bracket follows it.
  bool alone = false;     ///< Somewhere it does not follow a number, as j does in 2j.
  bool raised = false;    ///< Somewhere it has an exponent.
  bool loose = false;     ///< Somewhere it does not end a bracket of numbers, as in (1 + 2*I).
};

class Survey {
 public:
  /// Counts the names up to the end, or up to the given number of semicolons.
  void add(Lexer lexer, std::size_t semicolons = SIZE_MAX) {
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

  Use operator[](std::string_view name) const {
    const auto found = uses_.find(name);
    return found == uses_.end() ? Use{} : found->second;
  }

 private:
  std::map<std::string, Use, std::less<>> uses_;
};

/// What one reading takes for granted.
struct Choices {
  std::vector<std::string> listed;  ///< By --variables.
  NameSet variables, units;         ///< Names that are variables, or √−1, against the rule.
  bool joins_signed_lines = false;  ///< A line that starts with + or - continues the one before.
  const char* decimal_comma = nullptr;  ///< The place of a comma that is part of a number.
};

/// The polynomials were read, but are no square system. Another reading may give one.
class ShapeError : public InputError {
 public:
  using InputError::InputError;
};

struct Draft {
  Draft(const Survey& survey, Choices choices) : survey(&survey), choices(std::move(choices)) {}

  const Survey* survey;
  Choices choices;

  std::vector<std::string> variables;
  /// Whether the format declares its variables. Otherwise a new name is a new variable.
  bool declared = false;
  bool declared_homogeneous = false;
  /// The value of each name: variables, and Bertini's constants and subfunctions.
  std::map<std::string, Polynomial, std::less<>> names;
  std::vector<Polynomial> equations;  ///< Multiplied through by what they divide by.
  std::vector<Divisor> divisors;
  Expander expander;

  NameSet units;  ///< The names that were read as √−1.
  /// Commas between digits that were read as separators, each with the equation before it.
  std::vector<std::pair<Lexer, std::size_t>> commas;
  bool has_signed_line = false;
  bool juxtaposes = false;  ///< Whether a product was written without its sign.
  /// An error to raise if this reading is square, since then another is too.
  std::string ambiguity;
  /// The same, unless the input writes out all its products.
  std::string ambiguity_if_juxtaposed;
  /// By kind, so that each is given once. A hint is given only if the system is not square.
  std::map<std::string, std::string, std::less<>> notes, hints;

  bool is_listed(std::string_view name) const {
    return std::find(choices.listed.begin(), choices.listed.end(), name) != choices.listed.end();
  }

  /// True if `name` is √−1 in this reading.
  bool is_unit(std::string_view name, Syntax format) const {
    if (format == Syntax::msolve) return false;
    if (format == Syntax::bertini) return name == "I";
    if (name != "i" && name != "I" && name != "j" && name != "im" && name != "ii") return false;
    if (is_listed(name) || choices.variables.contains(name)) return false;
    if (name == "i" || name == "I" || choices.units.contains(name)) return true;
    const Use use = (*survey)[name];
    return (name != "j" && !choices.listed.empty()) ||
           (name != "ii" && use.count > 0 && !use.alone);
  }

  /// True if `name` has a value of its own somewhere in the input.
  bool is_value(std::string_view name) const {
    return (*survey)[name].uncalled || names.contains(name) || is_listed(name);
  }

  /// A short name that the input does not use.
  std::string fresh_name() const {
    for (int k = 0;; ++k) {
      std::string name = k < 4 ? std::string(1, "ystu"[k]) : fmt::format("s{}", k - 3);
      if ((*survey)[name].count == 0 && !is_value(name)) return name;
    }
  }
};

inline const std::vector<std::string>& ordered_variables(const Draft& draft) {
  return draft.choices.listed.empty() ? draft.variables : draft.choices.listed;
}

/// p homogenised with x₀. Its variable v becomes x_position[v].
inline Form form_of(Polynomial p, const std::vector<std::uint16_t>& position) {
  const int d = degree(p);
  Form form;
  form.reserve(p.size());
  for (auto& term : p) {
    Factors factors;
    if (const int lack = d - degree(term.first); lack > 0) {
      factors.push_back({0, static_cast<std::uint16_t>(lack)});
    }
    for (const Factor x : term.first) factors.push_back({position[x.variable], x.exponent});
    std::sort(factors.begin(), factors.end());
    form.push_back({std::move(factors), std::move(term.second)});
  }
  std::sort(form.begin(), form.end(),
            [](const Term& a, const Term& b) { return precedes(a.factors, b.factors); });
  return form;
}

/// Makes `name` the next variable. Throws InputError if it is taken, or is one too many.
inline void declare_variable(const Lexer& lexer, const Token& name, Draft& draft) {
  if (draft.variables.size() == kMaxVariables) {
    lexer.fail(name, "the system is too large: its variables are past the limit {}", kMaxEquations);
  }
  if (!draft.names.emplace(name_of(name.text), variable(draft.variables.size())).second) {
    lexer.fail(name, "'{}' is declared twice", name.text);
  }
  draft.variables.push_back(name_of(name.text));
}

/// "1 equation", "2 equations".
inline std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// Adds an equation that starts at `place`. Throws ShapeError if it is zero or constant, and
/// InputError if it makes the system too large.
inline void add_equation(const Source& source, std::string_view place, Polynomial equation,
                         Draft& draft) {
  const std::size_t number = draft.equations.size() + 1;
  if (is_constant(equation)) {
    const char* what = equation.empty() ? "zero" : "constant, so nothing solves it";
    throw ShapeError(source.message(place, fmt::format("equation {} is {}", number, what)));
  }
  std::size_t terms = equation.size();
  for (const Polynomial& earlier : draft.equations) terms += earlier.size();
  if (terms > kMaxTerms || number > kMaxEquations) {
    const bool by_terms = terms > kMaxTerms;
    source.fail(
        place, fmt::format(
                   "the system is too large: with equation {}, its {} are past the limit {}",
                   number, by_terms ? "terms" : "equations", by_terms ? kMaxTerms : kMaxEquations));
  }
  draft.equations.push_back(std::move(equation));
}

/// "1 equation in 2 variables (x, y)".
inline std::string size_of(const Draft& draft) {
  return fmt::format("{} in {} ({})", counted(draft.equations.size(), "equation"),
                     counted(draft.variables.size(), "variable"),
                     printable(fmt::format("{}", fmt::join(ordered_variables(draft), ", ")), 200));
}

/// The index of the first equation that is not homogeneous, or else the number of equations.
inline std::size_t first_inhomogeneous(const Draft& draft) {
  const auto& all = draft.equations;
  return static_cast<std::size_t>(std::find_if_not(all.begin(), all.end(), is_homogeneous) -
                                  all.begin());
}

inline bool is_projective(const Draft& draft) {
  const std::size_t n = draft.equations.size();
  return draft.variables.size() == n + 1 && first_inhomogeneous(draft) == n &&
         draft.divisors.empty();
}

/// The system of a square draft.
inline SparseSystem assemble(Draft draft) {
  const std::vector<std::string>& variables = ordered_variables(draft);
  const int first = is_projective(draft) ? 0 : 1;
  std::vector<std::uint16_t> position;
  position.reserve(variables.size());
  for (const std::string& name : draft.variables) {
    position.push_back(static_cast<std::uint16_t>(
        first + (std::find(variables.begin(), variables.end(), name) - variables.begin())));
  }
  std::vector<int> degrees(draft.equations.size());
  std::transform(draft.equations.begin(), draft.equations.end(), degrees.begin(),
                 [](const Polynomial& p) { return degree(p); });
  SparseSystem system{Shape::of_any_size(std::move(degrees)), {}, variables};
  for (Polynomial& p : draft.equations) system.equations.push_back(form_of(std::move(p), position));
  for (Divisor& divisor : draft.divisors) {
    system.denominators.push_back(
        {form_of(std::move(divisor.polynomial), position), std::move(divisor.text)});
  }
  return system;
}

/// Throws ShapeError, naming `source`, unless the draft is square. Throws InputError unless its
/// variables are the listed ones.
inline void check_square(const Source& source, const Draft& draft) {
  const std::size_t n = draft.equations.size(), v = draft.variables.size();
  if (n == 0) source.fail("there is no equation");
  for (const std::string& name : draft.variables) {
    if (draft.choices.listed.empty() || draft.is_listed(name)) continue;
    source.fail(fmt::format("'{}' is not listed in --variables", name));
  }
  for (const std::string& name : draft.choices.listed) {
    if (std::count(draft.variables.begin(), draft.variables.end(), name) > 0) continue;
    source.fail(fmt::format(
        "--variables lists '{}', but {}", name,
        draft.declared ? "the file declares no such variable" : "it occurs in no equation"));
  }
  if (v == n || is_projective(draft)) return;
  std::string cause = "the system is not square: " + size_of(draft);
  if (v == n + 1 && first_inhomogeneous(draft) < n) {
    cause += fmt::format(", and equation {} is not homogeneous", first_inhomogeneous(draft) + 1);
  }
  throw ShapeError(source.message(cause));
}

}  // namespace smale17::detail
