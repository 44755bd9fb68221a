// Studies over sizes and seeded inputs. A size passes as a tuple of texts, each "p" or "p/q".
#include "python/core/machine.hpp"

namespace pybind11::detail {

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

}  // namespace pybind11::detail

namespace smale17::python {
namespace {

using bss::CostSample;
using bss::CostSamples;
using bss::CostStudy;

/// batch([(size, seed)], seconds, keep) makes the runs.
template <class Result, class Convert>
bss::Batch<Result> batch_from(py::handle batch, Convert convert) {
  return [=](const std::vector<bss::Job>& jobs, double seconds,
             const std::function<void(Result)>& keep) {
    py::list pairs;
    for (const bss::Job& job : jobs) pairs.append(py::make_tuple(job.size, job.seed));
    called(batch, pairs, seconds,
           py::cpp_function([&](const py::tuple& result) { keep(convert(result)); }));
  };
}

// A result passes as a tuple, which can be pickled.
template <class... Fields>
void unpack(const py::tuple& packed, std::tuple<Fields&...> fields) {
  fields = packed.cast<std::tuple<Fields...>>();
}

auto fields_of(CostSample& x) {
  return std::tie(x.ledger, x.seed, x.notes, x.evidence.loads, x.evidence.inputs, x.evidence.drew,
                  x.evidence.steered, x.branches, x.path);
}

auto fields_of(bss::BitsOfInput& x) { return std::tie(x.seed, x.bits, x.precisions, x.failure); }

template <class Result>
Result unpacked(const py::tuple& packed) {
  Result result;
  unpack(packed, fields_of(result));
  return result;
}

auto as_tuple(const bss::LineFit& fit) {
  return std::tuple(fit.slope, fit.low, fit.high, fit.intercept);
}

py::tuple against(const CostStudy& study, const std::string& bound, int claimed) {
  const bss::Claim claim = study.against(bound, static_cast<bss::Claimed>(claimed));
  py::list findings;
  for (const bss::SizeFinding& x : claim.findings) {
    findings.append(py::make_tuple(x.size, x.mean, x.bound, name(x.verdict), x.doubt, x.seed,
                                   x.largest, x.runs, x.fixed, x.heavy_tail));
  }
  return py::make_tuple(claim.bound, name(claim.verdict), findings);
}

void define_cost(py::module_& module) {
  module.def("sample_cost", [](py::handle run, const bss::MachineOptions& options,
                               const std::optional<bss::ProofOptions>& budget) {
    CostSample sample = bss::sample_cost(
        [&](bss::Machine& machine) { called(run, Host::of(machine)); }, options, budget);
    return py::cast(fields_of(sample), py::return_value_policy::copy);
  });
  py::class_<CostSamples, std::shared_ptr<CostSamples>>(module, "CostSamples")
      .def(py::init())
      .def("take",
           [](CostSamples& samples, const bss::StudyPlan& plan, py::handle batch, bool beyond) {
             samples.take(plan, batch_from<CostSample>(batch, unpacked<CostSample>), beyond);
             if (!samples.interrupted) bss::need_counted_work(samples);
           })
      .def("runs",
           [](CostSamples& samples) {
             py::list all;
             for (auto& [size, runs] : samples.runs) {
               for (CostSample& run : runs)
                 all.append(py::make_tuple(
                     size, false, py::cast(fields_of(run), py::return_value_policy::copy)));
             }
             for (auto& [size, run] : samples.beyond)
               all.append(py::make_tuple(size, true,
                                         py::cast(fields_of(run), py::return_value_policy::copy)));
             return all;
           })
      .def("keep",
           [](CostSamples& samples, const bss::Size& size, bool beyond, const py::tuple& run) {
             (beyond ? samples.beyond[size] : samples.runs[size].emplace_back()) =
                 unpacked<CostSample>(run);
           })
      .def_readwrite("names", &CostSamples::names)
      .def_readwrite("samples", &CostSamples::samples)
      .def_readwrite("interrupted", &CostSamples::interrupted);
  py::class_<bss::Interval>(module, "Interval")
      .def_readonly("low", &bss::Interval::low)
      .def_readonly("high", &bss::Interval::high);
  py::class_<bss::Order>(module, "Order")
      .def_readonly("exponent", &bss::Order::exponent)
      .def_readonly("low", &bss::Order::low)
      .def_readonly("high", &bss::Order::high);
  py::class_<CostStudy>(module, "CostStudy")
      .def(py::init([](const std::shared_ptr<CostSamples>& samples,
                       const std::map<std::string, double>& weights,
                       const std::optional<std::string>& phase) {
        bss::Measure measure;
        measure.weights = weights;
        measure.phase = phase;
        return CostStudy(samples, measure);
      }))
      .def("against", against)
      .def("fit", [](const CostStudy& study,
                     const std::string& text) { return as_tuple(study.fit(text)); })
      .def_property_readonly("measure", [](const CostStudy& study) { return study.measure.name(); })
      .def_readonly("oracles", &CostStudy::oracles)
      .def_readonly("varies", &CostStudy::varies)
      .def_readonly("counts", &CostStudy::counts)
      .def_readonly("mean", &CostStudy::mean)
      .def_readonly("ci95", &CostStudy::ci95)
      .def_readonly("heavy_tails", &CostStudy::heavy_tails)
      .def_readonly("formula", &CostStudy::formula)
      .def_readonly("note", &CostStudy::note)
      .def_readonly("checked_at", &CostStudy::checked_at)
      .def_readonly("order", &CostStudy::order);
}

void define_law(py::module_& module) {
  using bss::BitsLaw;
  py::class_<bss::Quantile>(module, "Quantile")
      .def_readonly("value", &bss::Quantile::value)
      .def_readonly("low", &bss::Quantile::low)
      .def_readonly("high", &bss::Quantile::high);
  py::class_<bss::BitsOfInput>(module, "BitsOfInput")
      .def_readonly("seed", &bss::BitsOfInput::seed)
      .def_readonly("bits", &bss::BitsOfInput::bits)
      .def_readonly("precisions", &bss::BitsOfInput::precisions)
      .def_readonly("failure", &bss::BitsOfInput::failure);
  py::class_<BitsLaw>(module, "BitsLaw")
      .def(py::init())
      .def("sample",
           [](BitsLaw& law, const bss::StudyPlan& plan, py::handle batch) {
             law.sample(plan, batch_from<bss::BitsOfInput>(batch, unpacked<bss::BitsOfInput>));
           })
      .def("quantile", &BitsLaw::quantile)
      .def("fit", [](const BitsLaw& law, const std::string& text,
                     double level) { return as_tuple(law.fit(text, level)); })
      .def("worst", &BitsLaw::worst)
      .def_readonly("inputs", &BitsLaw::inputs)
      .def_readonly("interrupted", &BitsLaw::interrupted);
}

}  // namespace

void define_studies(py::module_& module) {
  py::class_<bss::StudyPlan>(module, "StudyPlan")
      .def(py::init([](std::vector<bss::Size> sizes, std::vector<std::string> names,
                       std::optional<std::size_t> samples, const py::object& seed_of,
                       double max_seconds) {
        const auto seed = [seed_of](const bss::Size& size, std::size_t sample) {
          return called(seed_of, size, sample).cast<std::uint64_t>();
        };
        return bss::StudyPlan{std::move(sizes), std::move(names), samples, seed, max_seconds};
      }));
  define_cost(module);
  define_law(module);
}

}  // namespace smale17::python
