// The plain reports. Each is made from the object that --json prints, so the two cannot differ.
#pragma once

#include <string>

#include "solver/study/json.hpp"

namespace smale17::detail::cli {

std::string solve_text(const Json& result);
std::string certify_text(const Json& result);
std::string study_text(const Json& result);
std::string study_csv(const Json& result);
std::string regress_text(const Json& result);

// A precision study's own tables, and its rows for CSV.
std::string precision_text(const Json& result);
Json precision_rows(const Json& result);

}  // namespace smale17::detail::cli
