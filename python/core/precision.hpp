// What bss.precision watches in a rounded run: its branches, and where its bits go.
#pragma once

#include <pybind11/pybind11.h>

namespace smale17::python {

void define_precision(pybind11::module_& module);

}  // namespace smale17::python
