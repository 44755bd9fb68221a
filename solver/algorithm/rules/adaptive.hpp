// The adaptive tracker: Runge and Kutta's predictor, three Newton corrections, and a step size
// that follows how fast those converge. Nothing proves that it stays on its path.
#pragma once

#include "solver/algorithm/rules/step_rule.hpp"

namespace smale17::detail {

/// Corrections below 2^−this count as zero, unless a path is given more precision. It is a little
/// under the root of a double's precision: roots that close are where rounding stops a path anyway.
inline constexpr long kToleranceBits = 30;

/// `normalise`, but with no fault where a wild step has left nothing.
template <bss::Arithmetic A>
void back_to_sphere(Vector<A>& z) {
  const Real<A> norm = root_of_squares(norm_squared(z));
  const Real<A> scale = 1 / select(norm > 0, norm, Real<A>(1));
  for (Complex<A>& entry : z) entry = scale * entry;
}

/// A system to first order at a point, in a form that squares no small number: each row is first
/// brought to size 1. Near the target a system may be as small as 1 − t, and its Jacobian with it.
template <bss::Arithmetic A>
class DenseJet {
 public:
  /// Keeps a reference to `shape`.
  DenseJet(const Shape& shape, const StepParts<A>& parts = {})
      : parts_(parts),
        evaluator_(shape),
        lq_(shape.n()),
        value_(shape.n()),
        sizes_(shape.n()),
        move_(shape.n() + 1),
        gram_(shape.n(), shape.n()),
        xi_(shape.n()) {}

  void linearise(const Vector<A>& h, const Vector<A>& z) {
    {
      const bss::ScopeOf<A> scope(phase::evaluate);
      parts_.evaluate(evaluator_, h, z, value_, lq_.matrix());
    }
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      const auto row = lq_.matrix()[i];
      Real<A> size;
      for_each_part(row, [&](const Real<A>& x) { size += abs(x); });
      sizes_[i] = select(size > 0, size, Real<A>(1));
      const Real<A> scale = 1 / sizes_[i];
      for (Complex<A>& entry : row) entry = scale * entry;
    }
    lq_.restrict_to_tangent(z);
    regular_ = lq_.factor();
  }

  // Of the last linearisation.
  const Test<A>& regular() const { return regular_; }
  /// ‖Ξ‖², which is μ² for a system of norm 1.
  Real<A> xi_squared(Model model) {
    const bss::ScopeOf<A> scope(phase::condition);
    Real<A> least = sizes_[0];
    for (std::size_t i = 1; i < sizes_.size(); ++i) {
      least = select(sizes_[i] < least, sizes_[i], least);
    }
    lq_.inverse_gram(gram_);
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      sizes_[i] = least / sizes_[i];
      for (std::size_t j = 0; j <= i; ++j) gram_[i][j] = sizes_[i] * sizes_[j] * gram_[i][j];
    }
    return gram_norm(model, parts_, gram_, xi_) / least / least;
  }

  /// Takes the value of another system at the same point z.
  void evaluate(const Vector<A>& other, const Vector<A>& z) {
    evaluator_.value_at_same_point(other, z, value_);
  }
  /// The move in z^⊥ that cancels the value.
  const Vector<A>& solve() {
    for (std::size_t i = 0; i < value_.size(); ++i) value_[i] = value_[i] / sizes_[i];
    for (Complex<A>& entry : move_) entry = {};
    lq_.subtract_solution(value_, move_);
    return move_;
  }

 private:
  StepParts<A> parts_;
  Evaluator<A> evaluator_;
  Lq<A> lq_;
  Test<A> regular_;
  Vector<A> value_;
  std::vector<Real<A>> sizes_;
  Vector<A> move_;
  Matrix<A> gram_;
  Tridiagonal<A> xi_;
};

/// Newton's operator, on a dense system or on the terms of a sparse one.
template <bss::Arithmetic A, class Jet = DenseJet<A>>
class Corrector : public Jet {
 public:
  using Jet::Jet;

  /// z ← N(h,z), normalised. Returns the squared length of the correction.
  Real<A> correct(const Vector<A>& h, Vector<A>& z) {
    const bss::ScopeOf<A> scope(phase::newton);
    Jet::linearise(h, z);
    const Vector<A>& move = Jet::solve();
    for (std::size_t k = 0; k < z.size(); ++k) z[k] += move[k];
    back_to_sphere(z);
    return norm_squared(move);
  }

  /// To first order, how far the root z of h moves when h changes by `change`.
  const Vector<A>& tangent(const Vector<A>& h, const Vector<A>& change, const Vector<A>& z) {
    const bss::ScopeOf<A> scope(phase::newton);
    Jet::linearise(h, z);
    {
      const bss::ScopeOf<A> inner(phase::evaluate);
      Jet::evaluate(change, z);
    }
    return Jet::solve();
  }
};

/// Follows h = (1 − t) g + t f. It keeps t and 1 − t apart, so that both ends are resolved, and a
/// step covers the share τ of what is left. A step is one attempt: a rejected one costs the same.
template <bss::Arithmetic A, class Solver = Corrector<A>>
class AdaptiveStepper {
 public:
  /// Keeps a reference to `shape`.
  AdaptiveStepper(const Shape& shape, Rule rule, const StepParts<A>& parts = {})
      : rule_(rule), corrector_(shape, parts), h_(shape.N()), y_(shape.n() + 1) {}

  /// For states as large as `like`. Each degree of `care` quarters the error that a step may have.
  AdaptiveStepper(Solver corrector, const Homotopy<A>& like, Rule rule, int care)
      : rule_(rule),
        care_(care),
        corrector_(std::move(corrector)),
        h_(like.path.g.size()),
        y_(like.z.size()) {}

  void begin(Homotopy<A>& state) {
    const bss::ScopeOf<A> scope(phase::condition);
    corrector_.linearise(state.path.g, state.z);
    state.regular = corrector_.regular();
    state.mu2 = corrector_.xi_squared(rule_.model);
    state.remaining = 1;
    state.tau = Real<A>(1) / 8;
    state.decide(rule_, !Test<A>());
  }

  void step(Homotopy<A>& state) {
    const bss::ScopeOf<A> scope(phase::path);
    const Real<A> one = 1;
    const Real<A> stride = state.tau * state.remaining;
    const Real<A> t = state.t + stride;
    const Real<A> rest = (one - state.tau) * state.remaining;
    const Real<A> length = predict(state, stride, t, rest);
    const std::array w{corrector_.correct(h_, y_), corrector_.correct(h_, y_),
                       corrector_.correct(h_, y_)};

    // The prediction's error, relative to the move and to the reach of Newton's method, as a
    // square. Both grow like τ⁴, and the aim is 1/32.
    const auto ratio = [&](const Real<A>& later, const Real<A>& earlier) {
      return select(later < state.step_scale, Real<A>(), later / max(earlier, state.step_scale));
    };
    const Real<A> moved = ratio(w[0], length);
    const Real<A> slow = ratio(w[1], w[0]);
    const Real<A> error = (1024 << (4 * care_)) * max(moved, slow);
    // Corrections can shrink fast in one direction and hide a slow one, which later steps would
    // mend. The landing has none, so its last correction must be under the root of the tolerance.
    const Test<A> settled = (rest > 0) | (w[2] * w[2] < state.step_scale);
    // Every test fails on a NaN.
    const Test<A> accepted = corrector_.regular() & (error < 16) & (length < one) &
                             (64 * ratio(w[2], w[1]) < one) & settled;

    const Real<A> norm2 = t * t + rest * rest + 2 * t * rest * state.path.c;
    state.mu2 = select(accepted, norm2 * corrector_.xi_squared(rule_.model), state.mu2);
    for (std::size_t k = 0; k < y_.size(); ++k) state.z[k] = select(accepted, y_[k], state.z[k]);
    state.t = select(accepted, t, state.t);
    state.remaining = select(accepted, rest, state.remaining);

    const Real<A> tau = state.tau / shrinkage(error, length, accepted);
    state.tau = select(tau < one, tau, one);
    state.regular = !stalls(state, error, length);
    state.decide(rule_, state.remaining > 0);
  }

  /// dz / d log(1 − t), from the tangent. It tells where a path that has failed was heading.
  const Vector<A>& course(const Homotopy<A>& state) {
    state.path.blend(state.remaining, state.t, h_);
    state.path.blend(state.remaining, -state.remaining, change_);
    return corrector_.tangent(h_, change_, state.z);
  }

 private:
  /// Leaves the predicted point in y_ and its system in h_. Returns the first slope's length².
  Real<A> predict(const Homotopy<A>& state, const Real<A>& stride, const Real<A>& t,
                  const Real<A>& rest) {
    const Path<A>& path = state.path;
    const Real<A> half = Real<A>(1) / 2;
    const auto from_z = [&](const Real<A>& share, const Vector<A>& move) {
      for (std::size_t k = 0; k < y_.size(); ++k) y_[k] = state.z[k] + share * move[k];
      back_to_sphere(y_);
    };
    const auto add_slope = [&](const Real<A>& weight) -> const Vector<A>& {
      const Vector<A>& slope = corrector_.tangent(h_, change_, y_);
      for (std::size_t k = 0; k < y_.size(); ++k) sum_[k] += weight * slope[k];
      return slope;
    };
    path.blend(-stride, stride, change_);
    path.blend(state.remaining, state.t, h_);
    sum_ = corrector_.tangent(h_, change_, state.z);
    Real<A> length = norm_squared(sum_);
    from_z(half, sum_);
    path.blend(half * (state.remaining + rest), half * (state.t + t), h_);
    from_z(half, add_slope(2));
    from_z(1, add_slope(2));
    path.blend(rest, t, h_);
    add_slope(1);
    from_z(Real<A>(1) / 6, sum_);
    return length;
  }

  /// Whether the steps are set by rounding and no longer by the path.
  static Test<A> stalls(const Homotopy<A>& state, const Real<A>& error, const Real<A>& length) {
    const Real<A>& tolerance2 = state.step_scale;
    // Even a move of a thousand tolerances, and under the root of one, is badly predicted.
    const Test<A> at_rest =
        (!(error < 1)) & (length < tolerance2 * (1 << 20)) & (256 * length * length < tolerance2);
    // Near the target τ is under the fourth root of the tolerance.
    const Real<A> tau2 = state.tau * state.tau;
    const Real<A> tau4 = tau2 * tau2;
    const Test<A> crawls = (1024 * state.remaining < 1) & (tau4 * tau4 < tolerance2);
    // Or a step changes neither t nor 1 − t in its first 26 bits.
    return at_rest | crawls | (state.tau * (1 << 26) <= state.t);
  }

  /// What τ is divided by: from 1/2 to 4, and more after a prediction that left the sphere's scale.
  static Real<A> shrinkage(const Real<A>& error, const Real<A>& length, const Test<A>& accepted) {
    const Real<A> least = select(accepted, Real<A>(1) / 2, Real<A>(2));
    const Real<A> bounded = select(error < 65536, error, Real<A>(65536));
    const Real<A> wanted = root_of_squares(root_of_squares(root_of_squares(bounded)));
    const Real<A> far = select(length < (1L << 40), length, Real<A>(1L << 40));
    return max(max(least, wanted), root_of_squares(far + far));
  }

  Rule rule_;
  int care_ = 0;
  Solver corrector_;
  Vector<A> h_, change_ = h_, y_, sum_ = y_;
};

template <>
struct StepRule<Tracker::adaptive> {
  static double mean_steps(const Shape& shape) {
    return 10 + 2 * static_cast<double>(shape.n()) + shape.D();
  }
  static constexpr RuleTraits traits{
      .name = "adaptive", .adaptive = true, .mean_steps = mean_steps};

  template <bss::Scalar A>
  static Real<A> scale(const Real<A>& /*D_3_2*/) {
    return Real<A>(1) / (1L << (2 * kToleranceBits));
  }
};

}  // namespace smale17::detail
