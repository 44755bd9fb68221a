#pragma once

#include <optional>

#include "solver/run/result.hpp"

namespace smale17::detail {

/// The first place where two runs of one problem differ in a branch or in the ledger.
/// Both must have kept their branches.
std::optional<Stability::Parting> first_parting(const Result& a, const Result& b);

}  // namespace smale17::detail
