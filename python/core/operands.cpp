// Python's own numbers as operands, and the checks on counted ones.
#include "python/core/number.hpp"

namespace smale17::python {

Host& need_counted(py::handle object, const char* function) {
  if (Host* host = host_of(object)) return *host;
  throw py::type_error(std::string(function) + " needs a counted number, not " +
                       Py_TYPE(object.ptr())->tp_name + ". Load it with Machine.real");
}

void need_own(const Host& host, py::handle object) {
  if (host_of(object) == &host) return;
  throw bss::MachineError("these numbers are of two machines (" + host.machine->name() + ", and " +
                          host_of(object)->machine->name() +
                          "). Move one with machine.real(bss.read_out(x)), or machine.complex");
}

const bss::Number& need_real(const Value& x, const char* name) {
  if (const auto* real = std::get_if<bss::Number>(&x)) return *real;
  throw py::type_error(std::string(name) + " needs a real number, and this one is complex");
}

std::optional<Value> load(const Host& host, py::handle object, Loading how) {
  const auto loaded = [&](const auto&... value) {
    return how == Loading::input ? host.machine->real(value...) : host.machine->constant(value...);
  };
  const auto of_float = [&](py::handle x) {
    const double value = PyFloat_AS_DOUBLE(x.ptr());
    return how == Loading::implied ? bss::Number(value) : loaded(value);
  };
  if (const auto k = small_integer(object)) return loaded(*k);
  if (PyFloat_Check(object.ptr())) return of_float(object);
  const py::tuple found = called(ours("smale17._machine.conversion", "loadable"), object);
  const auto part = [&](std::size_t k) {
    if (PyFloat_Check(found[k].ptr())) return of_float(found[k]);
    const py::tuple fields = found[k];
    if (how == Loading::implied && fields.size() > 3) {
      host.machine->strays().take_or_refuse(fields[3].cast<std::string>());
    }
    const Scaled x = scaled_from(fields);
    return loaded(x.first.get_mpq_t(), x.second);
  };
  if (found.empty()) return std::nullopt;
  return found.size() == 1 ? Value(part(0)) : bss::ComplexNumber{part(0), part(1)};
}

Value operand(const Host& host, py::handle object, Loading how) {
  if (host_of(object) != nullptr) {
    need_own(host, object);
    return real_in(object) != nullptr ? Value(*real_in(object)) : *complex_in(object);
  }
  if (auto value = load(host, object, how)) return *std::move(value);
  throw py::type_error(std::string("a machine cannot load ") + Py_TYPE(object.ptr())->tp_name);
}

}  // namespace smale17::python
