#pragma once

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Writes the result's `reason` and `notes` from its data. No other code makes those sentences.
void narrate(const Problem& problem, Result& result);

/// What follows a count of real roots, if for so many others that is `undecided`.
std::string real_in_words(std::size_t undecided);

}  // namespace smale17::detail
