// These two types fill Python's slots themselves. pybind11's dispatch would cost several times the
// arithmetic.
#include "python/core/number.hpp"

namespace smale17::python {
namespace {

using bss::ComplexNumber;
using bss::Instruction;
using bss::Number;

template <class T>
struct Object : ObjectHead {
  T value;
};

template <class T>
Object<T>* object_in(py::handle object) {
  return Py_TYPE(object.ptr()) == type_of<T> ? reinterpret_cast<Object<T>*>(object.ptr()) : nullptr;
}

/// The object of what make() gives, which is built in its place.
template <class Make, class T = std::remove_cvref_t<std::invoke_result_t<Make>>>
py::object made_by(Host& host, Make make) {
  std::unique_ptr<Object<T>, void (*)(void*)> made(
      static_cast<Object<T>*>(PyObject_Malloc(sizeof(Object<T>))), PyObject_Free);
  if (!made) throw std::bad_alloc();
  new (&made->value) T(make());
  made->host = &host;
  made->dtype = host.dtype;
  host.self().inc_ref();
  return py::reinterpret_steal<py::object>(PyObject_Init(&made.release()->head, type_of<T>));
}

template <class T>
py::object wrapped(Host& host, T&& value) {
  return made_by(host, [&]() -> T&& { return std::forward<T>(value); });
}

/// use(x), for the number x in a counted object.
template <class Use>
auto with_value(py::handle object, Use use) {
  const Number* x = real_in(object);
  return x != nullptr ? use(*x) : use(*complex_in(object));
}

/// The body of a slot, which must not throw.
template <class Body>
PyObject* guarded(Body body) noexcept {
  if (PyErr_Occurred() != nullptr) return nullptr;  // some loops of NumPy go on after an error
  try {
    try {
      return body().release().ptr();
    } catch (...) {
      raise_in_python(std::current_exception());
    }
  } catch (const py::builtin_exception& error) {
    error.set_error();
  } catch (const Interrupted& raised) {
    raise_in_python(std::make_exception_ptr(raised));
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

/// `operation(host, a, b)` in a turn. One operand is counted, and the other is loaded if need be.
template <class Operation>
PyObject* with_operands(PyObject* a, PyObject* b, Operation operation) {
  return guarded([&]() -> py::object {
    const auto *left = object_in<Number>(a), *right = object_in<Number>(b);
    if (left != nullptr && right != nullptr && left->host == right->host && !left->host->has_narrow)
        [[likely]] {
      Host& host = *left->host;
      host.need_running();
      const auto turn = host.turn();
      const OfDtype typed(host, std::min(left->dtype, right->dtype));
      return operation(host, left->value, right->value);
    }
    const bool swapped = host_of(a) == nullptr;
    PyObject *own = swapped ? b : a, *other = swapped ? a : b;
    Host& host = *host_of(own);
    const auto turn = host.turn();
    const OfDtype typed(host, common_dtype(host, std::array{a, b}));
    const auto with_other = [&](const auto& y) {
      host.need_running();
      const auto with_own = [&](const auto& x) {
        return swapped ? operation(host, y, x) : operation(host, x, y);
      };
      return host.must_round(dtype_of(own)) ? std::visit(with_own, typed_operand(host, own))
                                            : with_value(own, with_own);
    };
    if (host_of(other) != nullptr) return std::visit(with_other, typed_operand(host, other));
    if (const auto k = small_integer(other)) return with_other(Number(*k));
    const std::optional<Value> constant = load(host, other, Loading::implied);
    return constant ? std::visit(with_other, *constant) : not_implemented();
  });
}

template <class T>
constexpr bool kIsReal = std::same_as<T, Number>;

template <class Operation>
PyObject* binary(PyObject* a, PyObject* b) {
  return with_operands(a, b, [](Host& host, const auto& x, const auto& y) {
    return made_by(host, [&] { return Operation()(x, y); });
  });
}

PyObject* compare(PyObject* a, PyObject* b, int relation) {
  if (host_of(b) == nullptr && !PyLong_Check(b) && !PyFloat_Check(b)) {
    PyObject* allowed = guarded(
        [&] { return called(ours("smale17._machine.foreign", "refuse_approx"), py::handle(b)); });
    if (allowed == nullptr) return nullptr;
    Py_DECREF(allowed);
  }
  return with_operands(
      a, b, [relation]<class X, class Y>(Host& host, const X& x, const Y& y) -> py::object {
        using Common = std::conditional_t<kIsReal<X> && kIsReal<Y>, Number, ComplexNumber>;
        if (relation == Py_EQ || relation == Py_NE) {
          return py::bool_(static_cast<bool>(Common(x) == Common(y)) == (relation == Py_EQ));
        }
        const auto holds = [relation](const Number& p, const Number& q) {
          return py::bool_(static_cast<bool>(relation == Py_LT   ? p < q
                                             : relation == Py_GT ? p > q
                                             : relation == Py_LE ? p <= q
                                                                 : p >= q));
        };
        if constexpr (kIsReal<Common>) return holds(x, y);
        if (!lifting_state() || host.dtype == kPythonFloat) {
          throw py::type_error("complex numbers have no order. Compare their .real or their abs");
        }
        const ComplexNumber z(x), w(y);  // NumPy orders them by the real part first.
        return z.re == w.re ? holds(z.im, w.im) : holds(z.re, w.re);
      });
}

int is_not_zero(PyObject* self) {
  const py::int_ zero(0);
  const auto answer = py::reinterpret_steal<py::object>(compare(self, zero.ptr(), Py_NE));
  return answer ? static_cast<int>(answer.ptr() == Py_True) : -1;
}

/// An exponent has a say in the dtype.
template <class Operation>
PyObject* with_operand(PyObject* self, Operation operation, PyObject* exponent = nullptr) {
  return guarded([&] {
    Host& host = *host_of(self);
    host.need_running();
    const auto turn = host.turn();
    const OfDtype typed(
        host, common_dtype(host, std::array{self, exponent != nullptr ? exponent : self}));
    const auto result = [&](const auto& x) { return wrapped(host, operation(x)); };
    return host.must_round(dtype_of(self)) ? std::visit(result, typed_operand(host, self))
                                           : with_value(self, result);
  });
}

template <auto kOperation, class... Unused>
PyObject* unary(PyObject* self, Unused... /*unused*/) {
  return with_operand(self, kOperation);
}
constexpr auto kNegative = [](const auto& x) { return -x; };
constexpr auto kAbsolute = [](const auto& x) { return abs(x); };
constexpr auto kRoot = [](const auto& x) { return sqrt(x); };
constexpr auto kConjugate = []<class X>(const X& x) {
  if constexpr (kIsReal<X>) {
    return x;
  } else {
    return conj(x);
  }
};

template <Instruction kOracle>
PyObject* ask(PyObject* self, PyObject* /*unused*/) {
  return with_operand(self, []<class X>(const X& x) {
    if constexpr (kIsReal<X>) {
      return bss::oracle::call(kOracle, x, x);
    } else {
      return bss::oracle::call(kOracle, x);
    }
  });
}

template <bool kImaginary>
PyObject* part(PyObject* self, void* /*closure*/) {
  return guarded([&] {
    const ComplexNumber* z = complex_in(self);
    const auto turn = host_of(self)->turn();
    const OfDtype typed(*host_of(self), dtype_of(self));
    return wrapped(*host_of(self), z != nullptr ? Number(kImaginary ? z->im : z->re)
                                   : kImaginary ? Number(0)
                                                : Number(*real_in(self)));
  });
}

PyObject* raised(PyObject* base, PyObject* exponent, PyObject* modulus) {
  if (modulus != Py_None ||
      (PyObject_CheckBuffer(exponent) != 0 && PySequence_Check(exponent) != 0)) {
    Py_RETURN_NOTIMPLEMENTED;  // an array takes over
  }
  if (host_of(base) != nullptr && PyIndex_Check(exponent) != 0) {
    const Py_ssize_t times = PyNumber_AsSsize_t(exponent, PyExc_OverflowError);
    if (PyErr_Occurred() != nullptr) return nullptr;
    return with_operand(
        base, [times](const auto& x) { return pow(x, times); }, exponent);
  }
  if (host_of(base) != nullptr && host_of(exponent) == nullptr) {
    const auto halves = py::reinterpret_steal<py::object>(guarded([&] {
      return called(ours("smale17._machine.conversion", "as_halves"), py::handle(exponent));
    }));
    if (!halves) return nullptr;
    if (PyLong_Check(halves.ptr())) return raised(base, halves.ptr(), modulus);
    if (!halves.is_none())
      return with_operand(
          base, [&](const auto& x) { return pow(x, halves.cast<double>()); }, exponent);
  }
  return with_operands(base, exponent, []<class X, class Y>(Host& host, const X& x, const Y& y) {
    using Common = std::conditional_t<kIsReal<X> && kIsReal<Y>, Number, ComplexNumber>;
    return wrapped(host, pow(Common(x), Common(y)));
  });
}

template <class... Unused>
PyObject* itself(PyObject* self, Unused... /*unused*/) {
  Py_INCREF(self);
  return self;
}

PyObject* item(PyObject* self, PyObject* /*unused*/) {
  return guarded([&] { return converted(*host_of(self), self, kPythonFloat); });
}

PyObject* like(PyObject* self, PyObject* other) {
  return guarded([&] { return converted(*host_of(self), other, dtype_of(self)); });
}

PyObject* refuse(const std::string& reason) {
  return guarded([&] {
    PyErr_SetString(ours("smale17._machine.errors", "Refusal").ptr(), reason.c_str());
    return py::object();
  });
}

template <class... Unused>
PyObject* sealed(Unused... /*unused*/) {
  return refuse(lifting_state() ? "a library asks for the float of a counted number, and its work "
                                  "would not be counted. For output, give it bss.read_out(x)"
                                : "a counted number converts to nothing, since what followed would "
                                  "not be counted. Take its value with bss.read_out, or keep it in "
                                  "an array that is counted: np.zeros(n, like=a), with no dtype");
}

template <class... Unused>
PyObject* no_rounding(Unused... /*unused*/) {
  return refuse(
      "the machine rounds only with bss.floor, which is counted. For output, take the value with "
      "bss.read_out");
}

PyObject* no_constructor(PyTypeObject* /*type*/, PyObject* /*arguments*/, PyObject* /*keywords*/) {
  return PyErr_Format(PyExc_TypeError, "a counted number comes from Machine.real or .complex");
}

/// Lifted code prints a counted number as a float.
PyObject* as_float_text(py::handle self, py::handle specification) {
  return guarded([&] { return called(lifting_state().attr("text"), self, specification); });
}

PyObject* repr(PyObject* self) {
  if (lifting_state()) return as_float_text(self, py::str());
  return guarded([&] {
    const ComplexNumber* z = complex_in(self);
    const auto turn = host_of(self)->turn();
    return py::str((z != nullptr ? "<Complex (" + briefly(z->re) + ", " + briefly(z->im) + ')'
                                 : "<Real " + briefly(*real_in(self))) +
                   ", " + host_of(self)->machine->name() + '>');
  });
}

PyObject* format(PyObject* self, PyObject* specification) {
  if (lifting_state()) return as_float_text(self, specification);
  return PyObject_IsTrue(specification) == 0 ? repr(self) : sealed();
}

/// That of a float or a complex with its value.
Py_hash_t hash(PyObject* self) {
  const auto sum = py::reinterpret_steal<py::object>(guarded([&] {
    host_of(self)->need_running();
    const auto turn = host_of(self)->turn();
    const auto of_part = [](const Number& x) -> Py_uhash_t {
      if (isfinite(x)) return bss::hash_of(x);
      return isnan(x) ? 0 : py::hash(py::float_(to_double(x)));
    };
    const ComplexNumber* z = complex_in(self);
    const Py_uhash_t both =
        z != nullptr ? of_part(z->re) + _PyHASH_IMAG * of_part(z->im) : of_part(*real_in(self));
    return py::int_(static_cast<Py_hash_t>(both) == -1 ? -2 : static_cast<Py_hash_t>(both));
  }));
  return sum ? PyLong_AsSsize_t(sum.ptr()) : -1;
}

template <class T>
void destroy(PyObject* self) {
  Object<T>* object = object_in<T>(self);
  const py::handle host = object->host->self();
  std::destroy_at(&object->value);
  PyObject_Free(self);
  Py_DECREF(type_of<T>);
  host.dec_ref();
}

using O = PyObject*;

// NumPy calls the first six by name, and its own scalars have the next three.
std::array<PyMethodDef, 20> methods{{
    {"sqrt", unary<kRoot, O>, METH_NOARGS, "The square root. That of a Real costs one."},
    {"exp", ask<Instruction::exp>, METH_NOARGS, "A call of the oracle."},
    {"log", ask<Instruction::log>, METH_NOARGS, "A call of the oracle."},
    {"cos", ask<Instruction::cos>, METH_NOARGS, "A call of the oracle."},
    {"sin", ask<Instruction::sin>, METH_NOARGS, "A call of the oracle."},
    {"conjugate", unary<kConjugate, O>, METH_NOARGS, "The conjugate. A Complex pays one negation."},
    {"conj", unary<kConjugate, O>, METH_NOARGS, "The same as conjugate."},
    {"copy", itself<O>, METH_NOARGS, "The number itself, which never changes."},
    {"item", item, METH_NOARGS, "The number as Python's float, still counted."},
    {"_like", like, METH_O, "Another number, with the dtype of this one."},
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

std::array<PyGetSetDef, 4> parts{{
    {"__class__", apparent_class, nullptr, nullptr, nullptr},
    {"real", part<false>, nullptr, "The real part, free of charge.", nullptr},
    {"imag", part<true>, nullptr, "The imaginary part, free of charge.", nullptr},
    {},
}};

template <class T>
py::handle make_type(const char* name, const char* doc) {
  const auto slot = [](int id, auto* filler) {
    return PyType_Slot{id, reinterpret_cast<void*>(filler)};
  };
  std::array slots{slot(Py_tp_doc, const_cast<char*>(doc)),
                   slot(Py_tp_new, no_constructor),
                   slot(Py_tp_dealloc, &destroy<T>),
                   slot(Py_tp_repr, repr),
                   slot(Py_tp_hash, hash),
                   slot(Py_tp_richcompare, compare),
                   slot(Py_tp_methods, methods.data()),
                   slot(Py_tp_getset, parts.data()),
                   slot(Py_nb_add, &binary<std::plus<>>),
                   slot(Py_nb_subtract, &binary<std::minus<>>),
                   slot(Py_nb_multiply, &binary<std::multiplies<>>),
                   slot(Py_nb_true_divide, &binary<std::divides<>>),
                   slot(Py_nb_power, raised),
                   slot(Py_nb_negative, static_cast<unaryfunc>(unary<kNegative>)),
                   slot(Py_nb_absolute, static_cast<unaryfunc>(unary<kAbsolute>)),
                   slot(Py_nb_positive, static_cast<unaryfunc>(itself)),
                   slot(Py_nb_bool, is_not_zero),
                   slot(Py_nb_float, static_cast<unaryfunc>(sealed)),
                   slot(Py_nb_int, static_cast<unaryfunc>(sealed)),
                   slot(Py_nb_floor_divide, static_cast<binaryfunc>(no_rounding)),
                   slot(Py_nb_remainder, static_cast<binaryfunc>(no_rounding)),
                   slot(Py_nb_divmod, static_cast<binaryfunc>(no_rounding)),
                   PyType_Slot{}};
  PyType_Spec specification{name, sizeof(Object<T>), 0, Py_TPFLAGS_DEFAULT, slots.data()};
  PyObject* type = PyType_FromSpec(&specification);
  if (type == nullptr) throw py::error_already_set();
  type_of<T> = reinterpret_cast<PyTypeObject*>(type);
  return type;
}

}  // namespace

void define_numbers(py::module_& module) {
  module.attr("Real") = make_type<Number>(
      "smale17.bss.Real", "A real number of a Machine. Each +, -, *, / and comparison is counted.");
  module.attr("Complex") = make_type<ComplexNumber>(
      "smale17.bss.Complex", "A complex number of a Machine. It pays for the real operations.");
}

py::object to_python(Host& host, Number&& x) { return wrapped(host, std::move(x)); }
py::object to_python(Host& host, ComplexNumber&& z) { return wrapped(host, std::move(z)); }

const Number* real_in(py::handle object) {
  const auto* x = object_in<Number>(object);
  return x != nullptr ? &x->value : nullptr;
}

const ComplexNumber* complex_in(py::handle object) {
  const auto* z = object_in<ComplexNumber>(object);
  return z != nullptr ? &z->value : nullptr;
}

}  // namespace smale17::python
