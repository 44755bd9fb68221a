// The projective Newton operator and the condition number, each in O(N + n³) operations.
#pragma once

#include <functional>
#include <tuple>

#include "bss/core/oracle.hpp"
#include "solver/algebra/evaluate.hpp"
#include "solver/algebra/lq.hpp"
#include "solver/algebra/operator_norm.hpp"
#include "solver/algorithm/rule.hpp"

namespace smale17 {

/// What a Variant's step rule is told of the point that a path has reached.
template <bss::Arithmetic A>
struct StepAt {
  const Real<A>& mu2;    ///< μ², as the model has it.
  const Real<A>& D_3_2;  ///< D^{3/2}
  const Real<A>& t;      ///< From 0 at the start to 1 at the target.
};

namespace detail {

/// In a step, a high power of a small coordinate may underflow, and does no harm.
template <bss::Arithmetic A>
using MayUnderflow = std::conditional_t<bss::Scalar<A>, bss::IgnoreRange, std::tuple<>>;

template <bss::Arithmetic A>
void value_and_jacobian(Evaluator<A>& evaluator, const Vector<A>& h, const Vector<A>& z,
                        Vector<A>& value, Matrix<A>& jacobian) {
  evaluator.value_and_jacobian(h, z, value, jacobian);
}

/// The parts of a Variant that a step uses, as plain pointers for the kernels' sake.
template <bss::Arithmetic A>
struct StepParts {
  decltype(&value_and_jacobian<A>) evaluate = value_and_jacobian<A>;
  Real<A> (*norm_bound)(const Tridiagonal<A>&) = kahan_bound<A>;
  const std::function<Real<A>(const StepAt<A>&)>* step_rule = nullptr;
};

/// The operator norm of the leading block of `gram` that fits t, or the model's bound on it.
template <bss::Arithmetic A>
Real<A> gram_norm(Model model, const StepParts<A>& parts, const Matrix<A>& gram,
                  Tridiagonal<A>& t) {
  if (model != Model::ideal) {
    t.reduce(gram);
    return parts.norm_bound(t);
  }
  const bss::oracle::Call<A> call(bss::Kind::operator_norm);
  t.reduce(gram);
  return largest_eigenvalue(t);
}

}  // namespace detail

/// Works at a unit point z on a system h of norm 1 in *step form*: the coefficients of its
/// monomials, with equation i divided by √dᵢ. Newton's operator ignores that factor, and Ξ becomes
/// the inverse of the Jacobian on z^⊥. Nothing here branches on data or allocates.
template <bss::Arithmetic A>
class Newton {
 public:
  /// Keeps a reference to `shape`.
  Newton(const Shape& shape, Model model, const detail::StepParts<A>& parts = {})
      : model_(model),
        parts_(parts),
        evaluator_(shape),
        lq_(shape.n()),
        value_(shape.n()),
        gram_(shape.n() + 1, shape.n() + 1),
        xi_(shape.n()),
        bordered_(shape.n() + 1) {}

  /// z ← N(h,z), normalised. False, and z meaningless, where the Jacobian is singular.
  Test<A> iterate(const Vector<A>& h, Vector<A>& z) {
    [[maybe_unused]] const detail::MayUnderflow<A> ieee;
    const bss::ScopeOf<A> scope(phase::newton);
    const Test<A> regular = linearise(h, z);
    lq_.subtract_solution(value_, z);
    normalise(z);
    return regular;
  }

  /// μ(h,z)², which the bss model overstates by at most √3. False where it is infinite.
  Test<A> condition_squared(const Vector<A>& h, const Vector<A>& z, Real<A>& mu2) {
    [[maybe_unused]] const detail::MayUnderflow<A> ieee;
    const bss::ScopeOf<A> scope(phase::condition);
    const Test<A> regular = linearise(h, z);
    lq_.inverse_gram(gram_);  // ΞᴴΞ
    mu2 = norm(xi_);
    return regular;
  }

  /// (χ₁χ₂)² for the unit tangent ḣ. Call it once, after `condition_squared` at the same z.
  Real<A> chi_squared(const Vector<A>& tangent, const Vector<A>& z) {
    [[maybe_unused]] const detail::MayUnderflow<A> ieee;
    {
      const bss::ScopeOf<A> scope(phase::evaluate);
      evaluator_.value_at_same_point(tangent, z, value_);
    }
    const bss::ScopeOf<A> scope(phase::condition);
    lq_.border_gram(gram_);
    return norm(bordered_) * (1 + lq_.solution_norm_squared(value_));
  }

  const detail::StepParts<A>& parts() const { return parts_; }

 private:
  Test<A> linearise(const Vector<A>& h, const Vector<A>& z) {
    {
      const bss::ScopeOf<A> scope(phase::evaluate);
      parts_.evaluate(evaluator_, h, z, value_, lq_.matrix());
    }
    lq_.restrict_to_tangent(z);
    return lq_.factor();
  }

  Real<A> norm(Tridiagonal<A>& t) { return detail::gram_norm(model_, parts_, gram_, t); }

  Model model_;
  detail::StepParts<A> parts_;
  Evaluator<A> evaluator_;
  Lq<A> lq_;
  Vector<A> value_;
  Matrix<A> gram_;
  Tridiagonal<A> xi_, bordered_;
};

}  // namespace smale17
