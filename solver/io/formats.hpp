// The file formats: how each lays out its polynomials, and how they become a system.
#pragma once

#include "solver/io/expression.hpp"

namespace smale17::detail {

Syntax detect_format(const Source& source);
/// True if the source opens with a section or a declaration of Bertini.
bool is_bertini(const Source& source);

// Each reader adds the variables and equations of the source to the draft.
void read_plain(const Source& source, Draft& draft);
void read_phcpack(const Source& source, Draft& draft);
void read_msolve(const Source& source, Draft& draft);
void read_bertini(const Source& source, Draft& draft);

/// Adds to `survey` the names in the source's equations, unless its format declares them.
void survey(const Source& source, Syntax format, Survey& survey);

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
