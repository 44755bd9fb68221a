#include "bss/instruments/law.hpp"

#include <climits>

#include "bss/instruments/bound.hpp"

namespace bss {

BitsOfInput bits_of_input(const Run& run, long digits, PrecisionOptions options) {
  options.confirmation = Confirmation::quick;
  BitsOfInput input{options.seed};
  try {
    const PrecisionStudy study = detail::searched(run, digits, options);
    input.bits = study.bits;
    input.precisions = study.tried.size();
    if (!study.bits)
      input.failure = "no precision up to " + std::to_string(study.checked_to) + " bits";
  } catch (const NotRepeatable&) {
    throw;
  } catch (const NotProved& error) {
    input.failure = "not proved: " + error.reason;
  }
  return input;
}

void BitsLaw::sample(StudyPlan plan, const Batch<BitsOfInput>& batch) {
  detail::tidy(plan);
  names = plan.names;
  interrupted = true;
  interrupted = !detail::fill(inputs, plan, batch, detail::Stopwatch(plan.max_seconds),
                              [&](const Size&) { return plan.samples.value_or(kSamples); });
}

std::map<Size, Quantile> BitsLaw::quantile(double level) const {
  if (!(level > 0 && level <= 1))
    throw std::invalid_argument("a quantile's level is above 0 and at most 1");
  std::map<Size, Quantile> found;
  for (const auto& [size, samples] : inputs) {
    detail::Histogram histogram;
    for (const BitsOfInput& input : samples) {
      if (input.bits) ++histogram[*input.bits];
    }
    found[size] = detail::sample_quantile(histogram, samples.size(), level);
  }
  return found;
}

LineFit BitsLaw::fit(const std::string& expression, double level) const {
  const detail::Bound term(expression, names, "the expression");
  std::vector<double> x, y;
  for (const auto& [size, needed] : quantile(level)) {
    if (!needed.value) {
      throw std::invalid_argument(
          "no fit: at " + to_string(size) +
          " that quantile is among the inputs for which no precision was found");
    }
    x.push_back(term.at(size.parts).near);
    y.push_back(static_cast<double>(*needed.value));
  }
  LineFit line = detail::fitted_line(x, y, 1.0 / 12);  // the variance of rounding to whole bits
  // An error often has a factor such as n beside its cⁿ. That adds log₂ n bits, and tilts the line.
  if (expression.find("log") == std::string::npos && *std::min_element(x.begin(), x.end()) > 0) {
    std::transform(x.begin(), x.end(), y.begin(), [](double n) { return std::log2(n); });
    const double tilt = detail::fitted_line(x, y).slope;
    line.low -= tilt;
    line.high += tilt;
  }
  return line;
}

const BitsOfInput& BitsLaw::worst(const Size& size) const {
  const std::vector<BitsOfInput>& samples = inputs.at(size);
  return *std::max_element(samples.begin(), samples.end(), [](const auto& a, const auto& b) {
    return a.bits.value_or(LONG_MAX) < b.bits.value_or(LONG_MAX);
  });
}

}  // namespace bss
