// Studies over sizes and seeded inputs.

#include "python/core/machine.hpp"

namespace smale17::python {
namespace {

using bss::CostSample;
using bss::CostSamples;
using bss::CostStudy;

/// batch([(size, seed)], seconds, keep) makes the runs.
template <class Result>
bss::Batch<Result> batch_from(py::handle batch) {
  return [=](const std::vector<bss::Job>& jobs, double seconds,
             const std::function<void(Result)>& keep) {
    called(batch, jobs, seconds, py::cpp_function([&](Result result) { keep(std::move(result)); }));
  };
}

/// run(machine, ...) gives None, or the text of an error that only a proof's machine can cause.
template <class... Arguments>
void run_on(bss::Machine& machine, py::handle run, const Arguments&... arguments) {
  const py::object error = called(run, Host::of(machine), arguments...);
  if (!error.is_none()) throw bss::MachineError(error.cast<std::string>());
}

bss::OnMachine algorithm_of(py::handle run) {
  return [run](bss::Machine& machine) { run_on(machine, run); };
}

void define_worst(py::module_& module) {
  using bss::WorstCase;
  using bss::WorstOptions;
  module.def("one_climb", [](py::handle run, const WorstOptions& options, double seconds) {
    return one_climb(algorithm_of(run), options, goal_of(options.of), options.seed, seconds);
  });
  module.def("survey_cost", [](py::handle run, const WorstOptions& options,
                               const std::optional<bss::ProofOptions>& budget) {
    return survey(algorithm_of(run), options, budget);
  });
  py::class_<WorstCase>(module, "WorstCase")
      .def(py::init())
      .def("find",
           [](WorstCase& worst, py::handle run, const WorstOptions& options, py::handle batch) {
             find_worst(worst, algorithm_of(run), options, goal_of(options.of),
                        batch_from<bss::Climb>(batch));
           })
      .def("fields", [](const WorstCase& x) {
        return py::make_tuple(x.measure, x.found, x.bound, x.inputs, x.note, x.runs, x.interrupted,
                              x.progress, x.leaves, printed(x));
      });
}

void define_cost(py::module_& module) {
  module.def("sample_cost", [](py::handle run, const bss::MachineOptions& options,
                               const std::optional<bss::ProofOptions>& budget) {
    return bss::sample_cost(algorithm_of(run), options, budget);
  });
  py::class_<CostSamples, std::shared_ptr<CostSamples>>(module, "CostSamples")
      .def(py::init())
      .def("take",
           [](CostSamples& samples, const bss::StudyPlan& plan, py::handle batch,
              py::handle surveying, bool beyond) {
             samples.take(plan, batch_from<CostSample>(batch), batch_from<bss::Survey>(surveying),
                          beyond);
             if (!samples.interrupted) bss::need_counted_work(samples);
           })
      .def("set_algorithm",
           [](CostSamples& samples, const py::object& run, const bss::MachineOptions& options) {
             samples.algorithm = [run](bss::Machine& machine, const bss::Size& size) {
               run_on(machine, run, size);
             };
             samples.machine = options;
           })
      .def_readwrite("runs", &CostSamples::runs)
      .def_readwrite("beyond", &CostSamples::beyond)
      .def_readwrite("surveys", &CostSamples::surveys)
      .def_readwrite("bits", &CostSamples::bits)
      .def_readwrite("names", &CostSamples::names)
      .def_readwrite("samples", &CostSamples::samples)
      .def_readwrite("proved", &CostSamples::proved)
      .def_readwrite("interrupted", &CostSamples::interrupted);
  py::class_<CostStudy>(module, "CostStudy")
      .def(py::init<std::shared_ptr<CostSamples>, bss::Measure>())
      .def("__repr__", printed<CostStudy>)
      .def("headline", py::overload_cast<const CostStudy&>(bss::headline))
      .def("against", &CostStudy::against)
      .def("fit", &CostStudy::fit)
      .def_property_readonly("measure", [](const CostStudy& study) { return study.measure.name(); })
      .def_readonly("oracles", &CostStudy::oracles)
      .def_readonly("counts", &CostStudy::counts)
      .def_readonly("mean", &CostStudy::mean)
      .def_readonly("ci95", &CostStudy::ci95)
      .def_readonly("heavy_tails", &CostStudy::heavy_tails)
      .def_readonly("formula", &CostStudy::formula)
      .def_readonly("note", &CostStudy::note)
      .def_readonly("checked_at", &CostStudy::checked_at)
      .def_readonly("order", &CostStudy::order);
  module.def("claim_text",
             [](const bss::Claim& x) { return std::pair(printed(x), bss::headline(x)); });
  module.def("tail_warning", bss::tail_warning);
}

void define_law(py::module_& module) {
  using bss::BitsLaw;
  py::class_<BitsLaw>(module, "BitsLaw")
      .def(py::init([](const bss::PrecisionOptions& rule, long digits) {
        return BitsLaw{bss::goal_in_words(rule, digits), {}, {}};
      }))
      .def("__repr__", printed<BitsLaw>)
      .def("headline", py::overload_cast<const BitsLaw&>(bss::headline))
      .def("sample",
           [](BitsLaw& law, const bss::StudyPlan& plan, py::handle batch) {
             law.sample(plan, batch_from<bss::BitsOfInput>(batch));
           })
      .def("quantile", &BitsLaw::quantile)
      .def("fit", &BitsLaw::fit)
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
  define_worst(module);
  define_law(module);
}

}  // namespace smale17::python
