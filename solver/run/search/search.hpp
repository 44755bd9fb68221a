// The search of `solve`: a list of stages, each of which ends it or hands over to a later one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Raise it with any change to the paths that are chosen after the paper's run and bp's restarts.
inline constexpr int kSearchRevision = 5;

/// One search at the problem's precision, up to a certified root.
Result search(const Problem& asked);

/// Whether the stage that ended this search may be revised.
bool is_revisable(const Result& result);

/// The flag in the request that only a dense system can serve, if there is one.
std::optional<std::string> why_dense(const Options& request);

/// Every path of each start on doubles, and again with more precision where it failed, up to the
/// first certified finite root. Only on the terms of a system do several starts take turns, and
/// does it serve --want and --all.
Result take_turns(const Problem& problem, const std::vector<Algorithm>& starts);

}  // namespace smale17::detail
