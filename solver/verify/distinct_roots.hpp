// A set of regular roots of one system, each proved to differ from all the others.
#pragma once

#include <algorithm>

#include "solver/verify/enclosure.hpp"

namespace smale17::detail::verify {

struct KnownRoot {
  std::size_t number, chart;
  long bits;
  Balls box, domain;  // the domain holds no other root
};

class DistinctRoots {
 public:
  /// Adds the root if it is proved to be new. Otherwise returns the number, from 0, of the member
  /// that it cannot be told from. Nothing is added if the enclosure's `stop` ends the work, and the
  /// number is then size().
  std::optional<std::size_t> add(RootEnclosure& root) {
    const double key = key_of(root);
    try {
      const auto end = by_key_.upper_bound(key + kKeySpread);
      for (auto near = by_key_.lower_bound(key - kKeySpread); near != end; ++near) {
        if (!differs(root, near->second)) return near->second.number;
      }
    } catch (const Stopped&) {
      return size();
    }
    by_key_.emplace(
        key, KnownRoot{size(), root.chart(), root.bits(), root.box(), root.linearisation().domain});
    return std::nullopt;
  }

  std::size_t size() const { return by_key_.size(); }

 private:
  /// Keys of one root lie within this of each other. See `key_of`.
  static constexpr double kKeySpread = 0x1p-24;

  /// |⟨a, ζ⟩| / ‖a‖‖ζ‖ for a fixed a, to within 2⁻²⁸. It does not depend on the chart, and moves by
  /// at most twice the relative error of ζ. That is under 2⁻³¹, since ζ lies in a domain of radius
  /// 2⁻³² and has a coordinate 1.
  static double key_of(const RootEnclosure& root) {
    constexpr long kBits = 64;
    const Balls x = midpoint(root.linearisation().domain);
    Balls a(x.rows());
    for (std::size_t k = 0; k < a.rows(); ++k) {  // with no symmetry that roots might share
      acb_set_si_si(a(k), static_cast<slong>(101 + k * k * 37 % 211),
                    static_cast<slong>(k * k * k * 53 % 199) - 90);
    }
    ComplexBall norms;
    acb_mul(norms, product(adjoint(a), a, kBits)(0), product(adjoint(x), x, kBits)(0), kBits);
    RealBall key, divisor;
    arb_sqrt(divisor, acb_realref(norms), kBits);
    acb_abs(key, product(adjoint(a), x, kBits)(0), kBits);
    arb_div(key, key, divisor, kBits);
    return arf_get_d(arb_midref(key), ARF_RND_NEAR);
  }

  /// Whether ζ is proved to differ from the member. It is refined until it does, or lies in the
  /// member's domain.
  static bool differs(RootEnclosure& root, const KnownRoot& member) {
    const long cap = 8 * std::max(root.bits(), member.bits);
    do {
      const Balls& x = root.box();
      Balls scaled = member.box;  // to the scale of x, if they are one point
      acb_mat_scalar_mul_acb(scaled, scaled, x(member.chart), root.bits());
      if (acb_mat_overlaps(scaled, x) == 0) return true;
      for (std::size_t k = 0; k < x.rows(); ++k) {
        bss::detail::divide(scaled(k), x(k), x(member.chart), root.bits());
      }
      acb_one(scaled(member.chart));
      if (acb_mat_contains(member.domain, scaled) != 0) return false;
    } while (root.refine(std::min(2 * root.bits(), cap)));
    return false;
  }

  std::multimap<double, KnownRoot> by_key_;
};

}  // namespace smale17::detail::verify
