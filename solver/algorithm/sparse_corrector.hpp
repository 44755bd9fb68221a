// What a Corrector asks of a system that is given by its terms. See DenseJet.
#pragma once

#include "solver/algebra/sparse_lu.hpp"
#include "solver/algorithm/rules/adaptive.hpp"
#include "solver/algorithm/sparse_machine.hpp"

namespace smale17::detail {

/// Restricting the Jacobian to z^⊥ would fill it. So this solves in the chart of a large
/// coordinate of z, and projects the solution on z^⊥. At a root that comes to the same.
template <bss::Scalar A>
class SparseJet {
 public:
  /// Keeps a reference to `layout`. If it is `affine`, its moves leave x₀ alone instead.
  explicit SparseJet(const SparseShape& layout, bool affine = false)
      : layout_(layout),
        affine_(affine),
        evaluator_(layout.support),
        lu_(layout.support),
        value_(layout.shape.n()),
        move_(layout.shape.n() + 1),
        scales_(layout.shape.n()) {}

  void linearise(const Vector<A>& h, const Vector<A>& z) {
    z_ = z;
    choose_chart();
    for (std::size_t k = 0; k < z.size(); ++k) move_[k] = stretch_ * z[k];
    lu_.clear();
    {
      const bss::ScopeOf<A> scope(phase::evaluate);
      evaluator_.value_and_jacobian(h, move_, value_, lu_.matrix());
    }
    for (std::size_t i = 0; i < scales_.size(); ++i) {  // or pivots would follow the rows' sizes
      const auto row = lu_.matrix()[i];
      Real<A> size;
      for (const std::size_t k : layout_.support.columns(i))
        size += abs(row[k].re) + abs(row[k].im);
      scales_[i] = 1 / select(size > 0, size, Real<A>(1));
      for (const std::size_t k : layout_.support.columns(i)) row[k] = scales_[i] * row[k];
    }
    regular_ = Test<A>(lu_.factor(chart_));
  }

  // Of the last linearisation.
  const Test<A>& regular() const { return regular_; }
  /// ‖Ξ‖² would take O(n³) operations. This is the lower bound ‖Ξv‖²/‖v‖² for one fixed v.
  Real<A> xi_squared(Model /*model*/) {
    const bss::ScopeOf<A> scope(phase::condition);
    Real<A> length;
    for (std::size_t i = 0; i < value_.size(); ++i) {
      const int d = layout_.shape.degree(i), twist = static_cast<int>(i * i % 7) - 3;
      value_[i] = raised(stretch_, d) * Complex<A>{2 * d, twist * d};  // from √d·vᵢ
      length += (4 + twist * twist) * d;
    }
    return norm_squared(solve()) / length;
  }

  void evaluate(const Vector<A>& other, const Vector<A>& /*z*/) {
    evaluator_.value_at_same_point(other, value_);
  }
  const Vector<A>& solve() {
    if (!regular_.mask()) return move_ = Vector<A>(z_.size());
    for (std::size_t i = 0; i < value_.size(); ++i) value_[i] = scales_[i] * value_[i];
    lu_.solve(value_, move_);
    const Complex<A> along = affine_ ? Complex<A>() : inner_product(move_, z_);
    for (std::size_t k = 0; k < z_.size(); ++k) move_[k] = shrink_ * (along * z_[k] - move_[k]);
    return move_;
  }

 private:
  /// It stays while its coordinate is half of the largest, so that a step seldom has two. The
  /// system is evaluated where the largest is 1, since a high power would underflow on the sphere.
  void choose_chart() {
    std::size_t largest = chart_;
    const Real<A> present = abs_squared(z_[chart_]);
    Real<A> most = present;
    for (std::size_t k = 0; k < z_.size(); ++k) {
      Real<A> size = abs_squared(z_[k]);
      if (!(size > most)) continue;
      most = std::move(size);
      largest = k;
    }
    if (!affine_ && most > 4 * present) chart_ = largest;
    shrink_ = root_of_squares(most);
    stretch_ = 1 / select(shrink_ > 0, shrink_, Real<A>(1));
  }

  const SparseShape& layout_;
  bool affine_;
  SparseEvaluator<A> evaluator_;
  SparseLu<A> lu_;
  std::size_t chart_ = 0;
  Real<A> stretch_, shrink_;  // from z to the point of evaluation, and back
  Test<A> regular_;
  Vector<A> z_, value_, move_;
  std::vector<Real<A>> scales_;
};

template <bss::Scalar A>
using SparseCorrector = Corrector<A, SparseJet<A>>;

/// Newton's method on the target, in the chart x₀ = 1. In projective space a huge root lies next to
/// the singular points at infinity, and a path needs many bits to part from them. In this chart the
/// size of a coordinate does not matter.
template <bss::Scalar A>
class AffineNewton {
 public:
  explicit AffineNewton(const SparseShape& layout) : jet_(layout, true) {}

  void step(Homotopy<A>& state) {
    constexpr int kMostGrowth = 16;  // a high power takes many steps to come back from too far
    const bss::ScopeOf<A> scope(phase::newton);
    Vector<A>& z = state.z;
    jet_.linearise(state.path.f, z);
    const Vector<A>& move = jet_.solve();
    Real<A> largest;  // of the squared moves, each relative to its coordinate
    for (std::size_t k = 1; k < z.size(); ++k) {
      largest = max(largest, abs_squared(move[k]) / (abs_squared(z[k]) + abs_squared(z[0])));
    }
    const Real<A> damping = max(root_of_squares(largest) / kMostGrowth, Real<A>(1));
    for (std::size_t k = 1; k < z.size(); ++k) z[k] += move[k] / damping;
    back_to_sphere(z);
    state.regular = state.allowed = jet_.regular();
    state.running = largest > state.step_scale;
  }

 private:
  SparseJet<A> jet_;
};

}  // namespace smale17::detail
