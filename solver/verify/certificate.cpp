#include "solver/verify/certificate.hpp"

#include <fmt/format.h>

#include <numbers>

#include "bss/arithmetic/mpfr.hpp"
#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/verify/caps.hpp"
#include "solver/verify/enclosure.hpp"

namespace smale17 {
namespace {

using namespace detail::verify;

/// A double that is at least x. It is 2^kFloorExponent for a smaller x, and may be infinite.
double double_above(const Mag& x) {
  RealBall value;
  arf_set_mag(arb_midref(value), x);
  if (exponent_above(x) > std::numeric_limits<double>::max_exponent) return HUGE_VAL;
  return std::max(arf_get_d(arb_midref(value), ARF_RND_CEIL), std::ldexp(1.0, kFloorExponent));
}

double log10_above(const Mag& x) {
  constexpr long kBits = 64;
  RealBall value, limit;
  arf_set_mag(arb_midref(value), x);
  arb_log_base_ui(value, value, 10, kBits);
  arb_get_ubound_arf(arb_midref(limit), value, kBits);
  return arf_get_d(arb_midref(limit), ARF_RND_CEIL);
}

/// Fills in what the bound proves.
void judge(const Bound& bound, Certificate& certificate) {
  certificate.enclosed = true;
  certificate.mu = double_above(bound.mu);
  certificate.log10_mu = log10_above(bound.mu);
  certificate.bound = double_above(bound.product);
  certificate.proved = certificate.converges();
  if (certificate.proved) return;
  const std::string size = std::isfinite(certificate.bound)
                               ? fmt::format("{:.3g}", certificate.bound)
                               : fmt::format("1e{:.0f}", std::ceil(log10_above(bound.product)));
  certificate.reason = fmt::format(
      "the point is too far from the root that it leads to: the bound is {}, above 1/3", size);
}

/// The first answer of `test`, as the box shrinks to 2^−depth. Throws Stopped.
template <class Test>
std::optional<bool> decide(RootEnclosure& root, long depth, Test test) {
  const long cap = root.bits() + depth;
  for (;;) {
    if (const std::optional<bool> answer = test()) return answer;
    if (!root.refine(std::min(2 * root.bits(), cap))) return std::nullopt;
  }
}

template <class Predicate>
bool in_some_coordinate(const RootEnclosure& root, Predicate holds) {
  for (std::size_t k = 0; k < root.box().rows(); ++k) {
    if (holds(root.box()(k))) return true;
  }
  return false;
}

/// Whether the form is zero at the root, or nothing if neither is proved.
std::optional<bool> vanishes(const Form& form, RootEnclosure& root) {
  std::size_t bits = 0;
  for (const Term& term : form) bits = std::max(bits, height(term.coefficient));
  const long depth = zero_depth(root.equations()) + 2 * static_cast<long>(bits);
  return decide(root, depth, [&]() -> std::optional<bool> {
    const ComplexBall value = value_at(form, root.box(), root.bits());
    if (acb_contains_zero(value) == 0) return false;
    return acb_is_zero(value) != 0 ? std::optional(true) : std::nullopt;
  });
}

/// Fills the certificate's `real`, `positive` and `nonzero`. They mean something only if the root
/// is finite or the system is projective.
/// One coordinate of the box is 1. So the ratios ζₖ/ζ₀ are all real, positive or nonzero just if
/// the coordinates of the box are.
void prove_signs(RootEnclosure& root, Certificate& certificate) {
  const long depth = zero_depth(root.equations());
  const bool has_conjugates = is_real(*root.equations().sparse);
  certificate.real = decide(root, depth, [&]() -> std::optional<bool> {
    if (in_some_coordinate(root, [](acb_srcptr x) { return arb_is_nonzero(acb_imagref(x)); })) {
      return false;
    }
    if (acb_mat_is_real(root.box()) != 0 || (has_conjugates && root.prove_real())) return true;
    return std::nullopt;
  });
  certificate.nonzero = decide(root, depth, [&]() -> std::optional<bool> {
    if (in_some_coordinate(root, acb_is_zero)) return false;
    return in_some_coordinate(root, acb_contains_zero) ? std::nullopt : std::optional(true);
  });
  const auto not_positive = [](acb_srcptr x) { return arb_is_nonpositive(acb_realref(x)) != 0; };
  const auto doubtful = [](acb_srcptr x) { return arb_is_positive(acb_realref(x)) == 0; };
  if (certificate.real == false || in_some_coordinate(root, not_positive)) {
    certificate.positive = false;
  } else if (certificate.real == true && !in_some_coordinate(root, doubtful)) {
    certificate.positive = true;
  }
}

/// Withdraws the certificate unless every denominator is proved nonzero.
void exclude_poles(const SparseSystem& f, RootEnclosure& root, Certificate& certificate) {
  for (const Denominator& denominator : f.denominators) {
    certificate.proved = false;  // also if the work is stopped
    const auto zero = vanishes(denominator.form, root);
    if (zero == false) continue;
    certificate.pole = zero;
    certificate.reason =
        zero ? fmt::format("the point leads to a pole, where {} is 0", denominator.text)
             : fmt::format(
                   "the point leads to a pole, or too near one to tell: "
                   "{} is not proved nonzero there",
                   denominator.text);
    return;
  }
  certificate.pole = false;
  certificate.proved = true;
}

/// Keeps the enclosure under 1% of the last printed digit.
constexpr long kGuardBits = 8;

/// An exact x rounded to `digits` significant digits, in the style of printf's %g but with its
/// trailing zeros, and in any locale.
std::string decimal(const arf_struct* x, int digits, mpfr_rnd_t rounding) {
  if (arf_is_zero(x) != 0) return "0";
  bss::Float value(std::max<slong>(arf_bits(x), 2));
  arf_get_mpfr(value.get(), x, rounding);
  mpfr_exp_t point = 0;  // |x| ≈ 0.text × 10^point
  char* raw = mpfr_get_str(nullptr, &point, 10, digits, value.get(), rounding);
  const std::string sign = raw[0] == '-' ? "-" : "";
  std::string text = raw + sign.size();
  mpfr_free_str(raw);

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

/// Refines the enclosure until it proves `digits` digits, and fills the certificate's `finite` and
/// `root`, or its `reason`. Throws Stopped.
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

}  // namespace

Certificate detail::verify::certify_keeping(const Equations& f, const ExactPoint& z,
                                            const CertifyOptions& options,
                                            std::shared_ptr<RootEnclosure>& root) {
  if (options.digits < 0 || options.digits > kMaxRootDigits) {
    throw InputError(fmt::format("{} digits were asked for; digits run from 0 to the limit {}",
                                 options.digits, kMaxRootDigits));
  }
  const detail::StandardArithmetic standard;
  Certificate certificate;
  certificate.scaling = options.scaling;
  try {
    auto search = RootEnclosure::find(f, z, options.stop);
    if (search.root) root = std::make_shared<RootEnclosure>(*std::move(search.root));
    certificate.bits = search.bits;
    certificate.reason = search.reason;
    if (root) judge(bound(*root, z, options.scaling), certificate);
    if (certificate.proved && f.sparse != nullptr) exclude_poles(*f.sparse, *root, certificate);
    if (certificate.proved && options.digits > 0) {
      if (f.sparse != nullptr) prove_signs(*root, certificate);
      prove_digits(*root, options.digits, certificate);
    }
  } catch (const Stopped&) {
    certificate.stopped = true;
    certificate.reason = certificate.proved ? "stopped before the digits of the root were proved"
                                            : "stopped before the certificate was complete";
  }
  if (root) certificate.bits = root->bits();
  if (certificate.root.empty())
    certificate.real = certificate.positive = certificate.nonzero = std::nullopt;
  return certificate;
}

Certificate certify(const Equations& f, const ExactPoint& z, const CertifyOptions& options) {
  std::shared_ptr<RootEnclosure> root;
  return certify_keeping(f, z, options, root);
}

}  // namespace smale17
