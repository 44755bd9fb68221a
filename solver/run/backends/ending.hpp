// What a round keeps of its first and its last state. None of this is on the bill.
#pragma once

#include "solver/algorithm/state.hpp"
#include "solver/run/model/plan.hpp"

namespace smale17::detail {

/// z to as many digits as `bits` bits tell apart. A part that is negligible beside the norm 1
/// becomes 0. If the variables' scales differ by up to 2^`spread`, it must be so much smaller.
Point decimal_point(const Vector<bss::Mpfr>& z, long bits, long spread = 0);

/// √x as a double, also where x itself is out of a double's range.
double root_as_double(const bss::Float& x);

Witness witness_of(const Plan& plan, const Homotopy<bss::Mpfr>& state);

/// Whether the round has failed in a way that its last state can tell more of.
bool is_diagnosed(const Plan& plan, const Round& round);

/// Where an adaptive path was heading, given its stepper's `course`.
template <bss::Scalar A>
void note_course(const Vector<A>& course, const Homotopy<A>& state, Evidence& evidence) {
  evidence.remaining = A::to_double(read_out(state.remaining));
  if (!(abs_squared(state.z[0]) > 0)) return;  // which the point itself shows
  evidence.decay = A::to_double(read_out((course[0] / state.z[0]).re));
}

/// Sets the round's point to as many digits as `bits` bits tell apart, if it has reached its
/// target or will be diagnosed, and then the evidence for that.
void note_ending(const Plan& plan, const Homotopy<bss::Mpfr>& state, long bits, Round& round);

}  // namespace smale17::detail
