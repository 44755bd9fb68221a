// The order of growth of each phase, from exact counts on shapes up to N ≈ 2000.
#pragma once

#include <string>
#include <vector>

#include "solver/run/options.hpp"
#include "solver/study/audit/verdict.hpp"

namespace smale17::detail {

struct OrderFinding {
  std::string id, place, statement;
  std::string family;  ///< The worst one.
  Finding finding;
};

/// For each phase, the exponent e of a fit cost ∝ order^e. It may exceed 1 by a tenth.
std::vector<OrderFinding> fit_orders(const Variant<bss::Mpfr>* parts);

}  // namespace smale17::detail
