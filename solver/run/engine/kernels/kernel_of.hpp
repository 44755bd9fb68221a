// The kernel for any arithmetic of doubles. Each width is compiled in a file of its own, with its
// own flags, so all code here must be a template on that arithmetic. A test checks the objects.
#pragma once

#include <limits>

#include "bss/arithmetic/rounded_lanes.hpp"
#include "solver/algorithm/step.hpp"
#include "solver/run/engine/kernels/kernel.hpp"

namespace smale17::detail {

template <bss::Arithmetic Counted, std::size_t W>
class KernelOf final : public Kernel {
  using A = bss::Uncounted<Counted>;
  using Register = typename A::Register;
  using Mask = typename A::Mask;
  static constexpr bool kRounds = requires { &A::set_bits; };

 public:
  KernelOf(const Shape& shape, Rule rule)
      : state_(Homotopy<A>::blank(shape)),
        stepper_(shape, rule),
        mu2_bound_(kRounds ? kLargest : safe_mu2(shape)) {}

  void load(std::size_t lane, const double* numbers, long bits) override {
    state_.for_each_number(
        [&](Real<A>& x) { x = bss::load<A>(with(read_out(x), lane, *numbers++)); });
    max_mu2_ = with(max_mu2_, lane, 0.0);
    busy_ = with(busy_, lane, -1);
    bits_[lane] = bits;
    faulted_ = false;
  }

  void unload(std::size_t lane, double* variables) override {
    state_.for_each_variable([&](const Real<A>& x) { *variables++ = at(read_out(x), lane); });
    busy_ = with(busy_, lane, 0);
  }

  std::uint64_t run(std::uint64_t limit) override {
    if constexpr (kRounds) {
      for (std::size_t lane = 0; lane < W; ++lane)
        A::set_bits(lane, bits_[lane] > 0 ? bits_[lane] : 2);
    }
    std::uint64_t steps = 0;
    try {
      while (steps < limit) {
        stepper_.step(state_);
        ++steps;
        max_mu2_ = A::max(max_mu2_, read_out(state_.mu2));
        if (A::any((Test<A>(busy_) & !(state_.running & safe())).mask())) break;
      }
    } catch (const bss::Fault&) {  // only scalar doubles throw
      faulted_ = true;
    }
    return steps;
  }

  LaneStatus status(std::size_t lane) const override {
    const auto holds = [&](const Test<A>& test) { return at(test.mask(), lane) != 0; };
    const auto number = [&](const Real<A>& x) -> double { return at(read_out(x), lane); };
    const double sum = number(state_.mu2) + number(state_.tau) + number(state_.next);
    const bool broken = faulted_ || !holds(state_.regular) || !(sum <= kLargest);
    return {holds(state_.running), holds(state_.allowed), holds(safe()),      broken,
            number(state_.t),      number(state_.mu2),    number(state_.tau), at(max_mu2_, lane)};
  }

 private:
  static constexpr double kLargest = std::numeric_limits<double>::max();

  static auto at(const auto& x, std::size_t lane) {
    if constexpr (W == 1) {
      return x;
    } else {
      return x[lane];
    }
  }

  template <class T>
  static T with(T x, std::size_t lane, auto entry) {
    if constexpr (W == 1) {
      return static_cast<T>(entry);
    } else {
      x[lane] = entry;
      return x;
    }
  }

  /// False for a NaN too. A rounding kernel has no margin to keep: it is the machine under study.
  Test<A> safe() const {
    const Register zero{};
    return Test<A>(A::less(read_out(state_.mu2), zero + mu2_bound_)) &
           Test<A>(A::less(zero + (kRounds ? 0 : kSafeTau), read_out(state_.tau))) &
           (state_.t < state_.next);
  }

  Homotopy<A> state_;
  Stepper<A> stepper_;
  Register max_mu2_{};
  Mask busy_{};
  long bits_[W] = {};
  double mu2_bound_;
  bool faulted_ = false;
};

template <std::size_t W>
Kernel* new_lane_kernel(const Shape& shape, Rule rule, bool rounded) {
  if (rounded) return new KernelOf<bss::RoundedLanes<W>, W>(shape, rule);
  return new KernelOf<bss::Lanes<W>, W>(shape, rule);
}

}  // namespace smale17::detail
