#include "solver/run/schedule.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include "solver/algebra/error.hpp"

namespace smale17 {
namespace {

constexpr long kMostQBits = 4096;

}  // namespace

std::string name(const Schedule& schedule) {
  if (schedule.kind == Schedule::Kind::listed) {
    return fmt::format("{}", fmt::join(schedule.log2_Q, ","));
  }
  return schedule.kind == Schedule::Kind::paper ? "paper" : "widest";
}

Schedule parse_schedule(std::string_view text) {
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

long detail::least_noise_bits(const Shape& shape) {
  // Equal noise values give Sibuya's point a zero coordinate, and too many zeros among the n(n+1)
  // that make the start pair's matrix take its rank. This fits docs/findings/precision.md.
  const auto n = static_cast<double>(shape.n());
  return std::lround(std::log2(static_cast<double>(shape.N()) / std::pow(n, 1.5))) + 2;
}

long detail::noise_bits(const Shape& shape, long bits) {
  // A round fails for want of Q, or of noise. A bit for either about halves that risk, so the two
  // share the bits past those that an unlucky path needs, one with M² = 32 n N.
  constexpr long kMostSpare = 12;
  const auto N = static_cast<double>(shape.N());
  const double Q = 453 * std::pow(shape.D() * N, 1.5) * 32 * static_cast<double>(shape.n());
  const long least = least_noise_bits(shape);
  return least + std::clamp((bits - least - std::lround(std::log2(Q))) / 2, 0L, kMostSpare);
}

std::optional<long> detail::log2_Q(const Schedule& schedule, std::size_t number, const Shape& shape,
                                   long bits) {
  if (schedule.kind == Schedule::Kind::widest) {
    if (number > 1) return std::nullopt;
    return std::max(bits - noise_bits(shape, bits), 1L);
  }
  if (number > schedule.log2_Q.size()) return std::nullopt;
  return schedule.log2_Q[number - 1];
}

}  // namespace smale17
