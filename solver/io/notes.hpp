// What the user may not expect of a reading.
#pragma once

#include <string>
#include <vector>

#include "solver/io/draft.hpp"

namespace smale17::detail {

/// For a square system. Each is a sentence.
std::vector<std::string> notes_on(const Draft& draft, Syntax format);

/// For a reading that is not square: what may be the cause. They lack their full stops.
std::vector<std::string> hints_on(const Draft& draft, Syntax format);

}  // namespace smale17::detail
