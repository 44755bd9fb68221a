// Steps on hardware doubles, one path to a lane, behind an interface that hides the width.
#pragma once

#include <cstddef>
#include <cstdint>

#include "solver/algebra/shape.hpp"
#include "solver/algorithm/rule.hpp"

namespace smale17::detail {

// The safe margin of doubles. Rounding moves z by about 2⁻⁵³μ, against the 1/(52 D^{3/2} μ) that
// Newton's method allows, and it moves t by 2⁻⁵³, against a step of about τ.
inline constexpr double kSafeTau = 0x1p-36;
double safe_mu2(const Shape& shape);

/// The most bits to which a lane can round. See bss::RoundedLanes.
inline constexpr long kMaxLaneBits = 51;

struct LaneStatus {
  bool running, allowed;  ///< As in Homotopy.
  bool safe;              ///< Doubles can take the next step.
  bool broken;            ///< A fault, an overflow or a singular matrix: only MPFR can tell which.
  double t, mu2, tau, max_mu2;
};

class Kernel {
 public:
  virtual ~Kernel();
  /// Puts a running path into a lane. `bits` matters only to a rounding kernel.
  virtual void load(std::size_t lane, const double* numbers, long bits) = 0;
  /// Writes the lane's variables, and leaves it idle.
  virtual void unload(std::size_t lane, double* variables) = 0;
  /// Takes up to `limit` steps, until a lane that is not idle cannot go on. Returns how many.
  virtual std::uint64_t run(std::uint64_t limit) = 0;
  virtual LaneStatus status(std::size_t lane) const = 0;
};

/// `width` is one of lane_widths(). The kernel keeps a reference to `shape`. The caller owns it: a
/// smart pointer here would be compiled for wide vectors, and the linker might pick that copy for
/// all.
Kernel* new_kernel(std::size_t width, const Shape& shape, Rule rule, bool rounded);

Kernel* new_scalar_kernel(const Shape& shape, Rule rule);
template <std::size_t W>
Kernel* new_lane_kernel(const Shape& shape, Rule rule, bool rounded);

}  // namespace smale17::detail
