// A path of the infinite-precision machine, enclosed step by step around a rounded run.
#pragma once

#include <memory>
#include <vector>

#include "bss/arithmetic/ball_slopes.hpp"
#include "solver/run/backends/proof/centre.hpp"
#include "solver/run/backends/proof/parallelotope.hpp"

namespace smale17::detail {

/// The exact coordinates are the centre's plus 2^unit times a point of `set`, whose first
/// coordinate, t, is divided by 2^t_shift besides. The centre has taken the exact run's branches.
struct EnclosedState {
  Centre centre;
  Parallelotope set;
  long unit, t_shift = 0;

  /// A ball around each exact coordinate.
  std::vector<bss::Enclosure> hull() { return hull_around(centre.exact_coordinates()); }
  std::vector<bss::Enclosure> hull_around(std::vector<bss::Enclosure> all) const;
};

/// Takes each step in the cheapest of four ways that decides it: on slopes in doubles, abreast of
/// the next steps or alone, on slopes in balls, or on plain balls. The last loses some bits to
/// wrapping, but keeps exact values exact. Balls have the thread's precision. Nothing here should
/// be on the bill.
class EnclosingStepper {
 public:
  /// `start` encloses the state after `begin`. Keeps a reference to `shape`.
  EnclosingStepper(const Shape& shape, Rule rule, Homotopy<bss::Ball> start, std::size_t width);

  /// The first state, around a centre of so many bits. Call it once.
  EnclosedState begin(long centre_bits);
  /// Throws Undecided if the enclosure is too wide to tell which way the exact machine goes.
  void step(EnclosedState& state);
  /// Of the state that the last call gave.
  Span span() const;

 private:
  using Balls = std::vector<bss::Enclosure>;

  bool abreast(EnclosedState& state);
  /// Bounds this step and the next few, each on a box that should hold the set when its turn comes.
  bool bound_ahead(EnclosedState& state);
  bool on_double_slopes(EnclosedState& state);
  bool on_ball_slopes(EnclosedState& state, const Balls& hull, const Balls& old_centre);
  void on_balls(EnclosedState& state, const Balls& hull);
  /// Sets the coordinates of `balls_`, takes a step, and returns their distances from the centre.
  Balls step_from(const Balls& coordinates, EnclosedState& state);
  void set_box(EnclosedState& state, const Balls& distances) const;

  const Shape& shape_;
  Rule rule_;
  std::size_t width_, m_;
  Homotopy<bss::Ball> balls_;
  CertifiedStepper<bss::Ball> ball_stepper_;
  Homotopy<bss::detail::BallSlopes> slopes_;
  CertifiedStepper<bss::detail::BallSlopes> slope_stepper_;
  std::unique_ptr<SlopeKernel> kernel_;
  std::vector<double> D_, e_;
  struct {
    std::unique_ptr<SlopeKernel> kernel;
    std::vector<double> states, box, B, D, e;
    std::size_t used = kStepsAbreast;  // of the steps in D and e
  } ahead_;
  enum class Way { abreast, double_slopes, ball_slopes, balls } last_ = Way::balls;
};

}  // namespace smale17::detail
