// The grammar of polynomials, which all formats share.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "solver/io/lexer.hpp"
#include "solver/io/polynomial.hpp"

namespace smale17::detail {

inline constexpr int kMaxNesting = 200;

/// What has been read so far, before it is known to be a square system.
struct Draft {
  std::vector<std::string> variables;
  /// Whether the format declares its variables. Otherwise a new name is a new variable.
  bool declared = false;
  /// The value of each name: variables, and Bertini's constants and subfunctions.
  std::map<std::string, Polynomial, std::less<>> names;
  std::vector<Polynomial> equations;
  Expander expander;
};

/// Makes `name` the next variable. Throws InputError if it is taken, or is one too many.
void declare_variable(const Lexer& lexer, const Token& name, Draft& draft);

/// True if `name` is √−1 in this format.
bool is_imaginary_unit(std::string_view name, Format format);

enum class LineEnd { is_space, ends_equation };

/// Reads a polynomial, or `lhs = rhs` as lhs − rhs, up to the first token that cannot continue it.
Polynomial read_polynomial(Lexer& lexer, Draft& draft, LineEnd line_end = LineEnd::is_space);

}  // namespace smale17::detail
