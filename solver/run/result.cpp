// The words for a request and a result, and the sums over a result.
#include "solver/run/result.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

namespace smale17 {

std::string_view name(Algorithm algorithm) {
  return algorithm == Algorithm::automatic ? "auto" : detail::traits_of(algorithm).name;
}
std::string_view name(Tracker tracker) { return detail::traits_of(tracker).name; }

std::string name(const Schedule& schedule) {
  if (schedule.kind == Schedule::Kind::listed) {
    return fmt::format("{}", fmt::join(schedule.log2_Q, ","));
  }
  return schedule.kind == Schedule::Kind::paper ? "paper" : "widest";
}

Schedule parse_schedule(std::string_view text) {
  constexpr long kMostQBits = 4096;
  if (text == "paper") return {};
  if (text == "widest") return {Schedule::Kind::widest, {}};
  Schedule schedule{Schedule::Kind::listed, {}};
  std::istringstream fields(std::string(text) + ",");
  for (std::string field; std::getline(fields, field, ',');) {
    field.erase(0, field.find_first_not_of(' '));
    long bits = 0;
    const char* end = field.data() + field.size();
    const auto parsed = std::from_chars(field.data(), end, bits);
    if (parsed.ec != std::errc() || parsed.ptr != end || bits < 1 || bits > kMostQBits) {
      throw InputError(fmt::format(
          "a schedule is paper, widest, or a list of log2 Q from 1 to {}, such as 24,32",
          kMostQBits));
    }
    schedule.log2_Q.push_back(bits);
  }
  return schedule;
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

std::uint64_t steps_of(std::span<const Round> rounds) {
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
