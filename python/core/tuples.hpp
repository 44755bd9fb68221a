// Options and results pass to and from Python as tuples of their fields, which can be pickled.
#pragma once

#include "bss/bss.hpp"
#include "python/core/python.hpp"

namespace smale17::python {

inline auto fields_of(bss::Draw& x) { return std::tie(x.law, x.low, x.high, x.value); }
inline auto fields_of(bss::FloatFormat& x) { return std::tie(x.bits, x.emax, x.has_top_binade); }
inline auto fields_of(bss::ErrorRule& x) { return std::tie(x.error, x.by_function, x.proof); }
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
inline auto fields_of(bss::Interval& x) { return std::tie(x.low, x.high); }
inline auto fields_of(bss::Order& x) { return std::tie(x.exponent, x.low, x.high); }
inline auto fields_of(bss::Quantile& x) { return std::tie(x.value, x.low, x.high); }
inline auto fields_of(bss::LineFit& x) { return std::tie(x.slope, x.low, x.high, x.intercept); }
inline auto fields_of(bss::CostCheck& x) { return std::tie(x.holds, x.figures); }
inline auto fields_of(bss::Job& x) { return std::tie(x.size, x.seed); }
inline auto fields_of(bss::Measure& x) { return std::tie(x.weights, x.phase); }
inline auto fields_of(bss::MachineOptions& x) {
  return std::tie(x.format, x.rounding, x.exact, x.seed, x.lines, x.rounding_seed, x.strict,
                  x.inputs);
}
inline auto fields_of(bss::PrecisionOptions& x) {
  return std::tie(x.branches, x.error, x.rounding, x.seed, x.rounding_seeds, x.proof, x.by_test,
                  x.test_name);
}
inline auto fields_of(bss::RoundedRun& x) {
  return std::tie(x.format, x.rounding, x.rounding_seed, x.digits, x.same_branches, x.parted_at,
                  x.lost_at, x.lost_bits, x.failure, x.passed, x.succeeded, x.parted);
}
inline auto fields_of(bss::SizeFinding& x) {
  return std::tie(x.size, x.verdict, x.doubt, x.mean, x.bound, x.seed, x.largest, x.runs, x.fixed,
                  x.heavy_tail);
}
inline auto fields_of(bss::Claim& x) {
  return std::tie(x.bound, x.verdict, x.names, x.findings, x.claimed, x.measure, x.oracles, x.basis,
                  x.inputs, x.ratio);
}
inline auto fields_of(bss::WorstOptions& x) {
  return std::tie(x.of, x.runs, x.seed, x.max_seconds, x.machine, x.unwinds);
}

/// What it prints. That may hold the name of a file, which need not be UTF-8.
template <class T>
py::str printed(const T& result) {
  std::ostringstream text;
  text << result;
  return py::bytes(text.str()).attr("decode")("utf-8", "surrogateescape");
}

template <class T>
concept HasFields = requires(T& x) {
  fields_of(x);
};

}  // namespace smale17::python

namespace pybind11::detail {

/// A size passes as a tuple of texts, each "p" or "p/q".
template <>
struct type_caster<bss::Size> {
  PYBIND11_TYPE_CASTER(bss::Size, const_name("tuple[str, ...]"));

  bool load(handle source, bool /*convert*/) {
    for (const std::string& part : source.cast<std::vector<std::string>>())
      value.parts.emplace_back(part);
    return true;
  }
  static handle cast(const bss::Size& size, return_value_policy /*policy*/, handle /*parent*/) {
    list parts;
    for (const mpq_class& part : size.parts) parts.append(part.get_str());
    return tuple(parts).release();
  }
};

/// A place passes as (file, line), or as None if it has no line.
template <>
struct type_caster<bss::Place> {
  PYBIND11_TYPE_CASTER(bss::Place, const_name("tuple[str, int]"));

  bool load(handle source, bool /*convert*/) {
    const auto [file, line] = source.cast<std::pair<object, int>>();
    return value = smale17::python::place_from(file, line, str()), true;
  }
  static handle cast(const bss::Place& at, return_value_policy /*policy*/, handle /*parent*/) {
    return at.line > 0 ? pybind11::make_tuple(smale17::python::text_of(at.file), at.line).release()
                       : none().release();
  }
};

/// An enumeration passes as its number.
template <class T>
struct number_caster {
  PYBIND11_TYPE_CASTER(T, const_name("int"));

  bool load(handle source, bool /*convert*/) { return value = T(source.cast<int>()), true; }
  static handle cast(T x, return_value_policy /*policy*/, handle /*parent*/) {
    return int_(static_cast<int>(x)).release();
  }
};
template <>
struct type_caster<bss::Rounding> : number_caster<bss::Rounding> {};
template <>
struct type_caster<bss::Error> : number_caster<bss::Error> {};
template <>
struct type_caster<bss::Verdict> : number_caster<bss::Verdict> {};
template <>
struct type_caster<bss::Claimed> : number_caster<bss::Claimed> {};
template <>
struct type_caster<bss::Draw::Law> : number_caster<bss::Draw::Law> {};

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
