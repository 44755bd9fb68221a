// A tie such as (x + 1) − 1 = x holds whatever x is, so Calcium need not see the history of x.
//
// The last steps of a number are a function F of some older numbers, made of the five operations
// and algebraic constants. Each older number gets a stand-in beside it, r·exp(√p) with r rational
// and a prime p of its own. Balls show that F is analytic on a box that holds both points. By the
// Lindemann–Weierstrass theorem the stand-ins are algebraically independent. So if the algebraic
// function F is zero at them, it is zero on the whole box.
#pragma once

#include "bss/arithmetic/exact/history.hpp"

namespace bss::detail {

/// F at the stand-ins, for the fewest last steps with which that seems to be zero. Null if there
/// are none. If it is zero, so is `root`.
NodePointer with_stand_ins(const NodePointer& root, const std::function<void()>& poll);

}  // namespace bss::detail
