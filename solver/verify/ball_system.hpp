// An exact system as balls of one precision: its values, its Jacobian and its Weyl norms.
#pragma once

#include <functional>

#include "solver/algebra/system.hpp"
#include "solver/verify/balls.hpp"

namespace smale17::detail::verify {

/// Thrown once the caller's `stop` has returned true.
struct Stopped {};
using Stop = std::function<bool()>;

/// A vector of balls that hold the given numbers.
Balls to_balls(const std::vector<ExactComplex>& numbers, long bits);

/// Holds the form's value for every point of the box x, which has n + 1 coordinates.
ComplexBall value_at(const Form& form, const Balls& x, long bits);

/// Each result holds the true value for every point of the box x, which has n + 1 coordinates.
class BallSystem {
 public:
  /// The system must outlive it.
  BallSystem(const Equations& f, long bits, Stop stop);

  /// The same system at another precision.
  BallSystem at(long bits) const { return {f_, bits, stop_}; }

  const Equations& equations() const { return f_; }
  long bits() const { return bits_; }
  /// f(x), in O(N) operations, or as many as the terms have factors.
  Balls values(const Balls& x) const;
  /// df(x), of size n × (n+1), in O(min(n,D) N) operations, or as many as the terms have factors.
  Balls jacobian(const Balls& x) const;
  /// Upper bounds on the Weyl norms ‖f₁‖…‖fₙ‖.
  std::vector<Mag> weyl_norms() const;
  /// Throws Stopped if the caller asks for it.
  void poll() const {
    if (stop_ && stop_()) throw Stopped{};
  }

 private:
  Balls monomials(const Balls& x, int d) const;
  /// Of a sparse system: each term's equation, coefficient and monomial.
  void for_each_term(
      const std::function<void(std::size_t, acb_srcptr, const Factors&)>& visit) const;

  Equations f_;
  Shape shape_;
  long bits_;
  Stop stop_;
  Balls coefficients_;
};

}  // namespace smale17::detail::verify
