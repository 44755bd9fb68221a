#include "bss/instruments/cost/samples.hpp"

#include <numeric>

#include "bss/instruments/formula/terms.hpp"
#include "bss/instruments/prove.hpp"

namespace bss {
namespace {

/// So many more runs are shared by the sizes that are not fixed, and cost no more than the next.
constexpr std::size_t kCheapRuns = 480;
constexpr std::uint64_t kCheapRun = 5000;
/// A short range of small counts can look regular by chance: up to 2, 4, 6 and 8 there are 1, 2, 3
/// and 4 primes. So a formula is also tried at larger sizes, while the counts stay below this.
constexpr std::size_t kSizesBeyond = 2;
constexpr std::uint64_t kCheapCount = 100'000;
/// The most that such a run should cost, if the count may grow exponentially.
constexpr double kDearestCheck = 2e6;

template <class Test>
bool any_run(const CostSamples& samples, Test test) {
  return std::any_of(samples.runs.begin(), samples.runs.end(), [&](const auto& entry) {
    const std::vector<CostSample>& runs = entry.second;
    return std::any_of(runs.begin(), runs.end(),
                       [&](const CostSample& run) { return test(run, runs[0]); });
  });
}

/// The total first.
std::vector<Measure> usual_measures(const Ledger& ledger) {
  std::vector<Measure> measures{{}, "flops"};
  for (const Kind kind : kOperations) measures.emplace_back(std::string(name(kind)));
  if (ledger.by_kind()[Kind::traced] == ledger.total())
    measures.insert(measures.end(), {"nonscalar", "depth"});
  for (const auto& called : ledger.oracle_calls()) measures.emplace_back(called.first);
  const std::vector<Phase> phases = ledger.phases();
  constexpr std::size_t kMostPhases = 8;
  for (std::size_t k = 0; phases.size() > 1 && k < std::min(phases.size(), kMostPhases); ++k) {
    measures.emplace_back().phase = phases[k].name();
  }
  return measures;
}

/// About twice the last value, or that share of the way. Powers of two or three stay so, and other
/// values keep their common step.
std::size_t value_after(const std::vector<Sizes>& known, std::size_t k, double share) {
  const std::size_t last = known.back()[k];
  std::size_t step = 0;
  for (const Sizes& s : known) step = std::gcd(step, std::max(s[k], last) - std::min(s[k], last));
  if (step == 0) return last;
  for (const std::size_t radix : {2, 3}) {
    const auto is_power = [&](const Sizes& s) { return detail::is_power_of(radix, s[k]); };
    if (std::all_of(known.begin(), known.end(), is_power))
      return last * std::min(radix, SIZE_MAX / last);
  }
  const std::size_t steps = (last + step - 1) / step;
  return last + step * std::max<std::size_t>(1, share < 1 ? static_cast<std::size_t>(
                                                                share * static_cast<double>(steps))
                                                          : steps);
}

/// How much of the way to twice the last size is cheap, if the count grows exponentially.
double cheap_share(const CostSamples& samples) {
  const auto point = [](const auto& entry) {
    const Sizes sizes = *entry.first.natural();
    return std::pair(std::accumulate(sizes.begin(), sizes.end(), 0.0),
                     std::log(1 + static_cast<double>(entry.second[0].ledger.total())));
  };
  const auto last = point(*samples.runs.rbegin());
  const auto before = point(*std::next(
      samples.runs.rbegin(), samples.names.size() == 1 ? 1 : std::ssize(samples.runs) / 2));
  const double doubled = (last.second - before.second) / (last.first - before.first) * last.first;
  return doubled > 0 ? std::clamp((std::log(kDearestCheck) - last.second) / doubled, 0.0, 1.0) : 1;
}

void try_beyond(CostSamples& samples, const StudyPlan& plan, const Batch<CostSample>& batch,
                const detail::Stopwatch& deadline) {
  std::vector<Sizes> known;
  std::map<Sizes, mpq_class> totals;
  std::uint64_t count = 0;
  for (const auto& [size, runs] : samples.runs) {
    totals[known.emplace_back(*size.natural())] = Measure().of(runs[0].ledger);
    count = std::max(count, runs[0].ledger.total());
  }
  // Otherwise the second size is the one right after the first, which has the other parity.
  const bool tame =
      !samples.varies({}) && detail::formula_of(totals, plan.names, Terms::polynomial, false);
  while (samples.beyond.size() < kSizesBeyond && count <= kCheapCount) {
    const double share = tame ? 1 : samples.beyond.empty() ? cheap_share(samples) : 0;
    Sizes next;
    for (std::size_t k = 0; k < plan.names.size(); ++k)
      next.push_back(value_after(known, k, share));
    const Size size(known.emplace_back(next));
    if (!size.natural() || samples.runs.contains(size) || deadline.seconds_left() <= 0) return;
    try {
      batch({{size, plan.seed_of(size, 0)}}, deadline.seconds_left(),
            [&](CostSample sample) { samples.beyond[size] = std::move(sample); });
    } catch (const std::exception&) {  // the algorithm need not take a size that was not asked for
    }
    if (!samples.beyond.contains(size)) return;
    count = samples.beyond[size].ledger.total();
  }
}

}  // namespace

mpq_class CostSample::of(const Measure& measure) const {
  return measure.is_error() ? mpq_class(notes.at("error")) : measure.of(ledger);
}

bool same_ledger(const Ledger& a, const Ledger& b) {
  const Counts first = a.by_kind(), second = b.by_kind();
  return a == b && first.flops() == second.flops() &&
         first[Kind::nonscalar] == second[Kind::nonscalar];
}

CostSample sample_cost(const OnMachine& algorithm, const MachineOptions& options,
                       const std::optional<ProofOptions>& budget) {
  CostSample sample;
  const auto run = [&](Machine& machine) {
    if (budget && options.inputs) detail::MachineAccess::set_inputs(machine, *options.inputs);
    algorithm(machine);
    sample = {machine.options().seed,
              {},
              machine.notes(),
              machine.evidence(),
              detail::MachineAccess::draws(machine)};
  };
  if (budget) {
    ProofOptions proof = *budget;
    proof.seed = options.inputs ? options.inputs->seed : options.seed;
    proof.lines = options.lines;
    proof.strict = options.strict;
    Ledger ledger =
        prove_run([&](Machine& machine, long) { return run(machine), std::vector<Leaf>(); }, proof)
            .ledger;
    sample.ledger = std::move(ledger);
    return sample;
  }
  const auto machine = Machine::idle(options);
  const Ledger charged =
      measure([&] { detail::MachineAccess::run(*machine, [&] { run(*machine); }); });
  sample.ledger = machine->with_work_of_others(charged);
  return sample;
}

bool CostSamples::varies(const Measure& measure) const {
  return any_run(*this, [&](const CostSample& run, const CostSample& first) {
    return run.of(measure) != first.of(measure);
  });
}

bool CostSamples::is_fixed(const Size& size) const {
  const auto survey = surveys.find(size);
  if (survey == surveys.end() || !survey->second[0].is_fixed) return false;
  return std::all_of(runs.at(size).begin(), runs.at(size).end(), [&](const CostSample& run) {
    return same_ledger(run.ledger, survey->second[0].run.ledger);
  });
}

std::size_t CostSamples::repeats() const {
  const auto compares = [](const CostSample& run, const CostSample& /*first*/) {
    return run.ledger.by_kind()[Kind::compare] > 0;
  };
  return any_run(*this, compares) ? kRepeatsIfComparing : kRepeats;
}

Formula CostSamples::formula(const Measure& measure, std::size_t runs_of_size, bool advise) const {
  std::map<Sizes, mpq_class> counts;
  for (const auto& [size, mine] : runs) {
    const mpq_class count = measure.of(mine[0].ledger);
    for (const CostSample& run : mine) {
      if (measure.of(run.ledger) != count)
        return {{}, {}, {}, "the count depends on the data at " + to_string(size)};
    }
    if (!size.natural()) return {{}, {}, {}, "one needs sizes that are whole numbers"};
    if (mine.size() >= runs_of_size) counts[*size.natural()] = count;
  }
  return detail::formula_of(counts, names, Terms::all, advise);
}

void CostSamples::take(StudyPlan plan, const Batch<CostSample>& batch,
                       const Batch<Survey>& surveying, bool check_beyond) {
  detail::tidy(plan);
  names = plan.names;
  samples = plan.samples;
  interrupted = true;
  const detail::Stopwatch deadline(plan.max_seconds);
  const auto fill = [&](auto wanted) { return detail::fill(runs, plan, batch, deadline, wanted); };
  const auto each = [&](std::size_t count) { return fill([=](const Size&) { return count; }); };
  const auto is_cheap = [&](const Size& size) {
    return !is_fixed(size) && runs[size][0].ledger.total() <= kCheapRun;
  };
  const auto has_formula = [&] {
    const std::vector<Measure> measures = usual_measures(runs.rbegin()->second[0].ledger);
    return std::any_of(measures.begin(), measures.end(), [&](const Measure& measure) {
      return formula(measure, 1, false).text.has_value();
    });
  };
  const auto is_open = [&](const Size& size) { return !is_fixed(size); };

  if (!each(samples.value_or(bits ? kSamplesOfMean : kRepeats))) return;
  if (!detail::fill(surveys, plan, surveying, deadline, [](const Size&) { return 1; })) return;
  const bool fits = !bits && has_formula();
  if (fits && !each(repeats())) return;
  if (!samples && !bits) {
    const auto cheap =
        static_cast<std::size_t>(std::count_if(plan.sizes.begin(), plan.sizes.end(), is_cheap));
    const auto of_open = [&](const Size& size) {
      return kSamplesOfMean + (is_cheap(size) ? kCheapRuns / cheap : 0);
    };
    if (std::any_of(plan.sizes.begin(), plan.sizes.end(), is_open) && !fill(of_open)) return;
  } else if (!bits && *samples >= kFewestRuns &&
             !fill([&](const Size& size) { return is_cheap(size) ? kSamplesOfMean : 0; })) {
    return;
  }
  if (check_beyond && fits) try_beyond(*this, plan, batch, deadline);
  interrupted = false;
}

}  // namespace bss
