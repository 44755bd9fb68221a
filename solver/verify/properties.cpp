#include "solver/verify/properties.hpp"

#include <algorithm>

#include "solver/verify/ball_terms.hpp"
#include "solver/verify/caps.hpp"

namespace smale17::detail::verify {
namespace {

/// The first answer of `test`, as the box shrinks to 2^−depth.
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

}  // namespace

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

// One coordinate of the box is 1. So the ratios ζₖ/ζ₀ are all real, positive or nonzero just if the
// coordinates of the box are.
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

}  // namespace smale17::detail::verify
