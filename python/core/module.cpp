// smale17._core. Its types are in _core.pyi, and smale17/bss.py gives it a face.
#include "python/core/python.hpp"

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
  define_lifting(module);
  define_commands(module);
}
