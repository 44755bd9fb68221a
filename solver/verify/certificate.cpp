#include "solver/verify/certificate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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
