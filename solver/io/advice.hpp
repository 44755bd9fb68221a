// What to tell the user about text that is refused. Each function gives the cause, and how to write
// each thing that the text may mean.
#pragma once

#include "solver/io/draft.hpp"

namespace smale17::detail {

/// For the comma between digits that comes next.
std::string advise_on_comma(const Lexer& lexer);

/// For the bracket that comes next, if it holds two numbers as in (1.5,2.0). Otherwise empty.
std::string advise_on_pair(const Lexer& lexer);

/// For the name just taken, which a bracket follows.
std::string advise_on_call(const Lexer& lexer, const Draft& draft);

/// For the number that comes next, right after another factor.
std::string advise_on_number(const Lexer& lexer);

/// For the power `top`/`bottom` of `base`.
std::string advise_on_root(std::string_view base, const Integer& top, const Integer& bottom,
                           const Draft& draft);

/// For a name such as xy, if it looks like a product. Otherwise empty.
std::string advise_on_glued(std::string_view name, const std::vector<std::string>& variables);

/// For a name that other programs know as a constant, such as im or Sqrt[2]. Otherwise empty.
std::string advise_on_constant(std::string_view name, const Draft& draft);

}  // namespace smale17::detail
