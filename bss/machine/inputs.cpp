// The draws of a Machine.
#include <numbers>

#include "bss/arithmetic/ranged.hpp"
#include "bss/machine/machine.hpp"

namespace bss {

std::mt19937_64& Machine::generator() {
  if (!rng_) rng_ = std::make_unique<std::mt19937_64>(options_.seed);
  return *rng_;
}

std::mt19937_64& Machine::rng() {
  state_.evidence.drew = true;
  return generator();
}

double Machine::unit_draw() { return static_cast<double>(generator()() >> 11U) * 0x1p-53; }

double Machine::drawn(Draw draw) {
  if (!options_.inputs) return draw.value;
  if (draws_.size() < options_.inputs->draws.size()) {
    const Draw& given = options_.inputs->draws[draws_.size()];
    // On another path, the draw in this place may have another range.
    if (given.law == draw.law && given.low == draw.low && given.high == draw.high) {
      draw.value = given.value;
    } else {
      draw.place_at(given.share());
    }
  }
  if (draw.law == Draw::Law::integer && state_.registers == detail::Registers::ranged) {
    draw.value = static_cast<double>(detail::TreePath::current().integer(
        std::lround(draw.low), std::lround(draw.high), std::lround(draw.value)));
  }
  return draws_.emplace_back(draw).value;
}

Number Machine::input_for(const Draw& draw) {
  const double value = drawn(draw);
  if (state_.registers != detail::Registers::ranged) return real(value);
  const Interval range = draw.law == Draw::Law::normal ? Interval{-HUGE_VAL, HUGE_VAL}
                                                       : Interval{draw.low, draw.top()};
  const detail::Cell cell = cell_of(detail::TreePath::current().input(range, value));
  return load<OfMachine>({{cell, state_.serial, NAN, {}}, {.input = true}});
}

Number Machine::loaded_draw(const Draw& draw) {
  return state_.registers == detail::Registers::ranged ? real(input_for(draw)) : input_for(draw);
}

Number Machine::uniform(double low, double high) {
  if (!(low < high) || !std::isfinite(high - low)) {
    throw std::invalid_argument("uniform: low must be below high, and both finite");
  }
  Draw draw{Draw::Law::uniform, low, high, 0};
  draw.place_at(unit_draw());
  return loaded_draw(draw);
}

Number Machine::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - unit_draw()));
  return loaded_draw({Draw::Law::normal, -Draw::kDeviations, Draw::kDeviations,
                      radius * std::cos(2 * std::numbers::pi * unit_draw())});
}

long Machine::integer(long low, long high) {
  constexpr long kLargest = 1L << 52;
  if (low > high || low < -kLargest || high > kLargest) {
    throw std::invalid_argument("integer: low must be at most high, and both within 2^52 of zero");
  }
  const long value = std::uniform_int_distribution<long>(low, high)(generator());
  return std::lround(drawn({Draw::Law::integer, static_cast<double>(low), static_cast<double>(high),
                            static_cast<double>(value)}));
}

}  // namespace bss
