// The formula, the statistics and the verdicts of bss/, for bss.cost.
#pragma once

#include <pybind11/pybind11.h>

namespace smale17::python {

void define_cost(pybind11::module_& module);

}  // namespace smale17::python
