#include "solver/run/schedule.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <sstream>

#include "solver/algebra/error.hpp"

namespace smale17 {
namespace {

constexpr long kMostQBits = 4096;

/// The bits that `widest` leaves to the noise.
long noise_bits(const Shape& /*shape*/) { return 6; }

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

std::optional<long> detail::log2_Q(const Schedule& schedule, std::size_t number, const Shape& shape,
                                   long bits) {
  if (schedule.kind == Schedule::Kind::widest) {
    if (number > 1) return std::nullopt;
    return std::max(bits - noise_bits(shape), 1L);
  }
  if (number > schedule.log2_Q.size()) return std::nullopt;
  return schedule.log2_Q[number - 1];
}

}  // namespace smale17
