// The end of a proved path. Whether the machine stops there depends on a certificate, which must
// hold, or fail, for the exact output and not only for a rounded one.
#pragma once

#include "bss/arithmetic/ball.hpp"
#include "solver/algebra/vector.hpp"
#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// Takes Newton's steps on the enclosure z for as long as the plan allows them and the exact point
/// is proved to need them, until it is proved to be an approximate root. Then it puts them on the
/// round's bill and sets its point, with `bits` bits if those will do. Otherwise it returns why
/// not, and leaves the round alone. Throws Undecided if z is too wide to tell.
std::optional<std::string> prove_output(const Plan& plan, Vector<bss::Ball> z, long bits,
                                        Round& round);

}  // namespace smale17::detail
