// The loops over NumPy's arrays of objects that are worth compiling. They need no header of NumPy.
#pragma once

#include <pybind11/pybind11.h>

namespace smale17::python {

void define_arrays(pybind11::module_& module);

}  // namespace smale17::python
