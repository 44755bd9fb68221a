// The machine with infinite precision, for bss.prove.
#pragma once

#include <pybind11/pybind11.h>

#include <exception>

namespace smale17::python {

void define_proof(pybind11::module_& module);

/// Raises the exception in Python, or throws it on if it is not a proof's.
void raise_proof_error(const std::exception_ptr& thrown);

}  // namespace smale17::python
