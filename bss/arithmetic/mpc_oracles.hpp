// The complex oracles of Mpfr. MPC rounds each part correctly, in this thread's format.
#pragma once

#include "bss/arithmetic/mpfr.hpp"

namespace bss::detail {

/// exp(ix) = cos + i·sin.
void mpc_cis(const Float& x, Float& cos, Float& sin);
/// The argument of x + iy.
Float mpc_argument(const Float& y, const Float& x);

}  // namespace bss::detail
