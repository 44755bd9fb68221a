// The decimal digits of an enclosed root.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/verify/caps.hpp"
#include "solver/verify/enclosure.hpp"

namespace smale17::detail::verify {
namespace {

/// Keeps the enclosure under 1% of the last printed digit.
constexpr long kGuardBits = 8;

/// An exact x rounded to `digits` significant digits, in the style of printf's %g but with its
/// trailing zeros, and in any locale.
std::string decimal(const arf_struct* x, int digits, mpfr_rnd_t rounding) {
  if (arf_is_zero(x) != 0) return "0";
  mpfr_t value;
  mpfr_init2(value, std::max<slong>(arf_bits(x), 2));
  arf_get_mpfr(value, x, rounding);
  mpfr_exp_t point = 0;  // |x| ≈ 0.text × 10^point
  char* raw = mpfr_get_str(nullptr, &point, 10, digits, value, rounding);
  const std::string sign = raw[0] == '-' ? "-" : "";
  std::string text = raw + sign.size();
  mpfr_free_str(raw);
  mpfr_clear(value);

  if (point <= 0 && point > -4) return sign + "0." + std::string(-point, '0') + text;
  const bool positional = point > 0 && point <= digits;
  if (const long whole = positional ? point : 1; whole < digits) text.insert(whole, ".");
  return positional ? sign + text : fmt::format("{}{}e{}", sign, text, point - 1);
}

std::string decimal_above(const Mag& x) {
  RealBall value;
  arf_set_mag(arb_midref(value), x);
  return decimal(arb_midref(value), 2, MPFR_RNDU);
}

Coordinate coordinate(acb_srcptr x, int digits, long bits) {
  const auto print = [&](arb_srcptr part) -> std::string {
    return arb_contains_zero(part) != 0 ? "0" : decimal(arb_midref(part), digits, MPFR_RNDN);
  };
  Coordinate result{print(acb_realref(x)), print(acb_imagref(x)), "", acb_contains_zero(x) != 0};
  // The text is read back, so the radius covers whatever the printing did.
  ComplexBall error;
  arb_set_str(acb_realref(error), result.re.c_str(), bits);
  arb_set_str(acb_imagref(error), result.im.c_str(), bits);
  acb_sub(error, error, x, bits);
  Mag size;
  acb_get_mag(size, error);
  result.radius = decimal_above(size);
  return result;
}

/// What a coordinate's enclosure must reach before it is printed.
struct Goal {
  long relative_bits;
  long zero_bits;  ///< Holding zero is accepted within 2^−zero_bits.

  /// About how many more bits x needs, if any. While x holds zero it asks for at most `stride`.
  long missing(acb_srcptr x, long stride) const {
    Mag size;
    if (acb_contains_zero(x) != 0) {
      acb_get_mag(size, x);
      return std::clamp(exponent_above(size) + zero_bits, 0L, stride);
    }
    long bits = 0;
    for (arb_srcptr part : {acb_realref(x), acb_imagref(x)}) {
      // A part that is printed as 0 is measured against the modulus, any other against itself.
      if (arb_contains_zero(part) != 0) {
        acb_get_mag_lower(size, x);
      } else {
        arb_get_mag_lower(size, part);
      }
      mag_div(size, arb_radref(part), size);
      bits = std::max(bits, exponent_above(size) + relative_bits);
    }
    return bits;
  }
};

/// ζₖ/ζ₀ for k ≥ 1.
Balls affine(const Balls& zeta, long bits) {
  Balls result(zeta.rows() - 1);
  for (std::size_t k = 1; k < zeta.rows(); ++k)
    bss::detail::divide(result(k - 1), zeta(k), zeta(0), bits);
  return result;
}

}  // namespace

void prove_digits(RootEnclosure& root, int digits, Certificate& certificate) {
  const Equations& f = root.equations();
  const long relative_bits = std::lround(digits * std::numbers::ln10 / std::numbers::ln2 + 1);
  const Goal goal{relative_bits + kGuardBits, relative_bits + zero_depth(f)};
  Balls values;
  for (;;) {
    const acb_srcptr zeta_0 = root.box()(0);
    certificate.finite = acb_contains_zero(zeta_0) == 0;
    long missing = 0;
    if (f.projective()) {
      values = root.box();
    } else if (certificate.finite) {
      values = affine(root.box(), root.bits());
    } else {
      values = Balls();
      missing = goal.missing(zeta_0, root.bits());
    }
    for (std::size_t k = 0; k < values.rows(); ++k) {
      missing =
          std::max(missing, acb_is_finite(values(k)) != 0 ? goal.missing(values(k), root.bits())
                                                          : root.bits());
    }
    if (missing == 0) break;
    if (!root.refine(root.bits() + missing + 64)) {
      certificate.reason = fmt::format("{} digits of the root need more than the cap of {} bits",
                                       digits, root.bits());
      return;
    }
  }
  if (values.rows() == 0) {
    Mag size;
    acb_get_mag(size, root.box()(0));
    certificate.at_infinity = mag_is_zero(size) != 0;
    certificate.reason = certificate.at_infinity
                             ? "the root is at infinity"
                             : fmt::format(
                                   "the root is at infinity, or too near it to tell: x0 is at most "
                                   "{} of its largest coordinate",
                                   decimal_above(size));
  }
  std::vector<Coordinate> printed;
  for (std::size_t k = 0; k < values.rows(); ++k) {
    root.system().poll();
    printed.push_back(coordinate(values(k), digits, std::max(root.bits(), relative_bits + 64)));
  }
  certificate.root = std::move(printed);
}

}  // namespace smale17::detail::verify
