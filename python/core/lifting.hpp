// What counted numbers need to know of lifting.
#pragma once

#include "python/core/python.hpp"

namespace smale17::python {

/// That of the lifted code which this thread is running, or null.
py::handle lifting_state();

/// The getter of `__class__`. To lifted code a counted number is a float or a complex, and so
/// isinstance, match and singledispatch treat it as one.
PyObject* apparent_class(PyObject* number, void* closure);

}  // namespace smale17::python
