// These two types fill Python's slots themselves. pybind11's dispatch would cost several times the
// arithmetic.
#include "python/core/number.hpp"

#include <array>
#include <cmath>

#include "python/core/proof.hpp"

namespace smale17::python {
namespace {

struct Object {
  PyObject head;
  Number number;
};

PyTypeObject* real_type = nullptr;
PyTypeObject* complex_type = nullptr;

Number& number_of(PyObject* self) { return reinterpret_cast<Object*>(self)->number; }

py::object checked(PyObject* made) {
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(made);
}

Real load_parts(const py::tuple& parts) {
  Quotient q;
  set_integer(mpq_numref(q.get()), parts[0]);
  set_integer(mpq_denref(q.get()), parts[1]);
  return bss::load<Chosen>(Chosen::format().from_rational(q.get(), parts[2].cast<long>()));
}

/// The body of a slot, which must not throw.
template <class Body>
PyObject* guarded(Body body) noexcept {
  if (PyErr_Occurred() != nullptr) return nullptr;  // some loops of NumPy go on after an error
  try {
    try {
      return body().release().ptr();
    } catch (...) {
      raise_machine_error(std::current_exception());
    }
  } catch (py::error_already_set& error) {
    error.restore();
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::overflow_error& error) {
    PyErr_SetString(PyExc_OverflowError, error.what());
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
  return nullptr;
}

py::object not_implemented() { return py::reinterpret_borrow<py::object>(Py_NotImplemented); }

/// `operation(machine, a, b)` in a Turn. One operand is counted, and the other is loaded if need
/// be.
template <class Operation>
PyObject* with_operands(PyObject* a, PyObject* b, Operation operation) {
  return guarded([&] {
    const Number* left = counted(a);
    const Number* right = counted(b);
    const std::shared_ptr<Machine>& machine = (left != nullptr ? left : right)->machine;
    const Turn turn(*machine);
    if (left != nullptr && right != nullptr) {
      const Value& second = value_on(*machine, *right);
      machine->need_running();
      return operation(machine, left->value, second);
    }
    const std::optional<Value> constant = load(*machine, left != nullptr ? b : a, Loading::implied);
    if (!constant) return not_implemented();
    machine->need_running();
    return left != nullptr ? operation(machine, left->value, *constant)
                           : operation(machine, *constant, right->value);
  });
}

template <Value (*kOperation)(const Value&, const Value&)>
PyObject* binary(PyObject* a, PyObject* b) {
  return with_operands(a, b, [](const auto& machine, const Value& x, const Value& y) {
    return to_python(machine, kOperation(x, y));
  });
}

PyObject* compare(PyObject* a, PyObject* b, int relation) {
  if (counted(b) == nullptr && !PyLong_Check(b) &&
      !(PyFloat_Check(b) && std::isfinite(PyFloat_AS_DOUBLE(b)))) {
    // An infinity or a tolerance of pytest can be compared with, though no register holds it.
    PyObject* answer = guarded([&] {
      return py::module_::import("smale17._foreign")
          .attr("compared")(py::handle(a), py::handle(b), relation);
    });
    if (answer != Py_None) return answer;
    Py_DECREF(answer);
  }
  return with_operands(a, b, [relation](const auto&, const Value& x, const Value& y) -> py::object {
    if (relation == Py_EQ || relation == Py_NE) {
      return py::bool_(equal(x, y) == (relation == Py_EQ));
    }
    const bool below = relation == Py_LT || relation == Py_GE ? less(x, y) : less(y, x);
    return py::bool_(below == (relation == Py_LT || relation == Py_GT));
  });
}

int is_not_zero(PyObject* self) {
  const py::int_ zero(0);
  const auto answer = py::reinterpret_steal<py::object>(compare(self, zero.ptr(), Py_NE));
  return answer ? static_cast<int>(answer.ptr() == Py_True) : -1;
}

template <class Operation>
PyObject* with_operand(PyObject* self, Operation operation) {
  return guarded([&] {
    const Number& x = number_of(self);
    x.machine->need_running();
    const Turn turn(*x.machine);
    return to_python(x.machine, operation(x.value));
  });
}

template <Value (*kOperation)(const Value&), class... Unused>
PyObject* unary(PyObject* self, Unused... /*unused*/) {
  return with_operand(self, kOperation);
}

template <Oracle kFunction>
PyObject* ask(PyObject* self, PyObject* /*unused*/) {
  return with_operand(self, [](const Value& x) { return oracle(kFunction, x); });
}

template <Value (*kPart)(const Value&)>
PyObject* part(PyObject* self, void* /*closure*/) {
  const Number& z = number_of(self);
  return guarded([&] { return to_python(z.machine, kPart(z.value)); });
}

PyObject* raised(PyObject* base, PyObject* exponent, PyObject* modulus) {
  if (PyObject_CheckBuffer(exponent) != 0 && PySequence_Check(exponent) != 0) {
    Py_RETURN_NOTIMPLEMENTED;  // an array, which takes over
  }
  if (counted(base) == nullptr || PyIndex_Check(exponent) == 0 || modulus != Py_None) {
    return PyErr_Format(PyExc_TypeError,
                        "the exponent of a counted number must be an int. The machine has "
                        "bss.sqrt, bss.exp and bss.log, and bss.read_out gives a value that is no "
                        "longer counted");
  }
  const Py_ssize_t times = PyNumber_AsSsize_t(exponent, PyExc_OverflowError);
  if (PyErr_Occurred() != nullptr) return nullptr;
  return with_operand(base, [times](const Value& x) { return power(x, times); });
}

template <class... Unused>
PyObject* itself(PyObject* self, Unused... /*unused*/) {
  Py_INCREF(self);
  return self;
}

template <class... Unused>
PyObject* sealed(Unused... /*unused*/) {
  return PyErr_Format(PyExc_TypeError,
                      "a counted number converts to nothing, since what followed would not be "
                      "counted. Take its value with bss.read_out, or keep it in an array that is "
                      "counted: np.zeros(n, like=a), with no dtype");
}

template <class... Unused>
PyObject* no_rounding(Unused... /*unused*/) {
  return PyErr_Format(PyExc_TypeError,
                      "the machine rounds only with bss.floor, which is counted. For output, take "
                      "the value with bss.read_out");
}

PyObject* no_constructor(PyTypeObject* /*type*/, PyObject* /*arguments*/, PyObject* /*keywords*/) {
  return PyErr_Format(PyExc_TypeError, "a counted number comes from Machine.real or .complex");
}

PyObject* repr(PyObject* self) {
  const Number& x = number_of(self);
  return guarded([&] {
    const Turn turn(*x.machine);
    return py::str("<{} {}, {}>")
        .format(is_complex(x.value) ? "Complex" : "Real", digits(x.value),
                x.machine->format->name());
  });
}

PyObject* format(PyObject* self, PyObject* specification) {
  return PyObject_IsTrue(specification) == 0 ? repr(self) : sealed();
}

Py_hash_t no_hash(PyObject* self) {
  PyErr_Format(PyExc_TypeError,
               "unhashable type: '%s', since a set or a dict would compare uncounted. Keep counted "
               "numbers in a list, where `in` is counted, or use bss.read_out(x) as the key",
               Py_TYPE(self)->tp_name);
  return -1;
}

void destroy(PyObject* self) {
  PyTypeObject* type = Py_TYPE(self);
  std::destroy_at(&number_of(self));
  PyObject_Free(self);
  Py_DECREF(type);
}

using O = PyObject*;

// NumPy calls the first six by name, and its own scalars have the next three.
std::array<PyMethodDef, 19> methods{{
    {"sqrt", unary<square_root, O>, METH_NOARGS, "The square root. That of a Real costs one."},
    {"exp", ask<Oracle::exp>, METH_NOARGS, "A call of the oracle."},
    {"log", ask<Oracle::log>, METH_NOARGS, "A call of the oracle."},
    {"cos", ask<Oracle::cos>, METH_NOARGS, "A call of the oracle."},
    {"sin", ask<Oracle::sin>, METH_NOARGS, "A call of the oracle."},
    {"conjugate", unary<conjugate, O>, METH_NOARGS, "The conjugate. A Complex pays one negation."},
    {"conj", unary<conjugate, O>, METH_NOARGS, "The same as conjugate."},
    {"copy", itself<O>, METH_NOARGS, "The number itself, which never changes."},
    {"item", itself<O>, METH_NOARGS, "The number itself, still counted."},
    {"__copy__", itself<O>, METH_NOARGS, nullptr},
    {"__deepcopy__", itself<O>, METH_O, nullptr},
    {"__format__", format, METH_O, nullptr},
    {"__complex__", sealed<O, O>, METH_NOARGS, nullptr},
    {"__reduce__", sealed<O, O>, METH_NOARGS, nullptr},
    {"__floor__", no_rounding<O, O>, METH_NOARGS, nullptr},
    {"__ceil__", no_rounding<O, O>, METH_NOARGS, nullptr},
    {"__trunc__", no_rounding<O, O>, METH_NOARGS, nullptr},
    {"__round__", no_rounding<O, O>, METH_VARARGS, nullptr},
    {},
}};

std::array<PyGetSetDef, 3> parts{{
    {"real", part<real_part>, nullptr, "The real part, free of charge.", nullptr},
    {"imag", part<imaginary_part>, nullptr, "The imaginary part, free of charge.", nullptr},
    {},
}};

PyTypeObject* make_type(const char* name, const char* doc) {
  const auto slot = [](int id, auto* filler) {
    return PyType_Slot{id, reinterpret_cast<void*>(filler)};
  };
  std::array slots{slot(Py_tp_doc, const_cast<char*>(doc)),
                   slot(Py_tp_new, no_constructor),
                   slot(Py_tp_dealloc, destroy),
                   slot(Py_tp_repr, repr),
                   slot(Py_tp_hash, no_hash),
                   slot(Py_tp_richcompare, compare),
                   slot(Py_tp_methods, methods.data()),
                   slot(Py_tp_getset, parts.data()),
                   slot(Py_nb_add, &binary<add>),
                   slot(Py_nb_subtract, &binary<subtract>),
                   slot(Py_nb_multiply, &binary<multiply>),
                   slot(Py_nb_true_divide, &binary<divide>),
                   slot(Py_nb_power, raised),
                   slot(Py_nb_negative, static_cast<unaryfunc>(unary<negative>)),
                   slot(Py_nb_absolute, static_cast<unaryfunc>(unary<absolute>)),
                   slot(Py_nb_positive, static_cast<unaryfunc>(itself)),
                   slot(Py_nb_bool, is_not_zero),
                   slot(Py_nb_float, static_cast<unaryfunc>(sealed)),
                   slot(Py_nb_int, static_cast<unaryfunc>(sealed)),
                   slot(Py_nb_floor_divide, static_cast<binaryfunc>(no_rounding)),
                   slot(Py_nb_remainder, static_cast<binaryfunc>(no_rounding)),
                   slot(Py_nb_divmod, static_cast<binaryfunc>(no_rounding)),
                   PyType_Slot{}};
  PyType_Spec specification{name, sizeof(Object), 0, Py_TPFLAGS_DEFAULT, slots.data()};
  return reinterpret_cast<PyTypeObject*>(checked(PyType_FromSpec(&specification)).release().ptr());
}

}  // namespace

void define_number_types(py::module_& module) {
  real_type = make_type("smale17.bss.Real",
                        "A real number of a Machine. Each +, -, *, / and comparison is counted.");
  complex_type = make_type("smale17.bss.Complex",
                           "A complex number of a Machine. It pays for the real operations.");
  module.attr("Real") = py::handle(reinterpret_cast<PyObject*>(real_type));
  module.attr("Complex") = py::handle(reinterpret_cast<PyObject*>(complex_type));
}

py::object to_python(const std::shared_ptr<Machine>& machine, Value&& value) {
  py::object made = checked(PyObject_New(PyObject, is_complex(value) ? complex_type : real_type));
  new (&number_of(made.ptr())) Number{machine, std::move(value)};
  return made;
}

const Number* counted(py::handle object) {
  const PyTypeObject* type = Py_TYPE(object.ptr());
  return type == real_type || type == complex_type ? &number_of(object.ptr()) : nullptr;
}

const Number& need_counted(py::handle object, const char* function) {
  if (const Number* number = counted(object)) return *number;
  throw py::type_error(std::string(function) + " needs a counted number, not " +
                       Py_TYPE(object.ptr())->tp_name + ". Load it with Machine.real");
}

const Value& value_on(const Machine& machine, const Number& number) {
  if (number.machine.get() == &machine) return number.value;
  throw MachineError("these numbers are of two machines (" + machine.format->name() + ", and " +
                     number.machine->format->name() +
                     "). Move one with machine.real(bss.read_out(x)), or machine.complex");
}

std::optional<Value> load(const Machine& machine, py::handle object, Loading how) {
  const bool strict = machine.strict && how == Loading::implied;
  if (PyLong_Check(object.ptr())) {
    int overflow = 0;
    const long k = PyLong_AsLongAndOverflow(object.ptr(), &overflow);
    if (overflow == 0) return Real(k);
  } else if (PyFloat_Check(object.ptr())) {
    const double x = PyFloat_AS_DOUBLE(object.ptr());
    // A short multiple of 1/16 has at most 15 digits, and so prints as it is.
    if (std::isfinite(x) && (!strict || (std::abs(x) < 1e11 && std::fmod(x, 0.0625) == 0))) {
      return bss::load<Chosen>(Chosen::format().from_double(x));
    }
  }
  const py::tuple found = py::module_::import("smale17._numbers").attr("parts")(object, strict);
  if (found.empty()) return std::nullopt;
  const Real re = load_parts(found[0]);
  return found.size() == 1 ? Value(re) : Complex{re, load_parts(found[1])};
}

py::tuple exact_parts(Format& format, const Value& x) {
  Quotient q;
  const long exponent = format.read_out(read_out(std::get<Real>(x)), q.get());
  return py::make_tuple(to_python(mpq_numref(q.get())), to_python(mpq_denref(q.get())), exponent);
}

// Integers pass in hexadecimal, for which Python has no limit on the digits.
py::object to_python(mpz_srcptr k) {
  std::string digits(mpz_sizeinbase(k, 16) + 2, '\0');
  return checked(PyLong_FromString(mpz_get_str(digits.data(), 16, k), nullptr, 16));
}

void set_integer(mpz_ptr target, py::handle k) {
  mpz_set_str(target, checked(PyNumber_ToBase(k.ptr(), 16)).cast<std::string>().c_str(), 0);
}

void raise_machine_error(const std::exception_ptr& thrown) {
  const auto raise = [](const char* name, const std::exception& error) {
    PyErr_SetString(py::module_::import("smale17._errors").attr(name).ptr(), error.what());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const bss::Overflow& fault) {
    raise("Overflow", fault);
  } catch (const bss::Underflow& fault) {
    raise("Underflow", fault);
  } catch (const bss::Fault& fault) {
    raise(fault.what() == std::string_view("division by zero") ? "DivisionByZero" : "Fault", fault);
  } catch (const Raised&) {
    return;
  } catch (const MachineError& error) {
    raise("MachineError", error);
  } catch (const NotReal& error) {
    PyErr_SetString(PyExc_TypeError, error.what());
  } catch (...) {
    raise_proof_error(thrown);
  }
}

}  // namespace smale17::python
