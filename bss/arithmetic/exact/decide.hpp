// What the balls of a run leave open. Each function answers truly, or throws: RunAgain in a proof
// that has more to try, and otherwise NotProved. `matter` names it in that message.
#pragma once

#include "bss/arithmetic/exact/history.hpp"

namespace bss::detail {

/// −1, 0 or 1, as a is less than b, equal or greater. If b is zero, the ball of a then shows it.
int decide_order(const ExactNumber& a, const ExactNumber& b, const char* matter);

/// Narrows the ball of x to a radius of at most that of `bound`.
void narrow(const ExactNumber& x, const Enclosure& bound, const char* matter);

/// Tries for a radius of 2^−wanted |x|, where x is a part of a number whose own radius may be that
/// of `bound`. Since x may be a hidden zero, it gives up early.
void narrow_if_cheap(const ExactNumber& x, long wanted, const Enclosure& bound);

Fraction rational_value(const ExactNumber& x);

/// The F of stand_ins.cpp at the stand-ins, for the fewest last steps with which that seems to be
/// zero. Null if there are none. If it is zero, so is `root`.
NodePointer with_stand_ins(const NodePointer& root, const std::function<void()>& poll);

}  // namespace bss::detail
