// smale17._core. Its types are in _core.pyi, and smale17/bss.py gives it a face.
#include "python/core/commands.hpp"
#include "python/core/number.hpp"

namespace smale17::python {
namespace {

/// function(operands), in a turn of the machine of the first that is counted. All must be real.
template <class Function>
auto on_reals(const char* name, const py::sequence& objects, Loading how, Function function) {
  const auto counted = std::find_if(objects.begin(), objects.end(),
                                    [](const py::object& x) { return host_of(x) != nullptr; });
  Host& host = need_counted(counted != objects.end() ? *counted : objects[0], name);
  const auto turn = host.turn();
  std::vector<bss::Number> operands;
  operands.reserve(objects.size());
  for (const py::object x : objects) operands.push_back(need_real(operand(host, x, how), name));
  host.need_running();
  return function(host, operands);
}

void define_functions(py::module_& module) {
  using Operands = std::vector<bss::Number>;
  module.def("floor", [](py::handle x) {
    return on_reals("floor", py::make_tuple(x), Loading::implied,
                    [](Host& host, const Operands& y) { return to_python(host, floor(y[0])); });
  });
  module.def("fma", [](py::handle a, py::handle b, py::handle c) {
    return on_reals(
        "fma", py::make_tuple(a, b, c), Loading::implied,
        [](Host& host, const Operands& x) { return to_python(host, fma(x[0], x[1], x[2])); });
  });
  module.def("oracle", [](const std::string& name, const py::args& operands) {
    return on_reals(name.c_str(), operands, Loading::implied, [&](Host& host, const Operands& x) {
      return to_python(host,
                       bss::oracle::call(bss::oracle_named(name).value(), x.front(), x.back()));
    });
  });
  module.def("sort", [](const py::list& objects) {
    for (const py::handle x : objects) need_counted(x, "sort");
    if (objects.empty()) return py::list();
    return on_reals("sort", objects, Loading::implied, [](Host& host, Operands& values) {
      bss::sort(values);
      py::list sorted;
      for (bss::Number& x : values) sorted.append(to_python(host, std::move(x)));
      return sorted;
    });
  });
  module.def("machine_of", [](py::handle x) { return need_counted(x, "this").self(); });
  module.def("read_out", [](py::handle object) -> py::tuple {
    Host& host = need_counted(object, "read_out");
    const auto turn = host.turn();
    const auto exactly = [](const bss::Number& x) {
      mpq_class q;
      const long exponent = exact_value(x, q.get_mpq_t());
      return py::make_tuple(to_python(q.get_num_mpz_t()), to_python(q.get_den_mpz_t()), exponent);
    };
    const bss::ComplexNumber* z = complex_in(object);
    if (z == nullptr) return py::make_tuple(host.machine->exact(), exactly(*real_in(object)));
    return py::make_tuple(host.machine->exact(), exactly(z->re), exactly(z->im));
  });
  module.def("digits", [](py::handle object, long digits) {
    const auto turn = need_counted(object, "format").turn();
    return bss::decimal_text(
        need_real(operand(*host_of(object), object, Loading::constant), "format"), digits);
  });
  module.def("decimal", [](py::handle k) { return integer_from(k).get_str(); });
  module.attr("ORACLES") = bss::kOracleNames;
}

}  // namespace
}  // namespace smale17::python

PYBIND11_MODULE(_core, module) {
  using namespace smale17::python;
  module.attr("VERSION") = SMALE17_VERSION;
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
  py::register_local_exception_translator([](std::exception_ptr e) { raise_in_python(e); });
  define_numbers(module);
  define_ledger(module);
  define_machine(module);
  define_functions(module);
  define_arrays(module);
  define_proof(module);
  define_studies(module);
  define_commands(module);
}
