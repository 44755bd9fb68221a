// The Python types Real and Complex, and the passage of Python's numbers into them and out.
#pragma once

#include <pybind11/pybind11.h>

#include <memory>
#include <optional>

#include "python/core/value.hpp"

namespace smale17::python {

namespace py = pybind11;

struct Number {
  std::shared_ptr<Machine> machine;
  Value value;
};

/// Adds Real and Complex to the module.
void define_number_types(py::module_& module);

py::object to_python(const std::shared_ptr<Machine>& machine, Value&& value);
/// Null if the object is neither a Real nor a Complex.
const Number* counted(py::handle object);
/// Raises a TypeError that names `function` if it is neither.
const Number& need_counted(py::handle object, const char* function);

/// Throws MachineError if the number is another machine's.
const Value& value_on(const Machine& machine, const Number& number);
/// How a plain number came to a machine: by its `real`, `complex` or `array`, or beside a counted
/// number. A strict machine tells these apart.
enum class Loading { asked, implied };
/// A number of Python, NumPy or mpmath, rounded in the machine's Turn. Nothing if it is no number.
std::optional<Value> load(const Machine& machine, py::handle object, Loading how);
/// (numerator, denominator, exponent of 2) of a real value, exactly.
py::tuple exact_parts(Format& format, const Value& x);
py::object to_python(mpz_srcptr k);
void set_integer(mpz_ptr target, py::handle k);

/// Raises the exception in Python, or throws it on if it is not the machine's.
void raise_machine_error(const std::exception_ptr& thrown);

}  // namespace smale17::python
