// The Python types Real and Complex, and the passage of Python's numbers into them.
#pragma once

#include "python/core/machine.hpp"

namespace smale17::python {

using Value = std::variant<bss::Number, bss::ComplexNumber>;

template <class T>
inline PyTypeObject* type_of = nullptr;

/// What a Real and a Complex begin with.
struct ObjectHead {
  PyObject head;
  Host* host;  ///< Whose object it keeps alive.
  Dtype dtype;
};

inline bool is_counted(py::handle x) {
  return Py_TYPE(x.ptr()) == type_of<bss::Number> ||
         Py_TYPE(x.ptr()) == type_of<bss::ComplexNumber>;
}

py::object to_python(Host& host, bss::Number&& x);
py::object to_python(Host& host, bss::ComplexNumber&& z);
inline py::object to_python(Host& host, Value&& value) {
  return std::visit([&](auto& x) { return to_python(host, std::move(x)); }, value);
}

/// That of the lifted code which this thread is running, or null.
py::handle lifting_state();

/// The getter of `__class__`. To lifted code a counted number is a float or a complex, and so
/// isinstance, match and singledispatch treat it as one.
PyObject* apparent_class(PyObject* number, void* closure);

// Each is null for another kind of object.
inline Host* host_of(py::handle x) {
  return is_counted(x) ? reinterpret_cast<ObjectHead*>(x.ptr())->host : nullptr;
}
const bss::Number* real_in(py::handle object);
const bss::ComplexNumber* complex_in(py::handle object);
/// kFloat64 for another kind of object.
inline Dtype dtype_of(py::handle x) {
  return is_counted(x) ? reinterpret_cast<ObjectHead*>(x.ptr())->dtype : kFloat64;
}
/// That of an operation's result, as NumPy has it.
Dtype common_dtype(const Host& host, std::span<PyObject* const> operands);
/// The number with that dtype, and loaded if it is plain. Anything else stays as it is.
py::object converted(Host& host, py::handle object, Dtype dtype);
/// Raises a TypeError that names `function` if the object is not counted.
Host& need_counted(py::handle object, const char* function);
/// Throws MachineError if the counted object is another machine's.
void need_own(const Host& host, py::handle object);
/// `name` says what needs it, if it is not real.
const bss::Number& need_real(const Value& x, const char* name);

inline std::optional<long> small_integer(py::handle object) {
  int overflow = 1;
  const long k = PyLong_Check(object.ptr()) ? PyLong_AsLongAndOverflow(object.ptr(), &overflow) : 0;
  return overflow == 0 ? std::optional(k) : std::nullopt;
}

/// How a plain number came to a machine. A float that was implied is a stray.
enum class Loading { input, constant, implied };
/// A number of Python, NumPy or mpmath, in the machine's turn. Nothing if it is no number.
std::optional<Value> load(const Host& host, py::handle object, Loading how);
/// The same for a counted number too. It raises a TypeError for anything else.
Value operand(const Host& host, py::handle object, Loading how);
/// The same, rounded to the dtype of the present operation. A plain float is a stray.
Value typed_operand(const Host& host, py::handle object);

}  // namespace smale17::python
