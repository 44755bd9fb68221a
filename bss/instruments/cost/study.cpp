#include "bss/instruments/cost/study.hpp"

namespace bss {
namespace {

void need_meaning(const Measure& measure, const CostSamples& samples) {
  if (measure.is_error() && samples.bits) {
    if (measure.phase) throw std::invalid_argument("phase: an error is that of a whole run");
    return;
  }
  measure.of({});
  std::set<std::string> phases;
  bool has_input = samples.runs.empty();
  for (const auto& entry : samples.runs) {
    for (const CostSample& run : entry.second) {
      has_input = has_input || run.evidence.inputs > 0;
      if (!measure.phase) continue;
      for (const Ledger::Row& row : run.ledger.rows()) phases.insert(row.phase.name());
    }
  }
  if (measure.weights.contains("nonscalar") && !has_input) {
    throw std::invalid_argument(
        "nonscalar: every number was a constant, so no product is nonscalar. Load the input with "
        "machine.real");
  }
  if (!measure.phase || phases.contains(*measure.phase)) return;
  std::string known;
  for (const std::string& phase : phases) known += (known.empty() ? "" : ", ") + phase;
  throw std::invalid_argument("phase: no run had '" + *measure.phase + "'. There are: " + known);
}

}  // namespace

CostStudy::CostStudy(std::shared_ptr<const CostSamples> samples, Measure measure)
    : measure(std::move(measure)), samples_(std::move(samples)) {
  need_meaning(this->measure, *samples_);
  varies = this->measure.is_error() || samples_->varies(this->measure);
  const std::size_t wanted =
      samples_->samples.value_or(varies ? CostSamples::kSamplesOfMean : CostSamples::kRepeats);
  const bool always_equal = is_always_equal();
  Ledger calling;
  for (const auto& [size, runs] : samples_->runs) {
    for (const CostSample& run : runs) {
      if (run.ledger.by_kind().oracle_calls() > 0) calling.add(run.ledger);
    }
    std::vector<double> values;
    values.reserve(runs.size());
    for (const CostSample& run : runs)
      values.push_back(detail::nearest_double(run.of(this->measure)));
    if (varies && !this->measure.is_error() && detail::has_heavy_tail(values))
      heavy_tails.push_back(size);
    const bool many_equal = runs.size() >= CostSamples::kRunsToHold &&
                            std::equal(values.begin() + 1, values.end(), values.begin());
    values.resize(std::min(values.size(), wanted));
    detail::Mean sum;
    for (const double x : values) sum.add(0, x);
    mean[size] = sum.mean();
    ci95[size] = sum.variance() > 0 ? sum.student_interval(0.05) : std::nullopt;
    if (!ci95[size] && (always_equal || many_equal || samples_->is_fixed(size)))
      ci95[size] = {values[0], values[0]};
    counts[size] = std::move(values);
  }
  find_order();
  if (this->measure.is_error()) return;
  oracles = calling.oracle_names();
  find_formula();
}

bool CostStudy::is_always_equal() const {
  std::size_t repeats = 0;
  for (const auto& entry : samples_->runs) repeats += entry.second.size() - 1;
  constexpr std::size_t kMany = 75;  // four sizes, with the runs that a formula needs
  return !varies && repeats >= kMany;
}

CostStudy CostStudy::of(Measure other) const {
  if (!other.phase) other.phase = measure.phase;
  return CostStudy(samples_, std::move(other));
}

CostStudy CostStudy::in_phase(const std::string& phase) const {
  Measure other = measure;
  other.phase = phase;
  return of(std::move(other));
}

void CostStudy::find_formula() {
  const std::size_t repeats = samples_->repeats();
  Formula found = samples_->formula(measure, repeats, true);
  const auto has_few = [&](const auto& entry) { return entry.second.size() < repeats; };
  if (!found && !samples_->interrupted &&
      std::any_of(samples_->runs.begin(), samples_->runs.end(), has_few)) {
    const Formula of_few = samples_->formula(measure, 1, true);
    found.note =
        of_few ? "one fits, but each size needs " + std::to_string(repeats) + " samples to check it"
               : of_few.note;
  }
  if (found && !samples_->beyond.empty()) {
    std::map<Sizes, mpq_class> all;
    std::string larger;
    for (const auto& [size, runs] : samples_->runs)
      all[*size.natural()] = measure.of(runs[0].ledger);
    for (const auto& [size, run] : samples_->beyond) {
      all[*size.natural()] = measure.of(run.ledger);
      larger += (larger.empty() ? "" : " and ") + to_string(size);
    }
    const Formula wider = detail::formula_of(all, samples_->names, Terms::all, false);
    found = wider.text == found.text
                ? wider
                : Formula{{}, {}, {}, "one fits these sizes, but fails a check at " + larger};
  }
  formula = found.text;
  checked_at = found.checked_at;
  fitted_at = found.fitted_at;
  note = found.note;
  if (found)
    note += ". Each size asked for had " + std::to_string(repeats) + " samples or more, all equal";
}

void CostStudy::find_order() {
  std::vector<std::pair<Size, double>> rows;
  for (const auto& [size, value] : mean) {
    if (value > 0 && *std::min_element(size.parts.begin(), size.parts.end()) > 0)
      rows.emplace_back(size, value);
  }
  const std::vector<std::string>& names = samples_->names;
  if (rows.empty()) return;
  if (rows.front().second > rows.back().second) std::reverse(rows.begin(), rows.end());
  // Lower terms bend the slope away from its limit, and most where the count is small.
  const std::size_t kept =
      names.size() == 1 ? std::max<std::size_t>(4, (rows.size() + 1) / 2) : rows.size();
  rows.erase(rows.begin(), rows.end() - static_cast<long>(std::min(kept, rows.size())));
  std::vector<std::string> moving;
  std::vector<std::vector<double>> logs;
  for (std::size_t k = 0; k < names.size(); ++k) {
    std::vector<double> x;
    x.reserve(rows.size());
    for (const auto& row : rows) x.push_back(std::log(row.first.parts[k].get_d()));
    if (std::equal(x.begin() + 1, x.end(), x.begin())) continue;
    moving.push_back(names[k]);
    logs.push_back(std::move(x));
  }
  std::vector<double> y;
  y.reserve(rows.size());
  for (const auto& row : rows) y.push_back(std::log(row.second));
  const std::vector<detail::Fit> fits = detail::fit_slopes(logs, y);
  for (std::size_t k = 0; k < fits.size(); ++k) {
    order[moving[k]] = {fits[k].slope, fits[k].interval->low, fits[k].interval->high};
  }
}

}  // namespace bss
