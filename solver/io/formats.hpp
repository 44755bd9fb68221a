// The file formats: the grammar of polynomials, which all share, and how each lays them out.
#pragma once

#include "solver/io/draft.hpp"

namespace smale17::detail {

inline constexpr int kMaxNesting = 200;

/// What the text around an equation implies for it.
struct Setting {
  bool ends_at_line_end = false;
  bool mathematica = false;  ///< In its braces, 1/2 x is x/2.
};

struct Equation {
  Polynomial polynomial;  ///< Multiplied through by its divisors, which the draft has been given.
  bool has_two_sides = false;
};

/// Reads a polynomial, or `lhs = rhs` or `Eq(lhs, rhs)` as lhs − rhs, up to the first token that
/// cannot continue it.
Equation read_equation(Lexer& lexer, Draft& draft, Setting setting = {});

Syntax detect_format(const Source& source);

/// Adds the variables and equations of the source to the draft.
void read_source(const Source& source, Syntax format, Draft& draft);

/// Adds to `survey` the names in the source's equations, unless its format declares them.
void survey(const Source& source, Syntax format, Survey& survey);

}  // namespace smale17::detail
