// A step rule or a start that is written in Python, as the solver's Variant.
#pragma once

#include "python/core/number.hpp"
#include "solver/algorithm/machine.hpp"

namespace smale17::python {

using bss::Mpfr;

/// A Python machine with the solver's present format. Its operations stay pending in the thread's
/// ledger, as all do, and so they are on the solver's bill.
class Borrowed {
 public:
  Borrowed(py::handle own, const py::object& seed)
      : machine(own.attr("machine")(seed)), host_(machine.attr("_core").cast<Host&>()) {
    host_.machine->round_as_mpfr();
    Host::in_solver = true;
  }
  ~Borrowed() { Host::in_solver = false; }
  Borrowed(const Borrowed&) = delete;
  Borrowed& operator=(const Borrowed&) = delete;

  py::object lent(const bss::Real<Mpfr>& x) const {
    return to_python(host_, host_.machine->from_mpfr(x));
  }
  bss::Real<Mpfr> real(py::handle x) const {
    return bss::Machine::to_mpfr(std::get<bss::Number>(value(x)));
  }
  Vector<Mpfr> vector(py::handle list) const {
    Vector<Mpfr> entries;
    for (const py::handle x : list) {
      const auto z = std::get<bss::ComplexNumber>(value(x));
      entries.push_back({bss::Machine::to_mpfr(z.re), bss::Machine::to_mpfr(z.im)});
    }
    return entries;
  }

  py::object machine;

 private:
  Value value(py::handle x) const { return operand(host_, x, Loading::constant); }

  Host& host_;
};

/// `own` is a smale17._solver.variant.Variant, which must outlive the result. Each call takes
/// Python's lock.
inline std::shared_ptr<const Variant<Mpfr>> variant_from(py::handle own) {
  const auto variant = std::make_shared<Variant<Mpfr>>();
  variant->name = own.attr("name").cast<std::string>();
  if (!own.attr("step_rule").is_none()) {
    variant->step_rule = [own](const StepAt<Mpfr>& at) {
      const py::gil_scoped_acquire locked;
      const Borrowed on(own, py::none());
      return on.real(
          own.attr("angle")(on.machine, on.lent(at.mu2), on.lent(at.D_3_2), on.lent(at.t)));
    };
  }
  if (!own.attr("start").is_none()) {
    variant->start = [own](const smale17::Machine<Mpfr>& machine) {
      const py::gil_scoped_acquire locked;
      const Borrowed on(own, py::int_(machine.seed));
      const py::tuple pair = own.attr("pair")(on.machine, machine.shape.degrees());
      return StartPair<Mpfr>{on.vector(pair[0]), on.vector(pair[1])};
    };
  }
  return variant;
}

}  // namespace smale17::python
