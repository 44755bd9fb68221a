// The hooks that rewritten code calls. In a thread that is not running lifted code, each does just
// what the original source does. Otherwise each settles the common cases here, and hands the others
// to a method of the thread's smale17._lift.state.State.

#include "python/core/number.hpp"

namespace smale17::python {
namespace {

using O = PyObject*;

/// The tables are the state's, which keeps them alive. _lift/context.py explains them.
struct Lifting {
  O state, literals, met, callees, passive;
  O last_type, last_passivity;  ///< The entry of `passive` that was found last.
};
[[gnu::tls_model("initial-exec")]] constinit thread_local Lifting lifting{};

/// The last constant of rewritten code: of a function that was there before, or of one inside it.
O swapped_mark = nullptr, born_mark = nullptr;

O kept(O object) {
  Py_INCREF(object);
  return object;
}

template <class... Objects>
O ask_state(const char* method, Objects... arguments) {
  const auto bound =
      py::reinterpret_steal<py::object>(PyObject_GetAttrString(lifting.state, method));
  return bound ? PyObject_CallFunctionObjArgs(bound.ptr(), arguments..., nullptr) : nullptr;
}

/// That of the object's id. Borrowed, or null.
O entry_for(O table, O object) {
  constexpr std::size_t kRecentIds = 64, kAlignment = 16;  // so that few are made anew
  static std::array<std::pair<O, O>, kRecentIds> recent{};
  auto& [address, id] = recent[reinterpret_cast<std::uintptr_t>(object) / kAlignment % kRecentIds];
  if (address != object || id == nullptr) {
    address = object;
    Py_XDECREF(std::exchange(id, PyLong_FromVoidPtr(object)));
  }
  return id != nullptr ? PyDict_GetItemWithError(table, id) : nullptr;
}

bool is_whole(O x) { return PyLong_CheckExact(x) || PyBool_Check(x); }
bool is_float(O x) { return PyFloat_Check(x) || PyComplex_Check(x); }
/// It holds no float, and no code.
bool is_settled(O x) {
  return is_counted(x) || is_whole(x) || x == Py_None || PyUnicode_CheckExact(x);
}
bool is_last_type(O x) { return reinterpret_cast<O>(Py_TYPE(x)) == lifting.last_type; }
/// Null unless its type is passive.
O passivity_of(O x) {
  if (is_last_type(x)) return lifting.last_passivity;
  O type = reinterpret_cast<O>(Py_TYPE(x));
  O found = PyDict_GetItemWithError(lifting.passive, type);
  if (found != nullptr) lifting.last_type = type, lifting.last_passivity = found;
  return found;
}
bool is_direct(O x) { return is_settled(x) || passivity_of(x) != nullptr; }

O mark_of(O code) {
  O constants = reinterpret_cast<PyCodeObject*>(code)->co_consts;
  const Py_ssize_t count = PyTuple_GET_SIZE(constants);
  return count > 0 ? PyTuple_GET_ITEM(constants, count - 1) : nullptr;
}

O operand_of(O x) {
  if (lifting.state == nullptr || is_settled(x) || is_last_type(x)) return kept(x);
  const PyNumberMethods* number = Py_TYPE(x)->tp_as_number;
  const bool may_be_float = is_float(x) || (number != nullptr && number->nb_float != nullptr);
  return may_be_float && !is_direct(x) ? ask_state("operand", x) : kept(x);
}

/// Which operands Python's own operator is right for.
enum class Native { always, quotient, power, floor };

template <Native kNative>
bool is_native(O a, O b) {
  if (!is_direct(a) || !is_direct(b)) return false;
  if (kNative == Native::always || (!is_settled(a) && passivity_of(a) == Py_True)) return true;
  if (kNative == Native::quotient) return is_counted(a) || is_counted(b);
  if (kNative == Native::floor) return is_whole(a) && is_whole(b);
  return is_whole(b) && (is_counted(a) || (is_whole(a) && small_integer(b).value_or(-1) >= 0));
}

O power(O a, O b) { return PyNumber_Power(a, b, Py_None); }
O power_in_place(O a, O b) { return PyNumber_InPlacePower(a, b, Py_None); }

/// `name` is that of the operator in the module `operator`.
template <binaryfunc kOperator, Native kNative>
O operate(O name, O const* x, Py_ssize_t /*count*/) {
  if (lifting.state == nullptr) return kOperator(x[0], x[1]);
  if (!is_native<kNative>(x[0], x[1])) return ask_state("operate", name, x[0], x[1]);
  const auto result = py::reinterpret_steal<py::object>(kOperator(x[0], x[1]));
  return result ? operand_of(result.ptr()) : nullptr;
}

O operand(O /*name*/, O const* x, Py_ssize_t /*count*/) { return operand_of(x[0]); }

/// Of its text and its plain value.
O literal(O /*name*/, O const* x, Py_ssize_t /*count*/) {
  if (lifting.state == nullptr) return kept(x[1]);
  O known = PyDict_GetItemWithError(lifting.literals, x[0]);
  return known != nullptr ? kept(known) : ask_state("literal", x[0]);
}

/// Of the value of a global name, and that name.
O variable(O /*name*/, O const* x, Py_ssize_t /*count*/) {
  if (lifting.state == nullptr || is_settled(x[0]) || PyModule_CheckExact(x[0])) return kept(x[0]);
  O known = entry_for(lifting.met, x[0]);
  return known != nullptr ? kept(known) : ask_state("variable", x[0], x[1], PyEval_GetGlobals());
}

O attribute(O /*name*/, O const* x, Py_ssize_t /*count*/) {
  O owner = x[0], name = x[1];
  if (lifting.state == nullptr) return PyObject_GetAttr(owner, name);
  const bool has_variables = PyModule_CheckExact(owner) || PyType_Check(owner);
  const bool is_known = !has_variables && is_direct(owner);
  // Its class is met first, since the attribute may be a property.
  if (!has_variables && !is_known && !is_float(owner) &&
      !py::reinterpret_steal<py::object>(ask_state("operand", owner))) {
    return nullptr;
  }
  const auto value = py::reinterpret_steal<py::object>(PyObject_GetAttr(owner, name));
  if (!value) {
    if (!is_counted(owner) && !PyBool_Check(owner)) return nullptr;
    PyErr_Clear();
    return ask_state("scalar_attribute", owner, name);
  }
  O found = value.ptr();
  if (has_variables || is_known) {
    if (is_settled(found) || PyModule_CheckExact(found)) return kept(found);
    const bool is_own =
        is_known && (PyMethod_Check(found) ||
                     (!is_float(found) && _PyType_Lookup(Py_TYPE(owner), name) != found));
    if (O known = is_own ? found : entry_for(lifting.met, found)) return kept(known);
  }
  return ask_state("attribute", owner, name, found);
}

/// Of the owner of an attribute that is about to be assigned, and its name.
O assigning(O /*name*/, O const* x, Py_ssize_t /*count*/) {
  const bool is_shared =
      lifting.state != nullptr && (PyModule_CheckExact(x[0]) || PyType_Check(x[0]));
  return is_shared ? ask_state("assigning", x[0], x[1]) : kept(x[0]);
}

// An augmented assignment fetches (owner, key, old value), and then stores with an operator's hook.
template <bool kIsItem>
O fetch(O name, O const* x, Py_ssize_t count) {
  const auto old = py::reinterpret_steal<py::object>(kIsItem ? PyObject_GetItem(x[0], x[1])
                                                             : attribute(name, x, count));
  if (!old || (!kIsItem && !py::reinterpret_steal<py::object>(assigning(name, x, count)))) {
    return nullptr;
  }
  return PyTuple_Pack(3, x[0], x[1], old.ptr());
}

template <objobjargproc kStore>
O store(O /*name*/, O const* x, Py_ssize_t /*count*/) {
  O fetched = x[0];
  const std::array operands{PyTuple_GET_ITEM(fetched, 2), x[2]};
  const auto value =
      py::reinterpret_steal<py::object>(PyObject_Vectorcall(x[1], operands.data(), 2, nullptr));
  const bool stored =
      value && kStore(PyTuple_GET_ITEM(fetched, 0), PyTuple_GET_ITEM(fetched, 1), value.ptr()) == 0;
  return stored ? kept(Py_None) : nullptr;
}

/// What runs in place of a callable.
O callee(O /*name*/, O const* x, Py_ssize_t /*count*/) {
  if (lifting.state == nullptr) return kept(x[0]);
  O function = PyMethod_Check(x[0]) ? PyMethod_GET_FUNCTION(x[0]) : x[0];
  if (PyFunction_Check(function) && mark_of(PyFunction_GET_CODE(function)) == born_mark) {
    return kept(x[0]);
  }
  const bool is_builtin = !PyFunction_Check(function) && PyCFunction_Check(function);
  O owner = is_builtin ? PyCFunction_GET_SELF(function) : nullptr;
  if (owner != nullptr && PyModule_CheckExact(owner)) owner = nullptr;
  if (owner != nullptr &&
      (is_counted(owner) || (passivity_of(owner) == Py_True &&
                             (PyCFunction_GET_FLAGS(function) & METH_KEYWORDS) == 0))) {
    return kept(x[0]);
  }
  O known = entry_for(lifting.callees, function);
  if (known == function) return kept(x[0]);
  return known != nullptr && function == x[0] ? kept(known) : ask_state("callee", x[0]);
}

/// Calls one of Python's own functions, which may move numbers and use their operators, but must
/// make no float. It adds no frame, which super() and locals() would see.
O call_checked(O function, O const* x, Py_ssize_t count, O keywords) {
  const bool has_float = std::any_of(x, x + count, is_float);
  const bool is_slow = lifting.state != nullptr && (keywords != nullptr || has_float);
  const auto callable = py::reinterpret_steal<py::object>(
      is_slow ? ask_state("with_callbacks", function) : kept(function));
  if (!callable) return nullptr;
  auto result =
      py::reinterpret_steal<py::object>(PyObject_Vectorcall(callable.ptr(), x, count, keywords));
  const bool is_unseen = result && lifting.state != nullptr && is_float(result.ptr());
  return is_unseen ? ask_state("unseen", function) : result.release().ptr();
}

template <class Function>
PyMethodDef definition(const char* name, Function* function, int flags = METH_FASTCALL) {
  return {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void*>(function)), flags, nullptr};
}

std::array hooks{definition("add", operate<PyNumber_Add, Native::always>),
                 definition("sub", operate<PyNumber_Subtract, Native::always>),
                 definition("mul", operate<PyNumber_Multiply, Native::always>),
                 definition("matmul", operate<PyNumber_MatrixMultiply, Native::always>),
                 definition("truediv", operate<PyNumber_TrueDivide, Native::quotient>),
                 definition("pow", operate<power, Native::power>),
                 definition("floordiv", operate<PyNumber_FloorDivide, Native::floor>),
                 definition("mod", operate<PyNumber_Remainder, Native::floor>),
                 definition("iadd", operate<PyNumber_InPlaceAdd, Native::always>),
                 definition("isub", operate<PyNumber_InPlaceSubtract, Native::always>),
                 definition("imul", operate<PyNumber_InPlaceMultiply, Native::always>),
                 definition("imatmul", operate<PyNumber_InPlaceMatrixMultiply, Native::always>),
                 definition("itruediv", operate<PyNumber_InPlaceTrueDivide, Native::quotient>),
                 definition("ipow", operate<power_in_place, Native::power>),
                 definition("ifloordiv", operate<PyNumber_InPlaceFloorDivide, Native::floor>),
                 definition("imod", operate<PyNumber_InPlaceRemainder, Native::floor>),
                 definition("operand", operand),
                 definition("literal", literal),
                 definition("variable", variable),
                 definition("attribute", attribute),
                 definition("assigning", assigning),
                 definition("fetch_item", fetch<true>),
                 definition("fetch_attribute", fetch<false>),
                 definition("store_item", store<PyObject_SetItem>),
                 definition("store_attribute", store<PyObject_SetAttr>),
                 definition("callee", callee)};
PyMethodDef checked = definition("checked", call_checked, METH_FASTCALL | METH_KEYWORDS);

py::object swap_state(const py::object& state) {
  const auto table = [&](const char* name) { return py::dict(state.attr(name)).ptr(); };
  Lifting next{};
  if (!state.is_none()) {
    next = {kept(state.ptr()), table("literals"), table("met"), table("callees"),
            table("passive"),  nullptr,           nullptr};
  }
  O before = std::exchange(lifting, next).state;
  return before != nullptr ? py::reinterpret_steal<py::object>(before) : py::none();
}

}  // namespace

py::handle lifting_state() { return lifting.state; }

PyObject* apparent_class(PyObject* number, void* /*closure*/) {
  O own = reinterpret_cast<O>(Py_TYPE(number));
  PyFrameObject* top = lifting.state != nullptr ? PyEval_GetFrame() : nullptr;
  auto frame = py::reinterpret_borrow<py::object>(reinterpret_cast<O>(top));
  while (frame) {
    auto* running = reinterpret_cast<PyFrameObject*>(frame.ptr());
    const auto code =
        py::reinterpret_steal<py::object>(reinterpret_cast<O>(PyFrame_GetCode(running)));
    O mark = mark_of(code.ptr());
    if (mark == swapped_mark || mark == born_mark) return ask_state("apparent_class", number);
    if (entry_for(lifting.met, code.ptr()) == nullptr) break;  // it asks for itself
    frame = py::reinterpret_steal<py::object>(reinterpret_cast<O>(PyFrame_GetBack(running)));
  }
  return kept(own);
}

void define_lifting(py::module_& module) {
  py::dict table;
  for (PyMethodDef& hook : hooks) {
    table[hook.ml_name] =
        py::reinterpret_steal<py::object>(PyCFunction_New(&hook, py::str(hook.ml_name).ptr()));
  }
  module.attr("HOOKS") = table;
  const auto new_mark = [] { return py::module_::import("builtins").attr("object")().release(); };
  module.attr("SWAPPED") = py::handle(swapped_mark = new_mark().ptr());
  module.attr("BORN") = py::handle(born_mark = new_mark().ptr());
  module.def("checked", [](py::handle function) {
    return py::reinterpret_steal<py::object>(PyCFunction_New(&checked, function.ptr()));
  });
  module.def("is_checked", [](py::handle x) {
    return PyCFunction_Check(x.ptr()) &&
           reinterpret_cast<PyCFunctionObject*>(x.ptr())->m_ml == &checked;
  });
  module.def("lifting", [] { return lifting.state != nullptr ? lifting_state() : Py_None; });
  module.def("swap_lifting", swap_state);
}

}  // namespace smale17::python
