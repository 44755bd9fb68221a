// smale17._core. Its types are in _core.pyi, and smale17/bss.py gives it a face.
#include <pybind11/functional.h>
#include <pybind11/stl.h>

#include "bss/cost_check.hpp"
#include "python/core/arrays.hpp"
#include "python/core/commands.hpp"
#include "python/core/cost.hpp"
#include "python/core/number.hpp"
#include "python/core/precision.hpp"
#include "python/core/proof.hpp"
#include "python/core/rounded_format.hpp"

namespace smale17::python {
namespace {

using Shared = std::shared_ptr<Machine>;

Value operand(const Machine& machine, py::handle object) {
  if (const Number* number = counted(object)) return value_on(machine, *number);
  if (auto value = load(machine, object, Loading::asked)) return *std::move(value);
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

/// (phase, counts) for each phase.
py::list phases(const Bill& bill) {
  py::list rows;
  for (const Bill::Line& line : bill.lines())
    rows.append(py::make_tuple(line.phase, line.tally.counts));
  return rows;
}

/// (code, line, counts) for each site, or None.
py::object sites(const Machine& machine) {
  if (!machine.sites) return py::none();
  py::list rows;
  for (const Site& site : machine.sites->all()) {
    rows.append(py::make_tuple(py::handle(site.code), site.line, site.tally.counts));
  }
  return {std::move(rows)};
}

Shared make_machine(const std::string& name, long bits, long emax, int rounding,
                    std::uint64_t seed) {
  auto machine = std::make_shared<Machine>();
  machine->format =
      bits == 0 ? rational_format()
                : rounded_format({name, bits, emax, static_cast<bss::Rounding>(rounding), seed});
  return machine;
}

void define_machine(py::module_& module) {
  py::class_<Machine, Shared>(module, "Machine")
      .def(py::init(&make_machine))
      .def_readwrite("strict", &Machine::strict)
      .def_readonly("turns", &Machine::turns)
      .def("start", &Machine::start)
      .def("stop", &Machine::stop)
      .def("need_running", &Machine::need_running)
      .def("count_lines",
           [](Machine& machine) {
             if (!machine.sites) machine.sites = std::make_unique<Sites>();
           })
      .def("phases", [](const Machine& machine) { return phases(machine.bill); })
      .def("sites", sites)
      .def("set_phase",
           [](Machine& machine, py::object phase) {
             machine.find_phase.reset();
             if (PyCallable_Check(phase.ptr()) != 0) {
               machine.find_phase.reset(phase.release().ptr());
             } else {
               machine.phase = &machine.bill.line(py::str(phase));
             }
           })
      .def("load",
           [](const Shared& machine, py::handle object) {
             const Turn turn(*machine);
             return to_python(machine, operand(*machine, object));
           })
      .def("constant",
           [](const Shared& machine, const py::object& object) {
             if (counted(object) != nullptr) return object;
             const Turn turn(*machine);
             auto value = load(*machine, object, Loading::implied);
             return value ? to_python(machine, *std::move(value)) : object;
           })
      .def("pair",
           [](const Shared& machine, py::handle re, py::handle im) {
             const Turn turn(*machine);
             const Value first = operand(*machine, re);
             return to_python(machine, complex_of(first, operand(*machine, im)));
           })
      .def("pi",
           [](const Shared& machine) {
             const Turn turn(*machine);
             return to_python(machine, bss::pi<Chosen>());
           })
      .def("root_of_unity", [](const Shared& machine, long k, long n) {
        machine->need_running();
        const Turn turn(*machine);
        return to_python(machine, root_of_unity(k, n));
      });
  module.attr("LONGEST_REGISTER") = kLongestRegister;
}

void define_functions(py::module_& module) {
  module.def("floor", [](py::handle object) {
    const Number& x = need_counted(object, "floor");
    x.machine->need_running();
    const Turn turn(*x.machine);
    return to_python(x.machine, floor(x.value));
  });
  module.def("sort", sorted);
  module.def("machine_of", [](py::handle x) { return need_counted(x, "this").machine; });
  module.def("read_out", [](py::handle object) {
    const Number& x = need_counted(object, "read_out");
    const Turn turn(*x.machine);
    return py::make_tuple(turn.format().exact(), exact_parts(turn.format(), real_part(x.value)),
                          exact_parts(turn.format(), imaginary_part(x.value)));
  });
  module.def("decimal", [](py::handle k) {
    Quotient q;
    set_integer(mpq_numref(q.get()), k);
    std::string digits(mpz_sizeinbase(mpq_numref(q.get()), 10) + 2, '\0');
    return py::str(mpz_get_str(digits.data(), 10, mpq_numref(q.get())));
  });
}

/// Charges the thread's own ledger, which the C++ assertions read, with a count from Python.
void charge(std::uint64_t operations) {
  bss::detail::this_thread.pending[bss::Kind::add] += operations;
}

void define_checks(py::module_& module) {
  module.def("measure", [](const py::function& block) {
    const Meter meter;
    block();
    return phases(meter.bill);
  });
  module.def("costs_at_most", [](std::uint64_t limit, std::uint64_t cost) {
    const bss::CostCheck check = bss::costs_at_most(limit, [cost] { charge(cost); });
    return std::pair{check.holds, check.figures};
  });
  module.def("grows_at_most",
             [](const std::function<double(double)>& order, const std::vector<std::size_t>& sizes,
                const std::map<std::size_t, std::uint64_t>& costs, double slack) {
               const bss::CostCheck check = bss::grows_at_most(
                   order, sizes, [&](std::size_t size) { charge(costs.at(size)); }, slack);
               return std::pair{check.holds, check.figures};
             });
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
  define_checks(module);
  define_arrays(module);
  define_proof(module);
  define_precision(module);
  define_cost(module);
  define_commands(module);
}
