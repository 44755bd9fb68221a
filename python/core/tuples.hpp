// The results of runs pass to Python as tuples of their fields, which can be pickled.
#pragma once

#include "bss/bss.hpp"
#include "python/core/python.hpp"

namespace smale17::python {

inline auto fields_of(bss::Draw& x) {
  return std::tie(reinterpret_cast<std::uint8_t&>(x.law), x.low, x.high, x.value);
}
inline auto fields_of(bss::Inputs& x) { return std::tie(x.seed, x.draws); }
inline auto fields_of(bss::CostSample& x) {
  return std::tie(x.ledger, x.seed, x.notes, x.evidence.loads, x.evidence.inputs, x.evidence.drew,
                  x.evidence.steered, x.draws);
}
inline auto fields_of(bss::Survey& x) { return std::tie(x.is_fixed, x.run); }
inline auto fields_of(bss::BitsOfInput& x) {
  return std::tie(x.seed, x.bits, x.precisions, x.failure);
}
inline auto fields_of(bss::Climb& x) {
  return std::tie(x.best, x.runs, x.progress, x.catches_faults, x.has_endless_run);
}
inline auto fields_of(bss::TreeLeaf& x) { return std::tie(x.path, x.cost); }

template <class T>
concept HasFields = requires(T& x) {
  fields_of(x);
};

}  // namespace smale17::python

namespace pybind11::detail {

template <smale17::python::HasFields T>
struct type_caster<T> {
  PYBIND11_TYPE_CASTER(T, const_name("tuple"));

  bool load(handle source, bool /*convert*/) {
    [&]<class... Fields>(std::tuple<Fields&...> fields) {
      fields = source.cast<std::tuple<Fields...>>();
    }(smale17::python::fields_of(value));
    return true;
  }
  static handle cast(T x, return_value_policy /*policy*/, handle /*parent*/) {
    return pybind11::cast(smale17::python::fields_of(x), return_value_policy::copy).release();
  }
};

}  // namespace pybind11::detail
