// The rounded run that a proof follows: an ordinary one, on double words or on MPFR.
#pragma once

#include "bss/arithmetic/ball.hpp"
#include "solver/run/backends/path_monitor.hpp"

namespace smale17::detail {

using bss::Ball, bss::DoubleWord, bss::Mpfr;

class Centre {
 public:
  /// From the midpoints of `start`. With kDoubleWordBits it runs on double words, on vectors of
  /// `width` doubles. Keeps a reference to `shape`. Throws Undecided if those bits are too few.
  Centre(const Shape& shape, Rule rule, Homotopy<Ball> start, long bits, std::size_t width)
      : bits_(bits), state_(Homotopy<Mpfr>::blank(shape)) {
    const bool on_words = bits == kDoubleWordBits;
    const Mpfr::Precision precision(bits);
    convert(start, state_, [&](const bss::Enclosure& x) {
      if (!on_words) return Mpfr::round(Ball::midpoint(x));
      const auto pair = DoubleWord::from_float(Ball::midpoint(x));
      words_.insert(words_.end(), {pair.hi, pair.lo});
      return DoubleWord::to_float(pair);
    });
    if (on_words) {
      const Format format = Format::double_words;
      const Margin margin(shape, format);
      if (start.regular.mask() && !margin.holds(Ball::to_double(read_out(start.mu2)),
                                                Ball::to_double(read_out(start.tau)))) {
        throw bss::Undecided("double words have no margin");
      }
      kernel_.reset(new_kernel(width, shape, rule, format, margin));
      kernel_->load(0, words_.data(), 0);
      words_.resize(2 * (2 * shape.n() + 6));
    } else {
      stepper_.emplace(shape, rule);
    }
    state_.regular = Test<Mpfr>(start.regular.mask());
    state_.allowed = Test<Mpfr>(start.allowed.mask());
    state_.running = Test<Mpfr>(start.running.mask());
    reading_ = reading_of(state_);
    read_coordinates();
  }

  /// An operation errs by at most 16·2^unit of its result.
  long unit() const { return kernel_ ? -104 : -bits_ - 2; }

  /// Not on the bill. Throws Undecided where these bits are too few to go on.
  void step() {
    old_coordinates_ = coordinates_;
    if (kernel_) {
      kernel_->run(1);
      const LaneStatus at = kernel_->status(0);
      if (at.broken || (at.running && !at.safe))
        throw bss::Undecided("double words lose their margin");
      old_words_ = words_;
      kernel_->read(0, words_.data());
      stale_ = true;
      reading_ = {
          at.regular, at.allowed, at.running, true, at.t, at.tau, Mpfr::from_double(at.mu2)};
      for (std::size_t k = 0; k < coordinates_.size(); ++k) coordinates_[k] = words_[word_of(k)];
      return;
    }
    const Mpfr::Precision precision(bits_);
    old_floats_.clear();
    state_.for_each_coordinate([&](const Real<Mpfr>& x) { old_floats_.push_back(read_out(x)); });
    try {
      stepper_->step(state_);
    } catch (const bss::Fault&) {
      throw bss::Undecided("the rounded run faults");
    }
    reading_ = reading_of(state_);
    read_coordinates();
  }

  const Reading& reading() const { return reading_; }
  /// The coordinates, each rounded to a double, and those before the last step.
  const std::vector<double>& coordinates() const { return coordinates_; }
  const std::vector<double>& old_coordinates() const { return old_coordinates_; }

  /// The same, exactly.
  std::vector<bss::Enclosure> exact_coordinates() {
    std::vector<bss::Enclosure> all;
    state().for_each_coordinate(
        [&](const Real<Mpfr>& x) { all.push_back(Ball::around(read_out(x), {})); });
    return all;
  }

  std::vector<bss::Enclosure> exact_old_coordinates() const {
    std::vector<bss::Enclosure> all(coordinates_.size());
    for (std::size_t k = 0; k < all.size(); ++k) {
      const std::size_t word = word_of(k);
      all[k] = Ball::around(
          kernel_ ? DoubleWord::to_float({old_words_[word], old_words_[word + 1]}) : old_floats_[k],
          {});
    }
    return all;
  }

  /// The state, exactly.
  Homotopy<Mpfr>& state() {
    if (std::exchange(stale_, false)) set_variables(state_, words_.data(), Format::double_words);
    return state_;
  }

 private:
  /// Where coordinate k starts among the words of the variables t, next, μ², τ and z.
  static std::size_t word_of(std::size_t k) { return 2 * (k == 0 ? 1 : k + 3); }

  void read_coordinates() {
    coordinates_.clear();
    state_.for_each_coordinate(
        [&](const Real<Mpfr>& x) { coordinates_.push_back(Mpfr::to_double(read_out(x))); });
  }

  long bits_;
  Homotopy<Mpfr> state_;
  bool stale_ = false;  // the variables of state_ are behind those of the kernel
  std::unique_ptr<Kernel> kernel_;
  std::vector<double> words_, old_words_;
  std::vector<bss::Float> old_floats_;
  std::optional<Stepper<Mpfr>> stepper_;
  Reading reading_;
  std::vector<double> coordinates_, old_coordinates_;
};

}  // namespace smale17::detail
