#include "bss/instruments/cost.hpp"

#include "bss/instruments/worst.hpp"

namespace bss {

void need_counted_work(const CostSamples& samples) {
  for (const auto& entry : samples.runs) {
    for (const CostSample& run : entry.second) {
      if (run.ledger.by_kind() != Counts()) return;
    }
  }
  throw NotChecked(
      "nothing was counted at any size. Load the input into the machine or lift the code, and "
      "compute in the thread that was called");
}

CostStudy detail::cost_of(const std::function<void(Machine&, const Size&)>& algorithm,
                          std::vector<Size> sizes, const CostOptions& options,
                          const Measure& measure) {
  const auto budget = options.proved ? std::optional(options.proof) : std::nullopt;
  const auto at = [&](const Job& job) {
    return [&](Machine& running) { algorithm(running, job.size); };
  };
  const auto one = [&](const Job& job) {
    MachineOptions machine = options.machine;
    machine.seed = job.seed;
    return sample_cost(at(job), machine, budget);
  };
  const auto surveyed = [&](const Job& job) {
    return survey(
        at(job),
        {.of = measure, .runs = options.samples, .seed = job.seed, .machine = options.machine},
        budget);
  };
  const StudyPlan plan =
      plan_of(std::move(sizes), options.names, options.samples, options.seed, options.max_seconds);
  return CostStudy(with_statics_made([&] {
                     auto samples = std::make_shared<CostSamples>();
                     samples->algorithm = algorithm;
                     samples->machine = options.machine;
                     samples->proved = options.proved;
                     if (measure.is_error()) samples->bits = Machine::idle(options.machine)->bits();
                     samples->take(plan, batch_of<CostSample>(one, options.executor),
                                   batch_of<Survey>(surveyed, options.executor), options.beyond);
                     return samples;
                   }),
                   measure);
}

Formula cost_formula(const std::vector<Sizes>& sizes, const std::vector<std::string>& names,
                     const std::function<void(const Sizes&)>& block) {
  if (sizes.empty()) return find_formula({}, names);
  const CostStudy study = cost([&](Machine& /*machine*/, const Sizes& size) { block(size); }, sizes,
                               {.samples = CostSamples::kRepeats, .beyond = false, .names = names});
  const std::string calls =
      study.oracles.empty() ? "" : ". It leaves out the calls of " + study.oracles;
  return {study.formula, study.fitted_at, study.checked_at, study.note + calls};
}

Formula cost_formula(const std::vector<std::size_t>& sizes,
                     const std::function<void(std::size_t)>& block) {
  std::vector<Sizes> tuples;
  tuples.reserve(sizes.size());
  for (const std::size_t n : sizes) tuples.push_back({n});
  return cost_formula(tuples, {"n"}, [&](const Sizes& size) { block(size[0]); });
}

}  // namespace bss
