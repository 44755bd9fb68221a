// The machine's numbers in decimal.
#pragma once

#include <vector>

#include "bss/arithmetic/mpfr.hpp"
#include "solver/algebra/vector.hpp"
#include "solver/run/result.hpp"

namespace smale17::detail {

/// z to as many digits as `bits` bits tell apart. A part that is negligible beside the norm 1
/// becomes 0. If the variables' scales differ by up to 2^`spread`, it must be so much smaller.
Point decimal_point(const Vector<bss::Mpfr>& z, long bits, long spread = 0);

/// √x as a double, also where x itself is out of a double's range.
double root_as_double(const bss::Float& x);

}  // namespace smale17::detail
