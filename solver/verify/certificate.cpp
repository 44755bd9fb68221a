#include "solver/verify/certificate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "solver/algebra/error.hpp"
#include "solver/algebra/standard_arithmetic.hpp"
#include "solver/verify/bound.hpp"
#include "solver/verify/digits.hpp"
#include "solver/verify/properties.hpp"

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

Certificate certify(const System& f, const ExactPoint& z, const CertifyOptions& options) {
  std::shared_ptr<RootEnclosure> root;
  return certify_keeping(f, z, options, root);
}

Certificate certify(const SparseSystem& f, const ExactPoint& z, const CertifyOptions& options) {
  std::shared_ptr<RootEnclosure> root;
  return certify_keeping(f, z, options, root);
}

}  // namespace smale17
