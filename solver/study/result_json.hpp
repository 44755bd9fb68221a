// Results as JSON.
#pragma once

#include "solver/run/result.hpp"
#include "solver/study/json.hpp"

namespace smale17 {

Json to_json(const Shape& shape);
Json to_json(const Certificate& certificate);
/// The object that `smale17 solve --json` prints.
Json to_json(const SparseSystem& system, const Result& result);

/// Its keys "root" and "radius", if the certificate has a root.
Json root_json(const SparseSystem& system, const Certificate& certificate);

/// {"setup": operations, "floor": …}
Json operations_by_phase(const bss::Ledger& ledger);

struct StoredPoint {
  ExactPoint point;
  Scaling scaling;  ///< Of its certificate.
};

/// The point of a stored result. Throws InputError if there is none that fits `shape`.
StoredPoint read_point(const std::filesystem::path& file, const Shape& shape);

}  // namespace smale17
