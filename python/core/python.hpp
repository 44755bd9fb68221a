// Calls into Python, and the passage of exceptions and of integers between the two languages.
#pragma once

#include <gmpxx.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
// It must come after Python.h.
#include <frameobject.h>

#include <exception>

#include "bss/core/place.hpp"

namespace smale17::python {

namespace py = pybind11;

// Each adds its names to the module. _core.pyi has their types.
void define_numbers(py::module_& module);
void define_functions(py::module_& module);
void define_arrays(py::module_& module);
void define_machine(py::module_& module);
void define_ledger(py::module_& module);
void define_proof(py::module_& module);
void define_studies(py::module_& module);
void define_lifting(py::module_& module);
void define_commands(py::module_& module);

/// What Python raised, if that is no Exception, such as KeyboardInterrupt. No instrument catches
/// it.
struct Interrupted {
  py::object error;
};

/// Throws the exception that Python has set, in a form that the instruments understand.
[[noreturn]] void throw_raised();
/// An exception of Python's, in that form.
std::exception_ptr on_its_way(const py::object& error);
/// Sets it in Python, or throws it on if it is not the machine's.
void raise_in_python(const std::exception_ptr& thrown);

py::object call_tuple(py::handle function, const py::tuple& arguments);
template <class... Arguments>
py::object called(py::handle function, Arguments&&... arguments) {
  return call_tuple(function, py::make_tuple(std::forward<Arguments>(arguments)...));
}
/// A name in one of the package's modules.
inline py::object ours(const char* module, const char* name) {
  return py::module_::import(module).attr(name);
}

/// Lets other threads and the handlers of signals run.
void yield_to_python();

/// (p, q, e), which stands for p/q·2^e, so that a huge exponent takes no room.
using Scaled = std::pair<mpq_class, long>;
Scaled scaled_from(const py::tuple& part);
py::object to_python(mpz_srcptr k);
mpz_class integer_from(py::handle k);

/// A Place whose texts are kept for good.
bss::Place place_from(py::handle file, int line, py::handle function);
/// "<unknown>" for null.
py::str text_of(const char* kept);

}  // namespace smale17::python
