#include "solver/run/result.hpp"

#include <initializer_list>

namespace smale17 {
namespace {

template <class Enum>
std::string_view word(Enum value, std::initializer_list<const char*> words) {
  return words.begin()[static_cast<std::size_t>(value)];
}

}  // namespace

std::string_view name(Algorithm algorithm) {
  return word(algorithm, {"auto", "dbp", "bp", "total", "good"});
}
std::string_view name(Exactness exactness) {
  return word(exactness, {"fixed", "stable", "proved"});
}
std::string_view name(Model model) { return word(model, {"bss", "ideal"}); }
std::string_view name(Tracker tracker) { return word(tracker, {"paper", "condition", "adaptive"}); }

std::string_view name(Arithmetic arithmetic) {
  return word(arithmetic, {"auto", "mpfr", "double", "ball", "double-word"});
}

std::string_view name(bss::Rounding rounding) {
  return word(rounding, {"nearest", "zero", "up", "down", "stochastic"});
}

std::string_view name(Scaling scaling) { return word(scaling, {"given", "unit"}); }

std::string_view name(End end) {
  return word(end, {"reached", "too_coarse", "singular", "step_budget", "stalled", "fault",
                    "undecided", "stopped", "infinity", "singular_point", "uncertified"});
}

std::string_view name(Status status) {
  return word(status, {"solved", "not_certified", "at_infinity", "no_noise", "noise_used_up",
                       "round_limit", "stalled", "singular", "fault", "no_root_found",
                       "step_budget", "time_budget", "interrupted", "not_stable", "not_proved"});
}

std::uint64_t Result::steps() const {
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
