// One reading of an input, and the square system that it gives.
#pragma once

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
  void add(Lexer lexer, std::size_t semicolons = SIZE_MAX);
  Use operator[](std::string_view name) const;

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

  bool is_listed(std::string_view name) const;
  /// True if `name` is √−1 in this reading.
  bool is_unit(std::string_view name, Syntax format) const;
  /// True if `name` has a value of its own somewhere in the input.
  bool is_value(std::string_view name) const;
  /// A short name that the input does not use.
  std::string fresh_name() const;
};

/// Makes `name` the next variable. Throws InputError if it is taken, or is one too many.
void declare_variable(const Lexer& lexer, const Token& name, Draft& draft);

/// Adds an equation that starts at `place`. Throws ShapeError if it is zero or constant, and
/// InputError if it makes the system too large.
void add_equation(const Source& source, std::string_view place, Polynomial equation, Draft& draft);

/// The index of the first equation that is not homogeneous, or else the number of equations.
std::size_t first_inhomogeneous(const Draft& draft);
bool is_projective(const Draft& draft);

/// Throws ShapeError, naming `source`, unless the draft is square. Throws InputError unless its
/// variables are the listed ones.
void check_square(const Source& source, const Draft& draft);

/// The system of a square draft.
SparseSystem assemble(Draft draft);

/// "1 equation in 2 variables (x, y)".
std::string size_of(const Draft& draft);

/// "1 equation", "2 equations".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace smale17::detail
