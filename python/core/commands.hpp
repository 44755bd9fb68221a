// The commands of the program, run for Python.
#pragma once

#include <pybind11/pybind11.h>

namespace smale17::python {

void define_commands(pybind11::module_& module);

}  // namespace smale17::python
