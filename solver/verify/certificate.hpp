// Proves that a point is an approximate root, and encloses the root that it leads to.
#pragma once

#include <limits>

#include "solver/algebra/system.hpp"

namespace smale17 {

inline constexpr int kMaxRootDigits = 100000;

struct CertifyOptions {
  Scaling scaling = Scaling::given;
  /// Digits of the root to prove. With 0 only the bound is proved, which is faster.
  int digits = 0;
  /// Polled during long work. Once it returns true, the certificate is given up.
  std::function<bool()> stop;
};

/// A coordinate of the root in decimal. The true value lies within `radius` of it.
struct Coordinate {
  std::string re, im, radius{};
  /// The enclosure holds zero, so re and im are "0" and only the radius tells its size.
  bool holds_zero = false;
};

struct Certificate {
  /// D^{3/2} μ(f,ζ) d_P(z,ζ) ≤ 1/3 is proved for a regular root ζ.
  bool proved = false;
  /// A regular root ζ near z is enclosed, so that `bound` and `mu` are upper bounds. Past the range
  /// of a double they are still infinite.
  bool enclosed = false;
  double bound = std::numeric_limits<double>::infinity();
  double mu = std::numeric_limits<double>::infinity();
  double log10_mu = std::numeric_limits<double>::infinity();  ///< Finite whenever `enclosed`.
  Scaling scaling = Scaling::given;
  /// `stop` ended the work. What was proved by then stands, and `root` is empty.
  bool stopped = false;
  long bits = 0;       ///< The highest precision used.
  std::string reason;  ///< Why it is not proved, or why `root` is empty.

  // The rest is filled only if the point is proved and digits were asked for.

  /// ζ₀ ≠ 0 is proved.
  bool finite = false;
  /// A value for each of the system's variables: ζₖ/ζ₀, and none unless `finite`. For a projective
  /// system, ζ divided by its largest coordinate.
  std::vector<Coordinate> root;
  bool at_infinity = false;  ///< ζ₀ = 0 is proved.

  // For a sparse system: what is proved of `root`, and nothing where neither it nor its opposite
  // is.

  std::optional<bool> real{}, positive{}, nonzero{};  ///< Each holds of all coordinates.
  /// A denominator vanishes at ζ. Unless this is false, the point is not `proved`.
  std::optional<bool> pole{};

  /// Newton's iteration converges from the point to ζ. It is `proved` unless ζ may be a pole.
  bool converges() const { return bound <= 1.0 / 3; }  // that double lies below 1/3
};

/// Throws InputError if z is zero or has not n + 1 coordinates, or the digits are out of range.
/// For a sparse system, time and memory follow the terms and n, and not N.
Certificate certify(const Equations& f, const ExactPoint& z, const CertifyOptions& options = {});

inline constexpr int kMaxNewtonIterations = 16;

/// The largest d_P(z_k,ζ) / (2^(1−2^k) d_P(z,ζ)) over the first `iterations` projective Newton
/// iterates z_k, k ≥ 1. At most 1 for an approximate root. Nothing if Newton does not converge.
/// The error is at most 10⁻⁶ of the ratio plus 10⁻¹⁵. Throws InputError as `certify` does.
std::optional<double> convergence_ratio(const System& f, const ExactPoint& z, int iterations = 4);

namespace detail::verify {
class RootEnclosure;
/// `certify`, which also leaves the enclosure of ζ in `root`, if there is one.
Certificate certify_keeping(const Equations& f, const ExactPoint& z, const CertifyOptions& options,
                            std::shared_ptr<RootEnclosure>& root);
}  // namespace detail::verify

}  // namespace smale17
