#include "python/core/variant.hpp"

#include <pybind11/stl.h>

#include "python/core/number.hpp"
#include "python/core/rounded_format.hpp"
#include "solver/algorithm/machine.hpp"

namespace smale17::python {
namespace {

using bss::Mpfr;

/// A Python machine with the solver's present format. Its operations stay pending in the thread's
/// ledger, as all do, and so they are on the solver's bill.
class Borrowed {
 public:
  Borrowed(py::handle own, const py::object& seed) {
    const auto& format = bss::detail::mpfr_format;
    const bss::Rounding rounding = format.stochastic          ? bss::Rounding::stochastic
                                   : format.mode == MPFR_RNDZ ? bss::Rounding::toward_zero
                                   : format.mode == MPFR_RNDU ? bss::Rounding::up
                                   : format.mode == MPFR_RNDD ? bss::Rounding::down
                                                              : bss::Rounding::nearest;
    machine = own.attr("machine")(Mpfr::bits(), static_cast<int>(rounding), seed);
    core_ = machine.attr("_core").cast<std::shared_ptr<Machine>>();
    if (format.stochastic) {
      core_->format =
          rounded_format({core_->format->name(), Mpfr::bits(), 0, rounding, std::nullopt});
    }
  }

  py::object lent(const bss::Real<Mpfr>& x) const {
    return to_python(core_, bss::load<Chosen>(Register{read_out(x), {}}));
  }
  bss::Real<Mpfr> real(py::handle x) const { return taken(std::get<Real>(value(x))); }
  Vector<Mpfr> vector(py::handle list) const {
    Vector<Mpfr> entries;
    for (const py::handle x : list) {
      const auto& z = std::get<Complex>(value(x));
      entries.push_back({taken(z.re), taken(z.im)});
    }
    return entries;
  }

  py::object machine;

 private:
  const Value& value(py::handle x) const { return value_on(*core_, need_counted(x, "a variant")); }
  static bss::Real<Mpfr> taken(const Real& x) { return bss::load<Mpfr>(read_out(x).value); }

  std::shared_ptr<Machine> core_;
};

}  // namespace

std::shared_ptr<const Variant<Mpfr>> variant_from(py::handle own) {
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
