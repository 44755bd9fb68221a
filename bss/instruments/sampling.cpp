#include "bss/instruments/sampling.hpp"

#include <sstream>

#include "bss/arithmetic/exact/prover.hpp"
#include "bss/instruments/statistics.hpp"

namespace bss {

Size::Size(const Sizes& sizes) {
  for (const std::size_t n : sizes) parts.emplace_back(static_cast<unsigned long>(n));
}

std::optional<Sizes> Size::natural() const {
  Sizes sizes;
  for (const mpq_class& x : parts) {
    if (x < 0 || x.get_den() != 1 || !x.get_num().fits_slong_p()) return std::nullopt;
    sizes.push_back(x.get_num().get_ui());
  }
  return sizes;
}

bool operator<(const Size& a, const Size& b) {
  if (a.parts.size() != b.parts.size() || a.parts.empty()) return a.parts.size() < b.parts.size();
  const int order = cmp(*std::max_element(a.parts.begin(), a.parts.end()),
                        *std::max_element(b.parts.begin(), b.parts.end()));
  return order != 0 ? order < 0
                    : std::lexicographical_compare(a.parts.begin(), a.parts.end(), b.parts.begin(),
                                                   b.parts.end());
}

std::string to_string(const Size& size) {
  std::ostringstream text;
  text.precision(15);
  for (const mpq_class& x : size.parts) {
    if (&x != size.parts.data()) text << ", ";
    if (x.get_den() == 1) {
      text << x.get_str();
    } else {
      text << detail::nearest_double(x);
    }
  }
  return size.parts.size() == 1 ? text.str() : '(' + text.str() + ')';
}

namespace detail {

void tidy(StudyPlan& plan) {
  std::vector<Size>& sizes = plan.sizes;
  std::sort(sizes.begin(), sizes.end());
  sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
  if (sizes.empty() || sizes[0].parts.empty())
    throw std::invalid_argument("sizes: give one or more");
  if (sizes[0].parts.size() != sizes.back().parts.size()) {
    throw std::invalid_argument("sizes: the tuples differ in length");
  }
  if (plan.names.size() != sizes[0].parts.size()) {
    throw std::invalid_argument("sizes: each needs a name");
  }
  if (plan.samples == 0U) throw std::invalid_argument("samples: give one or more");
  if (!(plan.max_seconds > 0)) throw std::invalid_argument("max_seconds must be positive");
}

StudyPlan plan_of(std::vector<Size> sizes, std::vector<std::string> names,
                  std::optional<std::size_t> samples, std::uint64_t seed, double max_seconds) {
  const auto seed_of = [seed](const Size& size, std::size_t sample) {
    std::uint64_t hash = mix(mix(0, seed), sample);
    for (const mpq_class& x : size.parts) {
      for (const char c : x.get_str() + ',') hash = mix(hash, static_cast<unsigned char>(c));
    }
    return hash;
  };
  return {std::move(sizes), std::move(names), samples, seed_of, max_seconds};
}

LineFit fitted_line(const std::vector<double>& x, const std::vector<double>& y, double floor) {
  const auto fit = fit_line(x, y, false, floor);
  if (!fit || !fit->interval) {
    throw std::invalid_argument(
        "a fit needs three points or more, at which its expression differs");
  }
  return {fit->slope, fit->interval->low, fit->interval->high, fit->intercept};
}

}  // namespace detail
}  // namespace bss
