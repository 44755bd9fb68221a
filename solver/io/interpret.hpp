// Chooses among the readings of an input, and says what the user may not expect of the one chosen.
#pragma once

#include <deque>

#include "solver/io/formats.hpp"
#include "solver/io/read.hpp"

namespace smale17::detail {

/// The usual reading of `parts` if it is square, and else the only other one that is. Messages
/// about the input as a whole name `whole`. `listed` is checked already, and may be empty.
SparseReading interpret(const std::deque<Source>& parts, const Source& whole, Syntax format,
                        const std::vector<std::string>& listed);

}  // namespace smale17::detail
