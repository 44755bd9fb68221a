// _core.Ledger, and the checks on the cost of a block.
#include <pybind11/functional.h>

#include "python/core/tuples.hpp"

namespace smale17::python {
namespace {

using bss::Ledger;
using ByName = std::map<std::string, std::uint64_t>;

py::dict by_name(const bss::Counts& counts, std::size_t kinds) {
  py::dict named;
  for (std::size_t k = 0; k < kinds; ++k) {
    named[py::str(name(static_cast<bss::Kind>(k)))] = counts[static_cast<bss::Kind>(k)];
  }
  return named;
}

bss::Counts counts_from(py::handle object) {
  auto named = object.cast<ByName>();
  bss::Counts counts;
  for (std::size_t k = 0; k < bss::kKinds; ++k) {
    counts[static_cast<bss::Kind>(k)] = named[std::string(name(static_cast<bss::Kind>(k)))];
  }
  return counts;
}

/// ([(phase, counts, calls)], [(file, function, line, counts)], depth, formats), with counts and
/// calls by name. Older pickles have no formats.
py::tuple state_of(const Ledger& ledger) {
  py::list rows, lines;
  for (const Ledger::Row& row : ledger.rows()) {
    ByName calls;
    for (std::size_t k = 0; k < row.calls.size(); ++k)
      calls[std::string(bss::kOracleNames[k])] = row.calls[k];
    rows.append(py::make_tuple(row.phase.name(), by_name(row.counts, bss::kKinds), calls));
  }
  for (const auto& [at, counts] : ledger.lines()) {
    lines.append(py::make_tuple(text_of(at.file), text_of(at.function), at.line,
                                by_name(counts, bss::kKinds)));
  }
  const bool traced = ledger.by_kind()[bss::Kind::traced] == ledger.total();
  return py::make_tuple(rows, lines, traced ? ledger.depth() : 0, ledger.by_format());
}

Ledger ledger_from(const py::tuple& state) {
  Ledger ledger;
  for (const py::tuple& row : state[0].cast<std::vector<py::tuple>>()) {
    const bss::Phase phase(row[0].cast<std::string>());
    ledger.add(phase, counts_from(row[1]));
    for (const auto& [oracle, calls] : row[2].cast<ByName>()) {
      ledger.add_calls(phase, bss::oracle_named(oracle).value(), calls);
    }
  }
  for (const py::tuple& line : state[1].cast<std::vector<py::tuple>>()) {
    ledger.line(place_from(line[0], line[2].cast<int>(), line[1])) = counts_from(line[3]);
  }
  for (const auto& [format, count] : state.size() > 3 ? state[3].cast<ByName>() : ByName()) {
    ledger.format(format) = count;
  }
  ledger.reach(state[2].cast<std::uint64_t>());
  return ledger;
}

template <auto kRows>
py::list places(const Ledger& ledger) {
  py::list rows;
  for (const auto& [at, count] : (ledger.*kRows)()) {
    rows.append(py::make_tuple(text_of(at.file), text_of(at.function), at.line, count));
  }
  return rows;
}

}  // namespace

void define_ledger(py::module_& module) {
  constexpr std::size_t kOperations = bss::kOperations.size();
  py::class_<Ledger>(module, "Ledger")
      .def(py::init(&ledger_from))
      .def(py::pickle(&state_of, &ledger_from))
      .def("copy", [](const Ledger& ledger) { return ledger; })
      .def("__repr__", printed<Ledger>)
      .def("total", &Ledger::total)
      .def("flops", &Ledger::flops)
      .def("nonscalar", &Ledger::nonscalar)
      .def("depth", &Ledger::depth)
      .def("oracle_calls", &Ledger::oracle_calls)
      .def("by_format", &Ledger::by_format)
      .def("by_kind", [](const Ledger& ledger) { return by_name(ledger.by_kind(), kOperations); })
      .def("of_phase",
           [](const Ledger& ledger, const std::string& phase) {
             return by_name(ledger[bss::Phase(phase)], kOperations);
           })
      .def("by_phase",
           [](const Ledger& ledger) {
             py::dict totals;
             for (const Ledger::Row& row : ledger.rows()) {
               if (row.counts.total() > 0) totals[py::str(row.phase.name())] = row.counts.total();
             }
             return totals;
           })
      .def("by_line", places<&Ledger::by_line>)
      .def("by_function", places<&Ledger::by_function>)
      .def("callgrind", [](const Ledger& ledger) {
        std::ostringstream text;
        bss::write_callgrind(text, ledger);
        return py::bytes(text.str());
      });
  module.def("measure", [](py::handle block) { return bss::measure([&] { called(block); }); });
  module.def("held_to_baseline", [](const std::string& file, const Ledger& ledger, double tolerance,
                                    bool at_most, bool update, const std::string& advice) {
    const bss::CostCheck check =
        bss::held_to_baseline(file, ledger, {tolerance, at_most}, {update, true, advice});
    return py::make_tuple(check.holds, printed(check));
  });
  module.def("costs_at_most", py::overload_cast<std::uint64_t, const Ledger&>(bss::costs_at_most));
  module.def("grows_at_most",
             py::overload_cast<const std::function<double(double)>&,
                               const std::map<std::size_t, Ledger>&, double>(bss::grows_at_most));
}

}  // namespace smale17::python
