#include "bss/arithmetic/slopes.hpp"

namespace bss::detail {

// Out of line, so that no file of wide instructions emits the exception's functions.
void slopes_undecided() { throw Undecided("the slopes are too wide"); }

}  // namespace bss::detail
