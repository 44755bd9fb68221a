#include "python/core/machine.hpp"

#include "python/core/number.hpp"

namespace smale17::python {

Host::Host(std::shared_ptr<bss::Machine> machine) : machine(std::move(machine)) {
  if (this->machine->options().lines) sites_ = std::make_unique<Sites>();
  this->machine->keep_no_constants();
  this->machine->strays().introduce = [](const std::string& text) {
    return called(ours("smale17._machine.lines", "placed"), text).cast<std::string>();
  };
}

void Host::start() {
  if (open_blocks_ > 0) need_running();
  thread_ = std::this_thread::get_id();
  ++open_blocks_;
}

void Host::stop() {
  if (open_blocks_ == 0) refuse();
  --open_blocks_;
  if (sites_) sites_->forget_frame();
}

void Host::look_up() const {
  if (turns_ % kTurnsBetweenThreads == 0) return yield_to_python();
  if (PyErr_CheckSignals() != 0) throw_raised();
}

void Host::refuse() const {
  throw bss::MachineError(
      open_blocks_ == 0
          ? "this machine is not running. Compute inside 'with machine:', or take the value with "
            "bss.read_out"
          : "this machine runs in another thread. Threads have their own ledgers, so give each its "
            "own Machine");
}

namespace {

/// An object of C++ that lives for a `with` block.
struct Guard {
  std::shared_ptr<void> held;
};

template <auto kMethod>
constexpr auto asked = [](const Host& host) { return (*host.machine.*kMethod)(); };
template <auto kField>
constexpr auto option = [](const Host& host) { return host.machine->options().*kField; };

}  // namespace

void define_machine(py::module_& module) {
  module.attr("FORMATS") = bss::kNamedFormats;
  py::class_<Guard>(module, "Guard")
      .def("__enter__", [](const Guard& /*guard*/) {})
      .def("__exit__", [](Guard& guard, const py::args& /*error*/) { guard.held.reset(); });
  module.def("steady_cost", [] { return Guard{std::make_shared<bss::SteadyCost>()}; });
  module.attr("LONGEST_REGISTER") = bss::kLongestRegister;
  py::class_<Host>(module, "Machine")
      .def(py::init(
          [](const bss::MachineOptions& options) { return Host(bss::Machine::idle(options)); }))
      .def_property_readonly("strict", option<&bss::MachineOptions::strict>)
      .def_property_readonly("ledger", [](const Host& host) { return &host.machine->ledger(); })
      .def_property_readonly("bits", asked<&bss::Machine::bits>)
      .def_property_readonly("present_bits", asked<&bss::Machine::present_bits>)
      .def_property_readonly("is_proof", asked<&bss::Machine::is_proof>)
      .def_readonly("dtype", &Host::dtype)
      .def_readonly("has_narrow", &Host::has_narrow)
      .def_readonly("is_dtype_fixed", &Host::is_dtype_fixed)
      .def(
          "of_dtype",
          [](Host& host, Dtype dtype) { return Guard{std::make_shared<OfDtype>(host, dtype)}; },
          py::keep_alive<0, 1>())
      .def("converted", converted, py::arg("value"), py::arg("dtype") = kPythonFloat)
      .def_property_readonly("name", asked<&bss::Machine::name>)
      .def_property_readonly("rounding", option<&bss::MachineOptions::rounding>)
      .def_property_readonly("lines", option<&bss::MachineOptions::lines>)
      .def_property_readonly("seed", option<&bss::MachineOptions::seed>)
      .def("start", &Host::start)
      .def("stop", &Host::stop)
      .def("need_running", &Host::need_running)
      .def("note_draws", [](const Host& host) { host.machine->rng(); })
      .def_property_readonly(
          "has_inputs", [](const Host& host) { return host.machine->options().inputs.has_value(); })
      .def_property_readonly("counts_draws", asked<&bss::Machine::counts_draws>)
      .def("drawn",
           [](Host& host, const bss::Draw& draw) -> py::object {
             const auto turn = host.turn();
             if (draw.law == bss::Draw::Law::integer || !host.machine->counts_draws()) {
               return py::float_(host.machine->drawn(draw));
             }
             const OfDtype typed(host, kPythonFloat);
             bss::Number x = host.machine->input_for(draw);
             return to_python(host, lifting_state() ? host.machine->real(x) : std::move(x));
           })
      .def("set_phase",
           [](Host& host, const std::string& name, const py::object& find) {
             host.find_phase = find.is_none() ? py::object() : find;
             const bss::Machine::Turn opens(
                 *host.machine,
                 Host::in_solver ? std::nullopt : std::optional(host.phase = bss::Phase(name)),
                 nullptr);
           })
      .def(
          "load",
          [](Host& host, py::handle x, bool input) {
            const auto turn = host.turn();
            return to_python(host, operand(host, x, input ? Loading::input : Loading::constant));
          },
          py::arg("value"), py::arg("input") = true)
      .def("constant",
           [](Host& host, const py::object& x) {
             const bool stays = host_of(x) != nullptr && dtype_of(x) != kPythonFloat;
             return stays ? x : converted(host, x, host.dtype);
           })
      .def("meaning_of",
           [](const Host& host, double stray) -> py::object {
             mpq_srcptr q = host.machine->strays().meaning_of(stray);
             if (q == nullptr) return py::none();
             return py::make_tuple(to_python(mpq_numref(q)), to_python(mpq_denref(q)));
           })
      .def("quotient",
           [](Host& host, py::handle top, py::handle bottom) {
             const auto whole = [](py::handle k) {
               const auto small = small_integer(k);
               return small ? mpz_class(*small) : integer_from(k);
             };
             mpq_class q(whole(top), whole(bottom));
             if (q.get_den() == 0) throw bss::DivisionByZero("division by zero");
             q.canonicalize();
             const auto turn = host.turn();
             const OfDtype typed(host, host.is_dtype_fixed ? host.dtype : kPythonFloat);
             return to_python(host, host.machine->constant(q.get_mpq_t()));
           })
      .def("refuse",
           [](const Host& host, const py::object& error) {
             host.machine->strays().refusal = on_its_way(error);
           })
      .def(
          "constants",
          [](Host& host) {
            return Guard{std::make_shared<bss::Machine::Constants>(*host.machine)};
          },
          py::keep_alive<0, 1>())
      .def("pair",
           [](Host& host, py::handle re, py::handle im) {
             const auto turn = host.turn();
             const OfDtype typed(host, host_of(re) != nullptr ? dtype_of(re) : host.dtype);
             const Value first = operand(host, re, Loading::constant);
             const Value second = operand(host, im, Loading::constant);
             return to_python(host, bss::ComplexNumber(need_real(first, "a real part"),
                                                       need_real(second, "an imaginary part")));
           })
      .def("pi",
           [](Host& host) {
             const auto turn = host.turn();
             return to_python(host, host.machine->pi());
           })
      .def("root_of_unity",
           [](Host& host, long k, long n) {
             host.need_running();
             const auto turn = host.turn();
             return to_python(host, host.machine->root_of_unity(k, n));
           })
      .def(
          "rounded",
          [](Host& host, bss::FloatFormat format, std::optional<bss::Rounding> rounding) {
            return Guard{std::make_shared<bss::Machine::Block>(*host.machine, format, rounding)};
          },
          py::keep_alive<0, 1>())
      .def(
          "room",
          [](Host& host, long extra_bits) {
            const auto turn = host.turn();
            return Guard{std::make_shared<bss::OfMachine::Room>(extra_bits)};
          },
          py::arg("extra_bits") = 0, py::keep_alive<0, 1>())
      .def(
          "fitted",
          [](Host& host, py::handle x, bool input) {
            const auto turn = host.turn();
            const OfDtype typed(host, input ? host.dtype : dtype_of(x));
            return std::visit([&](const auto& y) { return to_python(host, bss::Machine::fit(y)); },
                              operand(host, x, input ? Loading::input : Loading::constant));
          },
          py::arg("value"), py::arg("input") = false)
      .def("note", [](Host& host, const std::string& name, py::handle x) {
        if (host_of(x) == nullptr) return host.machine->note(name, x.cast<double>());
        host.machine->note(name, need_real(operand(host, x, Loading::constant), "a note"));
      });
}

}  // namespace smale17::python
