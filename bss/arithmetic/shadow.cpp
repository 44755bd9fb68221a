#include "bss/arithmetic/shadow.hpp"

#include <algorithm>

#include "bss/core/execute.hpp"

namespace bss::detail {
namespace {

/// log₂ of the least magnitude in a ball that does not hold zero.
double log2_of_least(const Enclosure& x) {
  Enclosure holder;
  mag_struct* least = arb_radref(holder.get());
  arb_get_mag_lower(least, x.get());
  return std::log2(MAG_MAN(least)) - MAG_BITS + fmpz_get_d(MAG_EXPREF(least));
}

/// Off the exact run's branches there may be no exact value, and then nothing is known of it.
template <class Formula>
Enclosure shadow_ball(Formula formula) {
  const Mpfr::Precision precision(Shadow::setting.ball_bits);
  try {
    return formula();
  } catch (const Fault&) {
  } catch (const Undecided&) {
  }
  Enclosure unknown;
  arb_indeterminate(unknown.get());
  return unknown;
}

}  // namespace

Shadow Shadow::loaded(const Given& given, const Float& value) {
  Shadow x;
  x.exact = shadow_ball([&] { return load_given<Ball>(given); });
  x.weigh(value, {});
  return x;
}

Shadow Shadow::computed(Instruction instruction, const Float& value, const Shadow& a,
                        const Shadow& b, const Shadow& c) {
  using I = Instruction;
  const I on_balls = instruction == I::sqrt ? I::sqrt_of_squares : instruction;
  Shadow x;
  x.exact = shadow_ball([&] { return execute<Ball>(on_balls, a.exact, b.exact, c.exact); });
  // A product or a quotient passes on relative errors, and the others absolute ones.
  const bool relative = instruction == I::mul || instruction == I::div || instruction == I::atan2;
  const auto weight = [&](const Shadow* y) { return relative ? y->lost : y->error; };
  const Shadow* source = weight(&a) >= weight(&b) ? &a : &b;
  if (instruction == I::max || instruction == I::min) {
    const bool ascending = arf_cmp(arb_midref(a.exact.get()), arb_midref(b.exact.get())) < 0;
    source = ascending == (instruction == I::max) ? &b : &a;
  }
  x.weigh(value, instruction == I::fma && c.error > source->error ? c : *source);
  return x;
}

// Only an error that the ball proves is counted. Where an operation wins bits back, every line's
// share shrinks alike.
void Shadow::weigh(const Float& value, const Shadow& source) {
  Enclosure gap;
  arf_set_mpfr(arb_midref(gap.get()), value.get());
  arb_sub(gap.get(), gap.get(), exact.get(), 64);
  if (arb_is_nonzero(gap.get()) == 0) return;
  const auto bits = static_cast<double>(setting.bits);
  error = log2_of_least(gap);
  lost = arb_is_nonzero(exact.get()) == 0
             ? bits
             : std::clamp(bits + error - log2_of_least(exact), 0.0, bits);
  if (lost == 0) return;
  by_line = source.by_line;
  if (lost <= source.lost) {
    for (auto& share : by_line) share.second *= lost / source.lost;
    return;
  }
  const Place here{current_place.file, current_place.line};
  auto share = std::find_if(by_line.begin(), by_line.end(),
                            [&](const auto& other) { return other.first == here; });
  if (share == by_line.end()) share = by_line.emplace(share, here, 0);
  share->second += lost - source.lost;
}

}  // namespace bss::detail
