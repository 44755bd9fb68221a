// Results as JSON.
#pragma once

#include "solver/run/result.hpp"
#include "solver/study/json.hpp"

namespace smale17 {

Json to_json(const Shape& shape);
Json to_json(const Certificate& certificate);
/// The object that `smale17 solve --json` prints.
Json to_json(const System& system, const Result& result);

/// {"setup": operations, "floor": …}
Json operations_by_phase(const bss::Ledger& ledger);

}  // namespace smale17
