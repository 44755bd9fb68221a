// The decimal digits of an enclosed root.
#pragma once

#include "solver/verify/certificate.hpp"
#include "solver/verify/enclosure.hpp"

namespace smale17::detail::verify {

/// Refines the enclosure until it proves `digits` digits, and fills the certificate's `finite` and
/// `root`, or its `reason`. Throws Stopped.
void prove_digits(RootEnclosure& root, int digits, Certificate& certificate);

}  // namespace smale17::detail::verify
