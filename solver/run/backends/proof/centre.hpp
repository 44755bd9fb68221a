// The rounded run that a proof follows: an ordinary one, on double words or on MPFR.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "bss/arithmetic/ball.hpp"
#include "solver/run/backends/path_monitor.hpp"
#include "solver/run/instances.hpp"

namespace smale17::detail {

class Centre {
 public:
  /// From the midpoints of `start`. With kDoubleWordBits it runs on double words, on vectors of
  /// `width` doubles. Keeps a reference to `shape`. Throws Undecided if those bits are too few.
  Centre(const Shape& shape, Rule rule, Homotopy<bss::Ball> start, long bits, std::size_t width);

  /// An operation errs by at most 16·2^unit of its result.
  long unit() const { return kernel_ ? -104 : -bits_ - 2; }
  /// Not on the bill. Throws Undecided where these bits are too few to go on.
  void step();
  /// The coordinates before the last step, after it, and after each of the next `count`, in a row.
  /// False unless it runs on double words, and all these steps go on with μ² under `most_mu2`.
  bool look_ahead(std::size_t count, double most_mu2, std::vector<double>& states);

  const Reading& reading() const { return reading_; }
  /// The coordinates, each rounded to a double, and those before the last step.
  const std::vector<double>& coordinates() const { return coordinates_; }
  const std::vector<double>& old_coordinates() const { return old_coordinates_; }
  /// The same, exactly.
  std::vector<bss::Enclosure> exact_coordinates();
  std::vector<bss::Enclosure> exact_old_coordinates() const;
  /// The state, exactly.
  Homotopy<bss::Mpfr>& state();

 private:
  struct Ahead {
    LaneStatus status;
    std::vector<double> words;
  };

  void read_coordinates();
  void run_ahead();

  long bits_;
  Homotopy<bss::Mpfr> state_;
  bool stale_ = false;  // the variables of state_ are behind those of the kernel
  std::unique_ptr<Kernel> kernel_;
  std::vector<double> words_, old_words_;
  std::deque<Ahead> ahead_;  // steps that the kernel has taken, and `step` not yet
  std::vector<bss::Float> old_floats_;
  std::optional<Stepper<bss::Mpfr>> stepper_;
  Reading reading_;
  std::vector<double> coordinates_, old_coordinates_;
};

}  // namespace smale17::detail
