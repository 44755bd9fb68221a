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
    const bss::Number* x = real_in(object);
    const bool may_be_draw =
        x != nullptr && host.machine->counts_draws() && read_out(*x).carried.input;
    if (may_be_draw && how == Loading::input) return host.machine->real(*x);
    return x != nullptr ? Value(*x) : *complex_in(object);
  }
  if (auto value = load(host, object, how)) return *std::move(value);
  throw py::type_error(std::string("a machine cannot load ") + Py_TYPE(object.ptr())->tp_name);
}

Value typed_operand(const Host& host, py::handle object) {
  Value x = operand(host, object, Loading::implied);
  if (host_of(object) == nullptr || !host.must_round(dtype_of(object))) return x;
  return std::visit([](const auto& y) { return Value(bss::Machine::fit(y)); }, x);
}

Dtype common_dtype(const Host& host, std::span<PyObject* const> operands) {
  if (host.is_dtype_fixed) return host.dtype;
  Dtype least = UINT8_MAX, most = kFloat64;
  for (PyObject* x : operands) {
    const bool is_pythons =
        host_of(x) == nullptr && !std::string_view(Py_TYPE(x)->tp_name).starts_with("numpy.");
    const Dtype dtype = is_pythons ? kPythonFloat : dtype_of(x);
    least = std::min(least, dtype), most = std::max(most, dtype);
  }
  if (least == most || most < kFirstNarrow) return least;
  py::list objects;
  for (PyObject* x : operands) objects.append(py::handle(x));
  return called(ours("smale17._numpy.dtypes", "common"), objects).cast<Dtype>();
}

py::object converted(Host& host, py::handle object, Dtype dtype) {
  if (is_counted(object) && dtype_of(object) == dtype)
    return py::reinterpret_borrow<py::object>(object);
  const auto turn = host.turn();
  const OfDtype typed(host, dtype);
  auto value =
      is_counted(object) ? typed_operand(host, object) : load(host, object, Loading::implied);
  return value ? to_python(host, *std::move(value)) : py::reinterpret_borrow<py::object>(object);
}

}  // namespace smale17::python
