// The kernels for any arithmetic of doubles. Each width is compiled in a file of its own, with its
// own flags, so all code here must be a template on that arithmetic. A test checks the objects.
#pragma once

#include <cstring>

#include "bss/arithmetic/packed.hpp"
#include "bss/arithmetic/rounded_lanes.hpp"
#include "bss/arithmetic/slopes.hpp"
#include "solver/algorithm/step.hpp"
#include "solver/run/backends/kernels/kernel.hpp"

namespace smale17::detail {

/// Entry k of a register or a mask, taken as an array of T. It is inlined, so no width has a copy.
template <class T>
[[gnu::always_inline]] inline T entry_of(const auto& x, std::size_t k) {
  T entry;
  std::memcpy(&entry, reinterpret_cast<const char*>(&x) + k * sizeof(T), sizeof(T));
  return entry;
}
template <class T>
[[gnu::always_inline]] inline void set_entry(auto& x, std::size_t k, T entry) {
  std::memcpy(reinterpret_cast<char*>(&x) + k * sizeof(T), &entry, sizeof(T));
}

/// A register of `Counted` has W lanes, in one or two words of W doubles.
template <bss::Arithmetic Counted, std::size_t W, template <class> class StepperOf>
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
      set_entry(most_mu2_, slot(lane), kRounds ? kLargest : margin.most_mu2);
      set_entry(least_tau_, slot(lane), kRounds ? 0 : margin.least_tau);
    }
  }

  void load(std::size_t lane, const double* numbers, long bits) override {
    state_.for_each_number([&](Real<A>& x) {
      Register value = read_out(x);
      for (std::size_t word = 0; word < kWords; ++word)
        set_entry(value, slot(lane, word), *numbers++);
      x = bss::load<A>(value);
    });
    for (std::size_t word = 0; word < kWords; ++word) set_entry(max_mu2_, slot(lane, word), 0.0);
    set_entry(busy_, lane, static_cast<Flag>(-1));
    bits_[lane] = bits;
    faulted_ = false;
  }

  void read(std::size_t lane, double* variables) override {
    state_.for_each_variable([&](const Real<A>& x) {
      for (std::size_t word = 0; word < kWords; ++word) {
        *variables++ = entry_of<double>(read_out(x), slot(lane, word));
      }
    });
  }

  void release(std::size_t lane) override { set_entry(busy_, lane, Flag{}); }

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
    const auto holds = [&](const Test<A>& test) { return entry_of<Flag>(test.mask(), lane) != 0; };
    const auto number = [&](const Real<A>& x) { return entry_of<double>(read_out(x), slot(lane)); };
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
            entry_of<double>(max_mu2_, slot(lane))};
  }

 private:
  static constexpr double kLargest = std::numeric_limits<double>::max();
  using Flag = std::conditional_t<W == 1, bool, std::int64_t>;

  static std::size_t slot(std::size_t lane, std::size_t word = 0) { return word * W + lane; }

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

template <class L>
class SlopeKernelOf final : public SlopeKernel {
  using A = bss::detail::Slopes<L>;
  using Register = typename A::Register;

 public:
  SlopeKernelOf(const Shape& shape, Rule rule)
      : m_(2 * shape.n() + 3), state_(Homotopy<A>::blank(shape)), stepper_(shape, rule) {}

  void set_constants(const Uncertain* constants) override {
    state_.for_each_constant([&](Real<A>& x) {
      x = bss::load<A>({{}, constants->v, constants->r, 0, constants->e});
      ++constants;
    });
  }

  bool step(const double* from, const double* to, double sigma, const double* B, double* D,
            double* e) override {
    for (std::size_t i = 0; i < m_; ++i) e[i] = 0;
    // The ranges widen with every operation, so z's are narrowed once it has moved. That takes a
    // guess of how far the exact z is from the rounded one, which the bounds on z then confirm.
    double reach = 0x1p-53;
    for (std::size_t i = 0; i < m_; ++i) reach += 256 * sigma * row_size(B + i * m_);
    // The difference is linear in ξ once its slopes are fixed, so its directions may go in groups.
    for (std::size_t first = 0; first < m_; first += A::kDirections) {
      seed(from, sigma, B, first);
      try {
        stepper_.step(state_, [&] { narrow(to + 1, reach); });
      } catch (const bss::Undecided&) {
        return false;
      }
      if (!state_.running.mask() || !collect(first, D, e)) return false;
    }
    for (std::size_t i = 1; i < m_; ++i) {
      if (!(A::up(sigma * (row_size(D + i * m_) + e[i])) <= reach)) return false;
    }
    return true;
  }

  Uncertain mu2() const override { return {read_out(state_.mu2).v, read_out(state_.mu2).r, 0}; }
  Uncertain tau() const override { return {read_out(state_.tau).v, read_out(state_.tau).r, 0}; }

 private:
  double row_size(const double* row) const {
    double size = 0;
    for (std::size_t j = 0; j < m_; ++j) size += __builtin_fabs(row[j]);
    return A::up(size * (1 + 0x1p-52 * static_cast<double>(m_)));
  }

  static void set_range(Register& x, double centre, double reach) {
    x.v = centre;
    x.r = A::up(reach + 0x1p-52 * __builtin_fabs(centre));
  }

  void narrow(const double* z, double reach) {
    for_each_part(state_.z, [&](Real<A>& x) {
      Register value = read_out(x);
      set_range(value, *z++, reach);
      x = bss::load<A>(value);
    });
  }

  void seed(const double* centre, double sigma, const double* B, std::size_t first) {
    state_.for_each_coordinate([&](Real<A>& x) {
      Register value;
      const double reach = row_size(B);
      for (std::size_t j = 0; j < A::kDirections && first + j < m_; ++j) {
        set_entry(value.d, j, B[first + j]);
      }
      set_range(value, *centre++, sigma * reach);
      value.n = reach;
      x = bss::load<A>(value);
      B += m_;
    });
  }

  bool collect(std::size_t first, double* D, double* e) {
    bool sound = read_out(state_.next).v < 1;
    std::size_t row = 0;
    state_.for_each_coordinate([&](const Real<A>& x) {
      const Register& value = read_out(x);
      for (std::size_t j = 0; j < A::kDirections && first + j < m_; ++j) {
        D[row * m_ + first + j] = entry_of<double>(value.d, j);
      }
      e[row] = A::up(e[row] + value.e);
      sound = sound && e[row] + value.n < 0x1p400;
      ++row;
    });
    return sound;
  }

  std::size_t m_;
  Homotopy<A> state_;
  CertifiedStepper<A> stepper_;
};

template <class L>
SlopeKernel* new_slope_kernel_of(const Shape& shape, Rule rule) {
  return new SlopeKernelOf<L>(shape, rule);
}

}  // namespace smale17::detail
