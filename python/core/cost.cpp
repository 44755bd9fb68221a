#include "python/core/cost.hpp"

#include <pybind11/stl.h>

#include <algorithm>
#include <tuple>

#include "bss/formula.hpp"
#include "bss/verdict.hpp"

namespace smale17::python {
namespace {

bss::detail::Mean mean_of(const std::vector<double>& counts) {
  bss::detail::Mean mean;
  for (std::size_t k = 0; k < counts.size(); ++k) mean.add(k, counts[k]);
  return mean;
}

/// As the audit judges a mean. Where that has too few samples, they must all lie on one side of the
/// bound, as the audit's groups must, and Student's interval too.
bss::detail::Finding judge_counts(const std::vector<double>& counts, double bound) {
  const bss::detail::Mean mean = mean_of(counts);
  auto finding = judge_mean(mean, bss::detail::MeanClaim::below, bound);
  constexpr std::size_t kFewest = 23;
  if (mean.interval()) return finding;
  finding.doubt = "a mean needs 23 samples on one side of the bound, or 115 samples";
  if (counts.size() < kFewest) return finding;
  const bss::Interval student = *mean.student_interval(bss::detail::kFalseAlarm);
  const auto [least, most] = std::minmax_element(counts.begin(), counts.end());
  const bss::Interval hull{std::min(*least, student.low), std::max(*most, student.high)};
  finding.verdict = bss::detail::interval_at_most(mean.mean(), hull, bound).verdict;
  return finding;
}

}  // namespace

void define_cost(pybind11::module_& module) {
  module.def("find_formula", [](const std::map<bss::Sizes, std::uint64_t>& counts,
                                const std::vector<std::string>& names) {
    const bss::Formula formula = bss::find_formula(counts, names);
    return std::tuple(formula.text, formula.note, formula.fitted_at, formula.checked_at);
  });
  module.def("interval_of_mean", [](const std::vector<double>& counts) {
    const auto interval = mean_of(counts).student_interval(0.05);
    return interval ? std::optional(std::pair(interval->low, interval->high)) : std::nullopt;
  });
  module.def("fit_slopes",
             [](const std::vector<std::vector<double>>& variables, const std::vector<double>& y) {
               std::vector<std::tuple<double, double, double>> slopes;
               for (const auto& fit : bss::detail::fit_slopes(variables, y)) {
                 slopes.emplace_back(fit.slope, fit.interval->low, fit.interval->high);
               }
               return slopes;
             });
  module.def("judge_counts", [](const std::vector<double>& counts, double bound) {
    const auto finding = judge_counts(counts, bound);
    return std::pair(std::string(name(finding.verdict)), std::string(finding.doubt));
  });
}

}  // namespace smale17::python
