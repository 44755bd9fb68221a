// What can be proved of an enclosed root of a sparse system. Each function refines the enclosure as
// far as `zero_depth` if it must, and throws Stopped.
#pragma once

#include <optional>

#include "solver/verify/certificate.hpp"
#include "solver/verify/enclosure.hpp"

namespace smale17::detail::verify {

/// Whether the form is zero at the root, or nothing if neither is proved.
std::optional<bool> vanishes(const Form& form, RootEnclosure& root);

/// Fills the certificate's `real`, `positive` and `nonzero`. They mean something only if the root
/// is finite or the system is projective.
void prove_signs(RootEnclosure& root, Certificate& certificate);

}  // namespace smale17::detail::verify
