#include "solver/algorithm/rule.hpp"

#include "solver/algorithm/starts/all.hpp"

namespace smale17 {
namespace detail {
namespace {

template <class Traits, class Enum, template <Enum> class Of>
const Traits& traits_in(Enum value) {
  const Traits* found = nullptr;
  dispatch<Enum, Of>(value, [&](auto entry) { found = &decltype(entry)::traits; });
  if (found == nullptr) throw InputError("there is no such algorithm or tracker");
  return *found;
}

/// 0, and the values after it for as long as they have an Of<value>.
template <class Enum, template <Enum> class Of>
std::vector<Enum> values_in() {
  std::vector<Enum> values{Enum()};
  for (std::size_t k = 1; k == values.size(); ++k) {
    dispatch<Enum, Of>(Enum(k), [&](auto /*entry*/) { values.push_back(Enum(k)); });
  }
  return values;
}

}  // namespace

const StartTraits& traits_of(Algorithm algorithm) {
  return traits_in<StartTraits, Algorithm, Start>(algorithm == Algorithm::automatic ? Algorithm::dbp
                                                                                    : algorithm);
}
const RuleTraits& traits_of(Tracker tracker) {
  return traits_in<RuleTraits, Tracker, StepRule>(tracker);
}

std::vector<Algorithm> listed_algorithms() { return values_in<Algorithm, Start>(); }
std::vector<Tracker> listed_trackers() { return values_in<Tracker, StepRule>(); }

}  // namespace detail

double mu_moment(const Shape& shape, double p) {
  int sign = 0;  // std::lgamma would write it to a global
  const auto log_gamma = [&sign](double x) { return lgamma_r(x, &sign); };
  const auto n = static_cast<double>(shape.n());
  const auto N = static_cast<double>(shape.N());
  double sum = 0;
  for (std::size_t term = 1; term <= shape.n(); ++term) {
    const auto k = static_cast<double>(term);
    const double log_binomial = log_gamma(n + 2) - log_gamma(k + 2) - log_gamma(n - k + 1);
    sum += std::exp(log_binomial + log_gamma(k + 1 - p / 2) - log_gamma(k) +
                    (p / 2 - k - 1) * std::log(n));
  }
  return std::exp(log_gamma(N) - log_gamma(N - p / 2)) * sum;
}

namespace phase {

const bss::Phase setup{"setup"}, floor{"floor"}, sibuya{"sibuya"}, start_pair{"start_pair"},
    path{"path"}, evaluate{"evaluate"}, newton{"newton"}, condition{"condition"};

const std::array<bss::Phase, 8> all{setup, floor,    sibuya, start_pair,
                                    path,  evaluate, newton, condition};

}  // namespace phase
}  // namespace smale17
