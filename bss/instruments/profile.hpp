// A ledger's counts by line, for KCachegrind and callgrind_annotate.
#pragma once

#include <iosfwd>

#include "bss/core/ledger.hpp"

namespace bss {

/// By line and kind, with no call graph.
void write_callgrind(std::ostream& out, const Ledger& ledger);

}  // namespace bss
