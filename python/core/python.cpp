#include "python/core/python.hpp"

#include <unistd.h>

#include <unordered_set>

#include "bss/bss.hpp"

namespace smale17::python {
namespace {

/// An Exception of Python's, on its way through an instrument.
struct Raised : bss::RunFailed {
  Raised(py::object error, const std::string& text, bss::Place place)
      : bss::RunFailed(text, place), error(std::move(error)) {}
  py::object error;
};

/// While Python ends, it ends a daemon thread that asks for its lock, by unwinding the stack. Our
/// frames must not be unwound without that lock, so the thread stays here, as Python 3.14's does.
template <class Call>
auto or_stay(Call call) {
  struct Stay {
    bool returned = false;
    ~Stay() {
      while (!returned) pause();
    }
  } stay;
  const auto result = call();
  stay.returned = true;
  return result;
}

py::object checked(PyObject* made) {
  if (made == nullptr) throw_raised();
  return py::reinterpret_steal<py::object>(made);
}

const char* kept_text(py::handle text) {
  static auto& texts = *new std::unordered_set<std::string>();
  if (text.is_none()) return nullptr;
  return texts.insert(checked(PyUnicode_EncodeFSDefault(text.ptr())).cast<std::string>())
      .first->c_str();
}

}  // namespace

void throw_raised() {
  PyObject *type = nullptr, *value = nullptr, *trace = nullptr;
  PyErr_Fetch(&type, &value, &trace);
  PyErr_NormalizeException(&type, &value, &trace);
  if (trace != nullptr) PyException_SetTraceback(value, trace);
  Py_XDECREF(type);
  Py_XDECREF(trace);
  std::rethrow_exception(on_its_way(py::reinterpret_steal<py::object>(value)));
}

std::exception_ptr on_its_way(const py::object& error) {
  if (py::isinstance(error, ours("smale17._machine.errors", "EndOfRun"))) {
    return std::make_exception_ptr(bss::EndOfRun());
  }
  if (!py::isinstance(error, PyExc_Exception)) return std::make_exception_ptr(Interrupted{error});
  if (py::isinstance(error, PyExc_RecursionError)) {
    return std::make_exception_ptr(Raised(error, "RecursionError", {}));
  }
  const py::tuple found = called(ours("smale17._machine.lines", "failure"), error);
  return std::make_exception_ptr(Raised(error, found[0].cast<std::string>(),
                                        place_from(found[1], found[2].cast<int>(), py::none())));
}

void raise_in_python(const std::exception_ptr& thrown) {
  const auto set = [](const py::object& error) {
    PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
  };
  const auto raise = [](const char* name, const char* text) {
    PyErr_SetString(ours("smale17._machine.errors", name).ptr(), text);
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const Raised& raised) {
    set(raised.error);
  } catch (const Interrupted& raised) {
    set(raised.error);
  } catch (const bss::EndOfRun&) {
    raise("EndOfRun", "an instrument has given this run up");
  } catch (const bss::NotProved& error) {
    const bool repeats = dynamic_cast<const bss::NotRepeatable*>(&error) == nullptr;
    set(called(ours("smale17._instruments.outputs", "refusal"), error.reason, repeats));
  } catch (const bss::Fault& fault) {
    raise(dynamic_cast<const bss::Overflow*>(&fault) != nullptr         ? "Overflow"
          : dynamic_cast<const bss::Underflow*>(&fault) != nullptr      ? "Underflow"
          : dynamic_cast<const bss::DivisionByZero*>(&fault) != nullptr ? "DivisionByZero"
                                                                        : "Fault",
          fault.what());
  } catch (const bss::MachineError& error) {
    raise("MachineError", error.what());
  } catch (const bss::StrayRefused& error) {
    raise("StrayRefused", error.what());
  } catch (const std::invalid_argument& error) {
    raise("InputError", error.what());
  }
}

py::object call_tuple(py::handle function, const py::tuple& arguments) {
  return checked(or_stay([&] { return PyObject_CallObject(function.ptr(), arguments.ptr()); }));
}

void yield_to_python() {
  or_stay([] { return PyEval_RestoreThread(PyEval_SaveThread()), 0; });
  if (PyErr_CheckSignals() != 0) throw_raised();
}

// Integers pass in hexadecimal, for which Python has no limit on the digits.
py::object to_python(mpz_srcptr k) {
  return checked(PyLong_FromString(mpz_class(k).get_str(16).c_str(), nullptr, 16));
}

mpz_class integer_from(py::handle k) {
  return mpz_class(checked(PyNumber_ToBase(k.ptr(), 16)).cast<std::string>(), 0);
}

Scaled scaled_from(const py::tuple& part) {
  return {mpq_class(integer_from(part[0]), integer_from(part[1])), part[2].cast<long>()};
}

bss::Place place_from(py::handle file, int line, py::handle function) {
  return {kept_text(file), line, kept_text(function)};
}

py::str text_of(const char* kept) {
  return checked(PyUnicode_DecodeFSDefault(kept != nullptr ? kept : "<unknown>"));
}

}  // namespace smale17::python
