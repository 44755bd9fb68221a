// The kernel for any arithmetic of doubles. Each width is compiled in a file of its own, with its
// own flags, so all code here must be a template on that arithmetic. A test checks the objects.
#pragma once

#include <cstring>
#include <limits>
#include <type_traits>

#include "bss/arithmetic/double_word.hpp"
#include "bss/arithmetic/packed.hpp"
#include "bss/arithmetic/rounded_lanes.hpp"
#include "solver/algorithm/step.hpp"
#include "solver/run/backends/kernels/kernel.hpp"

namespace smale17::detail {

/// A register of `Counted` has W lanes. It is W/V groups, each of one or two words of V doubles.
template <bss::Arithmetic Counted, std::size_t W, template <class> class StepperOf,
          std::size_t V = W>
class KernelOf final : public Kernel {
  using A = bss::Uncounted<Counted>;
  using Register = typename A::Register;
  using Mask = typename A::Mask;
  static constexpr bool kRounds = requires { &A::set_bits; };
  static constexpr std::size_t kWords = sizeof(Register) / (W * sizeof(double));

 public:
  KernelOf(const Shape& shape, Rule rule, const Margin& margin)
      : state_(Homotopy<A>::blank(shape, rule.tracker)),
        stepper_(shape, rule),
        adaptive_(state_.adaptive) {
    for (std::size_t lane = 0; lane < W; ++lane) {
      // A rounding kernel has no margin to keep: it is the machine under study.
      put(most_mu2_, slot(lane), kRounds ? kLargest : margin.most_mu2);
      put(least_tau_, slot(lane), kRounds ? 0 : margin.least_tau);
    }
  }

  void load(std::size_t lane, const double* numbers, long bits) override {
    state_.for_each_number([&](Real<A>& x) {
      Register value = read_out(x);
      for (std::size_t word = 0; word < kWords; ++word) put(value, slot(lane, word), *numbers++);
      x = bss::load<A>(value);
    });
    for (std::size_t word = 0; word < kWords; ++word) put(max_mu2_, slot(lane, word), 0.0);
    put(busy_, lane, static_cast<Flag>(-1));
    bits_[lane] = bits;
    faulted_ = false;
  }

  void read(std::size_t lane, double* variables) override {
    state_.for_each_variable([&](const Real<A>& x) {
      for (std::size_t word = 0; word < kWords; ++word) {
        *variables++ = get<double>(read_out(x), slot(lane, word));
      }
    });
  }

  void release(std::size_t lane) override { put(busy_, lane, Flag{}); }

  std::uint64_t run(std::uint64_t limit) override {
    if constexpr (kRounds) {
      for (std::size_t lane = 0; lane < W; ++lane)
        A::set_bits(lane, bits_[lane] > 0 ? bits_[lane] : 2);
    }
    try {
      return follow(stepper_, state_, [&](std::uint64_t steps) {
        if (steps == 0) return limit > 0;
        max_mu2_ = A::max(max_mu2_, read_out(state_.mu2));
        return steps < limit && !A::any((Test<A>(busy_) & !(state_.running & safe())).mask());
      });
    } catch (const bss::Fault&) {  // only scalar doubles throw
      faulted_ = true;
      return 0;
    }
  }

  LaneStatus status(std::size_t lane) const override {
    const auto holds = [&](const Test<A>& test) { return get<Flag>(test.mask(), lane) != 0; };
    const auto number = [&](const Real<A>& x) { return get<double>(read_out(x), slot(lane)); };
    const double sum = number(state_.mu2) + number(state_.tau) + number(state_.next);
    const bool broken = faulted_ || (!adaptive_ && (!holds(state_.regular) || !(sum <= kLargest)));
    return {holds(state_.regular),
            holds(state_.allowed),
            holds(state_.running),
            holds(safe()),
            broken,
            number(state_.t),
            number(state_.mu2),
            number(state_.tau),
            get<double>(max_mu2_, slot(lane))};
  }

 private:
  static constexpr double kLargest = std::numeric_limits<double>::max();
  using Flag = std::conditional_t<W == 1, bool, std::int64_t>;

  static std::size_t slot(std::size_t lane, std::size_t word = 0) {
    return (lane / V * kWords + word) * V + lane % V;
  }

  // A register or a mask as an array of T.
  template <class T>
  static T get(const auto& x, std::size_t k) {
    T entry;
    std::memcpy(&entry, reinterpret_cast<const char*>(&x) + k * sizeof(T), sizeof(T));
    return entry;
  }
  template <class T>
  static void put(auto& x, std::size_t k, T entry) {
    std::memcpy(reinterpret_cast<char*>(&x) + k * sizeof(T), &entry, sizeof(T));
  }

  /// False for a NaN too. The adaptive tracker needs no margin: it stalls where bits are short.
  Test<A> safe() const {
    if (adaptive_) return !Test<A>();
    return Test<A>(A::less(read_out(state_.mu2), most_mu2_)) &
           Test<A>(A::less(least_tau_, read_out(state_.tau))) & (state_.t < state_.next);
  }

  Homotopy<A> state_;
  StepperOf<A> stepper_;
  Register max_mu2_{}, most_mu2_{}, least_tau_{};
  Mask busy_{};
  long bits_[W] = {};
  bool adaptive_;
  bool faulted_ = false;
};

template <std::size_t W>
Kernel* new_lane_kernel(const Shape& shape, Rule rule, Format format, const Margin& margin) {
  using Lanes = bss::Lanes<W>;
  if constexpr (W == kPackedWordsWidth) {
    using Words = bss::Packed<bss::DoubleWordLanes<Lanes>>;
    if (format == Format::packed_words) {
      return new KernelOf<Words, 2 * W, CertifiedStepper, W>(shape, rule, margin);
    }
  }
  switch (format) {
    case Format::packed:
      return new KernelOf<bss::Packed<Lanes>, 2 * W, CertifiedStepper>(shape, rule, margin);
    case Format::rounded:
      return new KernelOf<bss::RoundedLanes<W>, W, CertifiedStepper>(shape, rule, margin);
    case Format::double_words:
      return new KernelOf<bss::DoubleWordLanes<Lanes>, W, Stepper>(shape, rule, margin);
    default:
      return new KernelOf<Lanes, W, Stepper>(shape, rule, margin);
  }
}

}  // namespace smale17::detail
