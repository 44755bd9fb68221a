// smale17._core. Its types are in _core.pyi, and smale17/bss.py gives it a face.
#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include "bss/cost_check.hpp"
#include "python/core/commands.hpp"
#include "python/core/number.hpp"

namespace smale17::python {
namespace {

using Shared = std::shared_ptr<Machine>;

const Number& need_counted(py::handle object, const char* function) {
  if (const Number* number = counted(object)) return *number;
  throw py::type_error(std::string(function) + " needs a counted number, not " +
                       Py_TYPE(object.ptr())->tp_name + ". Load it with Machine.real");
}

Value operand(const Machine& machine, py::handle object) {
  if (const Number* number = counted(object)) return value_on(machine, *number);
  if (auto value = load(machine, object)) return *std::move(value);
  throw py::type_error(std::string("a machine cannot load ") + Py_TYPE(object.ptr())->tp_name);
}

py::list sorted(const py::list& objects) {
  py::list result;
  if (objects.empty()) return result;
  const Shared machine = need_counted(objects[0], "sort").machine;
  std::vector<Value> values;
  values.reserve(objects.size());
  for (const py::handle object : objects) {
    values.push_back(value_on(*machine, need_counted(object, "sort")));
  }
  machine->need_running();
  {
    const Turn turn(*machine);
    sort(values);
  }
  for (Value& value : values) result.append(to_python(machine, std::move(value)));
  return result;
}

/// {phase: {kind: count}}
py::dict lines(const bss::Ledger& ledger) {
  py::dict by_phase;
  for (const bss::Phase phase : ledger.phases()) {
    py::dict by_kind;
    for (const bss::Kind kind : bss::kOperations)
      by_kind[py::cast(name(kind))] = ledger[phase][kind];
    by_phase[py::cast(phase.name())] = by_kind;
  }
  return by_phase;
}

void define_machine(py::module_& module) {
  py::class_<Machine, Shared>(module, "Machine")
      .def(py::init([](long bits, int rounding, std::uint64_t seed) {
        return std::make_shared<Machine>(bits, static_cast<bss::Rounding>(rounding), seed);
      }))
      .def("start", &Machine::start)
      .def("stop", &Machine::stop)
      .def("need_running", &Machine::need_running)
      .def("lines", [](const Machine& machine) { return lines(machine.ledger); })
      .def("switch_phase",
           [](Machine& machine, const std::string& name) {
             return std::exchange(machine.phase, bss::Phase(name)).name();
           })
      .def("load",
           [](const Shared& machine, py::handle object) {
             const Turn turn(*machine);
             return to_python(machine, operand(*machine, object));
           })
      .def("pair",
           [](const Shared& machine, py::handle re, py::handle im) {
             const Turn turn(*machine);
             const Value first = operand(*machine, re);
             return to_python(machine, complex_of(first, operand(*machine, im)));
           })
      .def("pi", [](const Shared& machine) {
        const Turn turn(*machine);
        return to_python(machine, pi(*machine));
      });
  module.attr("LONGEST_REGISTER") = kLongestRegister;
}

void define_functions(py::module_& module) {
  for (const auto& entry : {std::pair{"sqrt", &square_root}, {"floor", &floor}}) {
    module.def(entry.first, [entry](py::handle object) {
      const Number& x = need_counted(object, entry.first);
      x.machine->need_running();
      const Turn turn(*x.machine);
      return to_python(x.machine, entry.second(x.value));
    });
  }
  module.def("sort", sorted);
  module.def("read_out", [](py::handle object) {
    const Number& x = need_counted(object, "read_out");
    return py::make_tuple(x.machine->exact(), exact_parts(real_part(x.value)),
                          exact_parts(imaginary_part(x.value)));
  });

  const auto verdict = [](const bss::CostCheck& check) {
    return std::pair{check.holds, check.figures};
  };
  using Block = std::function<void()>;
  module.def("measure", [](const Block& block) { return lines(bss::measure(block)); });
  module.def("costs_at_most", [verdict](std::uint64_t limit, const Block& block) {
    return verdict(bss::costs_at_most(limit, block));
  });
  module.def(
      "grows_at_most",
      [verdict](const std::function<double(double)>& order, const std::vector<std::size_t>& sizes,
                const std::function<void(std::size_t)>& block,
                double slack) { return verdict(bss::grows_at_most(order, sizes, block, slack)); });
}

}  // namespace
}  // namespace smale17::python

PYBIND11_MODULE(_core, module) {
  using namespace smale17::python;
  module.attr("VERSION") = SMALE17_VERSION;
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
  py::register_local_exception_translator([](std::exception_ptr e) { raise_machine_error(e); });
  define_number_types(module);
  define_machine(module);
  define_functions(module);
  define_commands(module);
}
