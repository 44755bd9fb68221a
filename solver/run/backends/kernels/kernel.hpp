// Steps on vectors of hardware doubles, behind interfaces that hide the width.
#pragma once

#include "solver/algorithm/rule.hpp"

namespace smale17::detail {

/// What a lane holds.
enum class Format {
  doubles,
  packed,       ///< Doubles, with two vectors a register and so twice the lanes.
  rounded,      ///< Doubles that round to fewer bits. See bss::RoundedLanes.
  double_words  ///< Each number is passed as its high word and then its low one.
};

/// The most bits to which a lane can round.
inline constexpr long kMaxLaneBits = 51;

/// Where a format is safe for a proved step rule. Rounding at 2⁻ᵖ moves z by about 2⁻ᵖμ, against
/// the 1/(52 D^{3/2} μ) that Newton's method allows, and it moves t by 2⁻ᵖ, against a step of τ.
struct Margin {
  Margin(const Shape& shape, Format format);
  bool holds(double mu2, double tau) const;

  bool operator==(const Margin&) const = default;

  double most_mu2, least_tau;
};

struct LaneStatus {
  bool regular, allowed, running;  ///< As in Homotopy.
  bool safe;                       ///< This format can take the next step.
  bool broken;  ///< A fault, an overflow or a singular matrix: only MPFR can tell which.
  double t, mu2, tau, max_mu2;
};

/// Takes the steps of one path in each lane.
class Kernel {
 public:
  virtual ~Kernel();
  /// Puts a running path into a lane. `bits` matters only to a rounding kernel.
  virtual void load(std::size_t lane, const double* numbers, long bits) = 0;
  /// Writes the lane's variables.
  virtual void read(std::size_t lane, double* variables) = 0;
  virtual void release(std::size_t lane) = 0;
  /// Takes up to `limit` steps, until a lane that is in use cannot go on. Returns how many.
  virtual std::uint64_t run(std::uint64_t limit) = 0;
  virtual LaneStatus status(std::size_t lane) const = 0;
};

/// `width` is one of lane_widths(), and not 1 if packed. Only plain doubles and double words take
/// the adaptive tracker. The kernel keeps a reference to `shape`. The caller owns it: a smart
/// pointer here would be compiled for wide vectors, and the linker might pick that copy for all.
Kernel* new_kernel(std::size_t width, const Shape& shape, Rule rule, Format format,
                   const Margin& margin);

Kernel* new_scalar_kernel(const Shape& shape, Rule rule, const Margin& margin);
template <std::size_t W>
Kernel* new_lane_kernel(const Shape& shape, Rule rule, Format format, const Margin& margin);

/// A constant of a path: its exact and its rounded value lie in v ± r, and are at most σe apart.
struct Uncertain {
  double v, r, e;
};

/// A step on bss::detail::Slopes. It maps m = 2n + 3 *coordinates* to the next: `next` and the
/// parts of z.
class SlopeKernel {
 public:
  virtual ~SlopeKernel();
  /// The numbers of a Homotopy that are not variables, in its order.
  virtual void set_constants(const Uncertain* constants) = 0;
  /// If the exact state is the rounded one plus σBξ, the next exact state is the next rounded one
  /// plus σ(Dξ + θ) with |θᵢ| ≤ eᵢ. `from` and `to` are those rounded states, rounded again to
  /// doubles. Matrices are m × m by rows. False, with no claim, unless both runs surely take one
  /// branch and go on to some t < 1.
  virtual bool step(const double* from, const double* to, double sigma, const double* B, double* D,
                    double* e) = 0;
  /// After a call that was true: the exact run's new μ² and τ lie in v ± r.
  virtual Uncertain mu2() const = 0;
  virtual Uncertain tau() const = 0;
};

/// As new_kernel.
SlopeKernel* new_slope_kernel(std::size_t width, const Shape& shape, Rule rule);

template <class Lanes>
SlopeKernel* new_slope_kernel_of(const Shape& shape, Rule rule);

}  // namespace smale17::detail
