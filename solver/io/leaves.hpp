// The value of a number or a name in an expression.
#pragma once

#include "solver/io/draft.hpp"

namespace smale17::detail {

/// Takes the number that comes next.
Polynomial read_number(Lexer& lexer, Draft& draft);

/// Takes the name that comes next: √−1, a variable, or what Bertini has assigned to it.
Polynomial read_name(Lexer& lexer, Draft& draft);

}  // namespace smale17::detail
