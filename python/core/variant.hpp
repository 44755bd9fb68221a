// A step rule or a start that is written in Python, as the solver's Variant.
#pragma once

#include <pybind11/pybind11.h>

#include <memory>

#include "solver/algorithm/machine.hpp"

namespace smale17::python {

/// `own` is a smale17._solver.variant.Variant, which must outlive the result. Each call takes
/// Python's lock.
std::shared_ptr<const Variant<bss::Mpfr>> variant_from(pybind11::handle own);

}  // namespace smale17::python
