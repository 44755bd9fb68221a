#include "solver/run/result.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace smale17 {
namespace {

template <class Enum>
std::string_view word(Enum value, std::initializer_list<const char*> words) {
  return words.begin()[static_cast<std::size_t>(value)];
}

}  // namespace

std::string_view name(Algorithm algorithm) {
  return algorithm == Algorithm::automatic ? "auto" : detail::traits_of(algorithm).name;
}
std::string_view name(Exactness exactness) {
  return word(exactness, {"fixed", "stable", "proved"});
}
std::string_view name(Model model) { return word(model, {"bss", "ideal", "plain"}); }
std::string_view name(Tracker tracker) { return detail::traits_of(tracker).name; }

std::string_view name(Arithmetic arithmetic) {
  return word(arithmetic, {"auto", "mpfr", "double", "ball", "double-word"});
}

std::string_view name(bss::Rounding rounding) {
  return word(rounding, {"nearest", "zero", "up", "down", "stochastic"});
}

std::string_view name(Want want) { return word(want, {"any", "real", "positive", "nonzero"}); }

std::string_view name(Scaling scaling) { return word(scaling, {"given", "unit"}); }

std::string_view name(End end) {
  return word(end, {"reached", "too_coarse", "singular", "step_budget", "stalled", "fault",
                    "undecided", "stopped", "infinity", "singular_point", "uncertified", "pole"});
}

std::string_view name(Status status) {
  return word(status, {"solved", "not_certified", "at_infinity", "no_noise", "noise_used_up",
                       "round_limit", "stalled", "singular", "fault", "no_root_found",
                       "step_budget", "time_budget", "interrupted", "not_stable", "not_proved"});
}

double detail::log2_size(const ExactComplex& c) {
  const bss::Mpfr::Precision precision(24);
  const Rational larger = std::max<Rational>(abs(c.re), abs(c.im));
  bss::Float x = bss::Mpfr::from_rational(larger.backend().data());
  mpfr_log2(x.get(), x.get(), MPFR_RNDN);
  return bss::Mpfr::to_double(x);
}

double detail::log2_extent(const Point& point, const std::vector<long>& shifts) {
  std::vector<double> logs;
  for (const ExactComplex& x : point.exact) {
    logs.push_back(log2_size(x) - (shifts.empty() ? 0 : static_cast<double>(shifts[logs.size()])));
  }
  return std::isinf(logs[0]) ? HUGE_VAL : *std::max_element(logs.begin(), logs.end()) - logs[0];
}

std::uint64_t detail::steps_of(std::span<const Round> rounds) {
  std::uint64_t sum = 0;
  for (const Round& round : rounds) sum += round.steps;
  return sum;
}

bss::Ledger Result::ledger() const {
  bss::Ledger sum;
  for (const Round& round : rounds) sum.add(round.ledger);
  return sum;
}

}  // namespace smale17
