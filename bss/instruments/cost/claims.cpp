// A study against an expression in its sizes and notes: verdicts, and fitted lines.
#include <numeric>

#include "bss/instruments/bound.hpp"
#include "bss/instruments/cost/study.hpp"
#include "bss/instruments/worst.hpp"

namespace bss {
namespace {

/// A mean is below a bound by an interval at the first level. The second is about how often a true
/// claim is called violated, at all sizes together.
constexpr double kHoldsLevel = 1e-3, kViolatedLevel = 1e-4;
/// Equal samples have no spread to allow for chance. They miss a run that they should have met so
/// many times with a probability of 10⁻⁴.
constexpr double kMostMissed = 9.2;

/// An expression in the sizes and the notes. In a study of errors u follows the sizes.
class OfRuns {
 public:
  OfRuns(const std::string& text, const CostSamples& samples, const char* role)
      : names_(names_in(samples)),
        bits_(samples.bits),
        sizes_(samples.names.size() + (bits_ ? 1 : 0)),
        bound_(text, names_, role) {}

  const std::string& text() const { return bound_.text(); }
  bool follows_notes() const {
    for (std::size_t k = sizes_; k < names_.size(); ++k) {
      if (bound_.uses(k)) return true;
    }
    return false;
  }

  detail::Bound::Value at(const Size& size, const CostSample& run) const {
    std::vector<mpq_class> values = size.parts;
    if (bits_) values.emplace_back(mpq_class(1) >> *bits_);
    for (std::size_t k = sizes_; k < names_.size(); ++k) {
      const auto note = run.notes.find(names_[k]);
      if (note == run.notes.end() && bound_.uses(k)) {
        throw std::invalid_argument("the run with seed " + std::to_string(run.seed) + " at " +
                                    to_string(size) + " has no note " + names_[k]);
      }
      values.push_back(note != run.notes.end() ? detail::decimal_of(note->second) : 0);
    }
    return bound_.at(values);
  }

 private:
  static std::vector<std::string> names_in(const CostSamples& samples) {
    std::set<std::string> notes;
    for (const auto& entry : samples.runs) {
      for (const CostSample& run : entry.second) {
        for (const auto& note : run.notes) notes.insert(note.first);
      }
    }
    std::vector<std::string> names = samples.names;
    if (samples.bits) names.emplace_back("u");
    names.insert(names.end(), notes.begin(), notes.end());
    return names;
  }

  std::vector<std::string> names_;
  std::optional<long> bits_;
  std::size_t sizes_;
  detail::Bound bound_;
};

/// The runs of one size beside the bound.
struct Excesses {
  Excesses(const OfRuns& bound, const Measure& measure, const Size& size,
           const std::vector<CostSample>& runs) {
    detail::Bound::Value value;
    std::map<mpq_class, std::optional<int>> known;
    for (const CostSample& run : runs) {
      if (counts.empty() || bound.follows_notes()) {
        value = bound.at(size, run);
        known.clear();
      }
      const mpq_class count = run.of(measure);
      if (!known.contains(count)) known[count] = value.side_of(count);
      sides.push_back(known[count]);
      counts.push_back(detail::nearest_double(count));
      bounds.push_back(value.near);
      gaps.push_back(counts.back() - value.near);
      largest_ratio = std::fmax(largest_ratio, counts.back() / value.near);
    }
  }
  bool all_are(int side) const {
    return std::count(sides.begin(), sides.end(), side) == std::ssize(sides);
  }
  bool are_equal() const { return std::equal(gaps.begin() + 1, gaps.end(), gaps.begin()); }

  std::vector<double> counts, bounds, gaps;
  double largest_ratio = NAN;
  std::vector<std::optional<int>> sides;
};

double average(const std::vector<double>& values) {
  const double first = values[0];  // so that equal values give it exactly
  return first + std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(),
                                       [=](double x) { return x - first; }) /
                     static_cast<double>(values.size());
}

using Judged = std::pair<Verdict, std::string>;

Judged unless_sampled(std::size_t runs) {
  return {Verdict::consistent,
          "all " + std::to_string(runs) + " runs agree with it, but samples cannot establish it"};
}

Judged in_doubt_of_rare_run() {
  return {Verdict::inconclusive,
          "a search found a run so dear that it would matter even if the samples just missed it"};
}

/// Of a size whose runs are all equally far from the bound. A missed run may add `rise` to the
/// mean.
Judged judge_equal_runs(const Excesses& runs, Claimed claimed, const SizeFinding& finding,
                        bool many, double rise) {
  const int side = runs.sides[0].value_or(0);
  if (rise > 0 && side <= 0 && runs.gaps[0] + rise * kMostMissed > 0) return in_doubt_of_rare_run();
  if (claimed == Claimed::equal && side == 0 && finding.runs >= CostSamples::kRepeats) {
    return unless_sampled(finding.runs);
  }
  if (!finding.fixed && !many) {
    return {Verdict::inconclusive,
            "a few equal samples do not show that the count is fixed. A mean needs " +
                std::to_string(CostSamples::kRunsToHold) + " samples"};
  }
  if (side > 0 || (side < 0 && claimed == Claimed::equal)) return {Verdict::violated, ""};
  if (claimed == Claimed::equal) return unless_sampled(finding.runs);
  if (finding.fixed) return {Verdict::holds, ""};
  return {Verdict::consistent,
          "all " + std::to_string(finding.runs) +
              " runs have one count, but a branch that none took may cost more"};
}

// Rare, dear runs are what samples miss. So the upper end of an interval needs many, and a light
// tail.
Judged judge_varying(const Excesses& runs, Claimed claimed, const SizeFinding& finding,
                     std::size_t sizes, double rise) {
  const std::string needs = "a mean needs " + std::to_string(CostSamples::kRunsToHold) + " samples";
  if (finding.runs < CostSamples::kFewestRuns) return {Verdict::inconclusive, needs};
  const Interval wide =
      detail::skewed_interval(runs.gaps, kViolatedLevel / static_cast<double>(sizes));
  if (wide.low > 0 || runs.all_are(1)) return {Verdict::violated, ""};
  if (finding.heavy_tail)
    return {Verdict::inconclusive, "the counts have a heavy tail, so their mean may be far higher"};
  if (finding.runs < CostSamples::kRunsToHold) return {Verdict::inconclusive, needs};
  const Interval interval = detail::skewed_interval(runs.gaps, kHoldsLevel);
  if (claimed == Claimed::mean) {
    if (interval.high > 0) return {Verdict::inconclusive, "its interval holds the bound"};
    return interval.high + rise > 0 ? in_doubt_of_rare_run() : Judged{Verdict::holds, ""};
  }
  if (wide.high < 0) {
    return wide.high + rise >= 0 ? in_doubt_of_rare_run() : Judged{Verdict::violated, ""};
  }
  if (interval.low > 0 || interval.high < 0)
    return {Verdict::inconclusive, "its interval misses the claim, but narrowly"};
  if (std::min(-interval.low, interval.high) > detail::kCoarsestError * finding.bound) {
    return {Verdict::inconclusive, "its interval allows an error of 20%"};
  }
  return {Verdict::consistent,
          "its interval holds the claim, but samples cannot establish an equality"};
}

/// What the dearest run of the survey would add to the mean, as one more sample.
double rise_by_missed_run(const CostSamples& samples, const OfRuns& bound, const Measure& measure,
                          const Size& size, const Excesses& runs) try {
  const Excesses dearest(bound, measure, size, {samples.surveys.at(size)[0].run});
  if (dearest.gaps[0] <= *std::max_element(runs.gaps.begin(), runs.gaps.end())) return 0;
  return (dearest.gaps[0] - average(runs.gaps)) / static_cast<double>(runs.gaps.size() + 1);
} catch (const std::logic_error&) {  // there is no survey, or the bound has no value on its run
  return 0;
}

/// Unless a sample is above the bound, it searches for a run that is, and for a proof that none is.
void judge_worst(const CostSamples& samples, const OfRuns& bound, const Measure& measure,
                 WorstOptions options, SizeFinding& finding) {
  const Size& size = finding.size;
  std::tie(finding.verdict, finding.doubt) = unless_sampled(finding.runs);
  if (!samples.algorithm) return;
  options.of = measure;
  options.machine = samples.machine;
  Goal goal = goal_of(measure);
  goal.enough = finding.bound;
  if (bound.follows_notes()) {
    // Errors differ by orders of magnitude, so their ratio leads a search better.
    const auto score = [&](const CostSample& run) {
      const Excesses one(bound, measure, size, {run});
      return measure.is_error() ? std::fmax(one.largest_ratio, 0) - 1 : one.gaps[0];
    };
    goal = {score, 0, true};
  }
  WorstCase worst;
  try {
    worst = worst_of([&](Machine& machine) { samples.algorithm(machine, size); }, options, goal);
  } catch (const NotProved& error) {
    finding.doubt += std::string(". With infinite precision, ") + error.what();
    return;
  }
  const Excesses dearest(bound, measure, size, {worst.run});
  finding.largest = std::max(finding.largest, dearest.counts[0]);
  finding.ratio = std::fmax(finding.ratio, dearest.largest_ratio);
  if (dearest.all_are(1)) {
    finding.verdict = Verdict::violated;
    finding.inputs = worst.inputs;
    finding.bound = dearest.bounds[0];
  } else if (worst.bound && bound.at(size, worst.run)
                                    .side_of(measure.is_error() ? mpq_class(*worst.bound)
                                                                : detail::decimal_of(*worst.bound))
                                    .value_or(1) <= 0) {
    finding.verdict = Verdict::holds;
  } else {
    std::ostringstream text;
    text << "no run of a search passed it, but ";
    worst.bound ? text << "only " << *worst.bound << " is proved" : text << worst.note;
    finding.doubt = text.str();
    return;
  }
  finding.doubt.clear();
  finding.is_proved = true;
}

int rank(Verdict verdict) {
  return verdict == Verdict::consistent ? 3 : 2 * static_cast<int>(verdict);
}

}  // namespace

Claim CostStudy::against(const std::string& text, Claimed claimed,
                         const WorstOptions& options) const {
  const OfRuns bound(text, *samples_, "the bound");
  const bool complete = !samples_->interrupted && !samples_->runs.empty();
  Claim claim{
      bound.text(), claimed, complete ? Verdict::holds : Verdict::inconclusive, {}, oracles};
  claim.names = samples_->names;
  claim.measure = measure.name();
  for (const auto& [size, runs] : samples_->runs) {
    const Excesses excess(bound, measure, size, runs);
    SizeFinding finding{size, mean.at(size),
                        *std::max_element(excess.counts.begin(), excess.counts.end()),
                        average(excess.bounds)};
    finding.runs = runs.size();
    finding.fixed = excess.are_equal() && samples_->is_fixed(size);
    finding.heavy_tail = varies && !excess.are_equal() &&
                         !(measure.is_error() && claimed == Claimed::worst) &&
                         detail::has_heavy_tail(excess.counts);
    finding.ratio = claimed == Claimed::worst ? excess.largest_ratio : finding.mean / finding.bound;
    const auto above = std::find(excess.sides.begin(), excess.sides.end(), 1);
    if (claimed == Claimed::worst && above != excess.sides.end()) {
      finding.verdict = Verdict::violated;
      finding.is_proved = true;
    } else if (std::count(excess.sides.begin(), excess.sides.end(), std::nullopt) > 0) {
      finding.doubt = "the bound could not be told from a count";
    } else if (claimed == Claimed::worst) {
      judge_worst(*samples_, bound, measure, options, finding);
    } else {
      const bool many = is_always_equal() || runs.size() >= CostSamples::kRunsToHold;
      const double rise = rise_by_missed_run(*samples_, bound, measure, size, excess);
      std::tie(finding.verdict, finding.doubt) =
          excess.are_equal() || excess.all_are(0)
              ? judge_equal_runs(excess, claimed, finding, many, rise)
              : judge_varying(excess, claimed, finding, samples_->runs.size(), rise);
      finding.is_proved = finding.fixed && finding.verdict != Verdict::consistent;
    }
    if (finding.verdict == Verdict::violated && !finding.inputs) {
      const bool too_high = claimed != Claimed::equal || average(excess.gaps) > 0;
      const auto ends = std::minmax_element(excess.gaps.begin(), excess.gaps.end());
      auto shown = (too_high ? ends.second : ends.first) - excess.gaps.begin();
      if (claimed == Claimed::worst && excess.sides[shown] != 1)
        shown = above - excess.sides.begin();
      finding.inputs = {*(finding.seed = runs[shown].seed)};
      if (Climb climb; claimed == Claimed::worst && samples_->algorithm && !claim.inputs) {
        const auto run = [&](Machine& machine) { samples_->algorithm(machine, finding.size); };
        const Ledger& ledger = runs[shown].ledger;  // A sample keeps no draws, so it is run again.
        const auto again = detail::tried(run, samples_->machine, *finding.inputs, ledger, climb);
        if (again && same_ledger(again->ledger, ledger)) finding.inputs->draws = again->draws;
      }
    }
    if (!claim.inputs) claim.inputs = finding.inputs;
    claim.ratio = std::fmax(claim.ratio, finding.ratio);
    if (rank(finding.verdict) > rank(claim.verdict)) claim.verdict = finding.verdict;
    claim.findings.push_back(std::move(finding));
  }
  const auto proved = std::count_if(claim.findings.begin(), claim.findings.end(), [&](auto& x) {
    return x.is_proved && x.verdict == claim.verdict;
  });
  if (claim.verdict == Verdict::violated ? proved > 0
                                         : claim && proved == std::ssize(claim.findings)) {
    claim.basis = "proof";
  }
  return claim;
}

LineFit CostStudy::fit(const std::string& expression) const {
  const OfRuns term(expression, *samples_, "the expression");
  std::vector<double> x, y;
  for (const auto& [size, values] : counts) {
    for (std::size_t k = 0; k < (term.follows_notes() ? values.size() : 1); ++k) {
      x.push_back(term.at(size, samples_->runs.at(size)[k]).near);
      y.push_back(term.follows_notes() ? values[k] : mean.at(size));
    }
  }
  return detail::fitted_line(x, y);
}

}  // namespace bss
