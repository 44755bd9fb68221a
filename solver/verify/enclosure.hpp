// A box that is proved to hold a regular root, by Krawczyk's test, and what follows from it.
#pragma once

#include "solver/verify/ball_system.hpp"

namespace smale17::detail::verify {

/// In a chart xⱼ = 1, the equations to first order over a box.
struct Linearisation {
  Balls domain;
  Balls Y;          ///< Exact, (n+1) × n, with row j zero: nearly the inverse of df in the chart.
  Balls E;          ///< Holds I − Y df(x) for every x of the domain, with column j set to zero.
  Mag contraction;  ///< At least the Frobenius norm of E, and at most 2⁻³².
};

/// One regular root ζ of f, with ζⱼ = 1. The system must outlive it.
class RootEnclosure {
 public:
  struct Search;
  /// Encloses the root to which Newton's iteration leads from z. Throws Stopped, and InputError if
  /// z is no point of the system's projective space.
  static Search find(const Equations& f, const ExactPoint& z, const Stop& stop);

  /// Shrinks the box as far as `bits` allow, or the cap if that is lower. False if the precision
  /// was there already. Throws Stopped.
  bool refine(long bits);

  /// Tries to prove that ζ is real, for a system whose zeros come in conjugate pairs. The box is
  /// real from then on.
  bool prove_real();

  const Equations& equations() const { return system_.equations(); }
  const Shape& shape() const { return equations().shape(); }
  std::size_t chart() const { return chart_; }
  const BallSystem& system() const { return system_; }
  long bits() const { return system_.bits(); }
  /// Holds ζ.
  const Balls& box() const { return box_; }
  /// Its domain holds ζ, and no other root.
  const Linearisation& linearisation() const { return linear_; }

 private:
  RootEnclosure(BallSystem system, std::size_t chart) : system_(std::move(system)), chart_(chart) {}
  /// Krawczyk's test around x. If it passes, it leaves the linearisation and a box that holds ζ.
  bool isolate(const Balls& x);
  void relinearise();
  void contract();
  void prove_zeros();
  /// Cuts the box down to what has been proved of ζ.
  void trim();

  BallSystem system_;
  std::size_t chart_;
  Linearisation linear_;
  Balls box_;
  bool real_ = false;
  std::vector<std::size_t> zeros_;  // the coordinates that are proved to vanish
};

struct RootEnclosure::Search {
  std::optional<RootEnclosure> root;
  long bits;           ///< The highest precision tried.
  std::string reason;  ///< Why there is no root.
};

/// Upper bounds on μ(f,ζ) and D^{3/2} μ d_P(z,ζ), within 0.5% of the truth if `tight`.
struct Bound {
  Mag mu, product;
  bool tight;
};

/// The product is resolved down to 2^kFloorExponent, which is about where doubles end.
inline constexpr long kFloorExponent = -1000;

/// Refines the enclosure until the bound is tight, under the floor, or at the cap on precision.
Bound bound(RootEnclosure& root, const ExactPoint& z, Scaling scaling);

}  // namespace smale17::detail::verify
