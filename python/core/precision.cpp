#include "python/core/precision.hpp"

#include <pybind11/functional.h>

#include <functional>

#include "bss/least_bits.hpp"
#include "python/core/number.hpp"
#include "python/core/shadow_format.hpp"

namespace smale17::python {
namespace {

/// Which way each branch of a run went.
struct Branches {
  std::vector<bool> outcomes;
};

/// Sees this thread's branches, and hides them from no other observer.
class BranchWatch : public bss::Observer {
 public:
  BranchWatch(bss::Observer* outer, std::function<void(bool)> see)
      : outer_(outer), see_(std::move(see)) {}
  void branched(bss::Phase phase, std::uint64_t outcome) override {
    if (outer_ != nullptr) outer_->branched(phase, outcome);
    see_(outcome != 0);
  }

 private:
  bss::Observer* outer_;
  std::function<void(bool)> see_;
};

py::object watched(const py::function& block, std::function<void(bool)> see) {
  const BranchWatch watch(bss::detail::this_thread.observer, std::move(see));
  return block();
}

/// (result, whether the branches were the same). `parted` is called at the first that differs.
/// Such a run may never end, so `strayed` is called once it has gone on for far too long.
py::tuple follow(const Branches& proved, const py::function& block, const py::function& parted,
                 const py::function& strayed) {
  const std::size_t length = proved.outcomes.size();
  std::size_t taken = 0;
  bool same = true;
  const py::object result = watched(block, [&](bool outcome) {
    const std::size_t k = taken++;
    if (same && (k == length || proved.outcomes[k] != outcome)) {
      same = false;
      parted();
    }
    if (k > 4 * length + 10000) strayed();
  });
  return py::make_tuple(result, same && taken == length);
}

/// (code, line, bits) for the part of the number that has the larger error.
py::list losses(py::handle object) {
  const Value& x = need_counted(object, "precision").value;
  const auto of_part = [](const Value& part) { return loss_of(read_out(std::get<Real>(part))); };
  const Loss re = of_part(real_part(x));
  const Loss im = of_part(imaginary_part(x));
  py::list rows;
  for (const auto& [site, bits] : (re.error >= im.error ? re : im).by_site) {
    if (site != nullptr) rows.append(py::make_tuple(py::handle(site->code), site->line, bits));
  }
  return rows;
}

}  // namespace

void define_precision(py::module_& module) {
  py::class_<Branches>(module, "Branches")
      .def(py::init())
      .def("record",
           [](Branches& branches, const py::function& block) {
             branches.outcomes.clear();
             return watched(block, [&](bool outcome) { branches.outcomes.push_back(outcome); });
           })
      .def("follow", follow);
  module.def("add_shadow", [](Machine& machine, long bits, long ball_bits) {
    machine.format = shadow_format(std::move(machine.format), bits, ball_bits);
    machine.sites = std::make_unique<Sites>();
  });
  module.def("losses", losses);
  module.def("least_bits", [](const std::function<bool(long)>& succeeds, long through, long most) {
    const bss::LeastBits least = bss::least_bits_where(succeeds, through, most);
    return py::make_tuple(least.bits.value_or(0), least.checked_to);
  });
}

}  // namespace smale17::python
