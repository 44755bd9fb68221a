// A path of the infinite-precision machine, enclosed step by step around a rounded run.
#pragma once

#include "bss/arithmetic/ball_slopes.hpp"
#include "solver/run/backends/proof/centre.hpp"
#include "solver/run/backends/proof/parallelotope.hpp"

namespace smale17::detail {

using bss::Enclosure;
using bss::detail::BallSlope;
using bss::detail::BallSlopes;

/// The set's entries stay under about 2^this, far from the range of a double.
inline constexpr long kMostExponent = 200;

/// Slopes in doubles err by about 2⁻⁵³μ² times a few hundred, which the steps compound. The paper's
/// rule gets the higher limit, since it takes too many steps there for the slow way.
inline double most_mu2_for_doubles(Rule rule) {
  return rule.tracker == Tracker::paper ? 0x1p26 : 0x1p20;
}

inline Enclosure exact(const Real<Mpfr>& x) { return Ball::around(read_out(x), {}); }

inline Enclosure exact(double x) {
  Enclosure ball;
  arb_set_d(ball.get(), x);
  return ball;
}

inline Enclosure shifted(Enclosure x, long shift) {
  arb_mul_2exp_si(x.get(), x.get(), shift);
  return x;
}

/// A double that is at least |x|, and is 0 only if x is.
inline double size_above(const Enclosure& x) {
  if (arb_is_zero(x.get()) != 0) return 0;
  Enclosure bound;
  arb_get_abs_ubound_arf(arb_midref(bound.get()), x.get(), 30);
  return std::max(arf_get_d(arb_midref(bound.get()), ARF_RND_UP), 0x1p-300);
}

/// Raises `unit` until x is under 2^kMostExponent units.
inline void make_room(const Enclosure& x, long& unit) {
  if (arb_is_finite(x.get()) == 0) throw bss::Undecided("the enclosure is unbounded");
  Enclosure bound;
  arb_get_abs_ubound_arf(arb_midref(bound.get()), x.get(), 30);
  if (arb_is_zero(bound.get()) != 0) return;
  const long exponent = arf_abs_bound_lt_2exp_si(arb_midref(bound.get()));
  if (exponent > 1L << 20) throw bss::Undecided("the enclosure is unbounded");
  unit = std::max(unit, exponent - kMostExponent);
}

inline std::vector<Enclosure> distances(Homotopy<Ball>& balls, Centre& centre) {
  std::vector<Enclosure> all = centre.exact_coordinates();
  auto entry = all.begin();
  balls.for_each_coordinate([&](const Real<Ball>& x) {
    *entry = Ball::sub(read_out(x), *entry);
    ++entry;
  });
  return all;
}

/// Entry (i, j) of the set's matrix, as a true length.
inline Enclosure edge(const Parallelotope& set, long i, long j, long unit, long t_shift) {
  return shifted(exact(set.B(i, j)), unit - (i == 0 ? t_shift : 0));
}

inline Span span_of(const Enclosure& mu2, const Enclosure& tau) {
  if (arb_is_positive(mu2.get()) == 0 || arb_is_finite(mu2.get()) == 0 ||
      arb_is_finite(tau.get()) == 0) {
    throw bss::Undecided("the enclosure is unbounded");
  }
  const auto ends = [](const Enclosure& x) {
    std::pair both{bss::Float(Mpfr::bits()), bss::Float(Mpfr::bits())};
    arb_get_interval_mpfr(both.first.get(), both.second.get(), x.get());
    return both;
  };
  auto [least, most] = ends(mu2);
  const auto [least_tau, most_tau] = ends(tau);
  return {std::move(least), std::move(most), Mpfr::to_double(least_tau), Mpfr::to_double(most_tau)};
}

/// The exact coordinates are the centre's plus 2^unit times a point of `set`, whose first
/// coordinate, t, is divided by 2^t_shift besides. The centre has taken the exact run's branches.
struct EnclosedState {
  Centre centre;
  Parallelotope set;
  long unit, t_shift = 0;

  /// A ball around each exact coordinate.
  std::vector<Enclosure> hull() { return hull_around(centre.exact_coordinates()); }

  std::vector<Enclosure> hull_around(std::vector<Enclosure> all) const {
    for (long i = 0; i < std::ssize(all); ++i) {
      for (long j = 0; j < std::ssize(all); ++j) {
        arb_add_error(all[i].get(), edge(set, i, j, unit, t_shift).get());
      }
    }
    return all;
  }
};

/// Takes each step in the cheapest of three ways that decides it: on slopes in doubles, on slopes
/// in balls, or on plain balls. The last loses some bits to wrapping, but keeps exact values exact.
/// Balls have the thread's precision. Nothing here should be on the bill.
class EnclosingStepper {
 public:
  /// `start` encloses the state after `begin`. Keeps a reference to `shape`.
  EnclosingStepper(const Shape& shape, Rule rule, Homotopy<Ball> start, std::size_t width)
      : shape_(shape),
        rule_(rule),
        width_(std::min<std::size_t>(width, 4)),  // one path gains nothing from more
        m_(static_cast<long>(2 * shape.n() + 3)),
        balls_(std::move(start)),
        ball_stepper_(shape, rule),
        slopes_(Homotopy<BallSlopes>::blank(shape)),
        slope_stepper_(shape, rule),
        kernel_(new_slope_kernel(width_, shape, rule)),
        D_(m_, m_),
        e_(m_) {
    convert(balls_, slopes_, [](const Enclosure& x) { return BallSlope{x, {}}; });
  }

  /// The first state, around a centre of so many bits. Call it once.
  EnclosedState begin(long centre_bits) {
    EnclosedState state{Centre(shape_, rule_, balls_, centre_bits, width_), {}, 0};
    state.unit = state.centre.unit();
    std::vector<Enclosure> rounded;
    state.centre.state().for_each_constant(
        [&](const Real<Mpfr>& x) { rounded.push_back(exact(x)); });
    std::vector<Uncertain> constants;
    balls_.for_each_constant([&](const Real<Ball>& x) {
      const Enclosure& centre = rounded[constants.size()];
      const double v = Ball::to_double(centre);
      const double r = std::max(size_above(Ball::sub(read_out(x), exact(v))),
                                size_above(Ball::sub(centre, exact(v))));
      constants.push_back({v, r, size_above(shifted(Ball::sub(read_out(x), centre), -state.unit))});
    });
    // A limit on μ² that is far past the slopes' own decides as a lower one does.
    if (Uncertain& limit = constants[1];
        arb_gt(read_out(balls_.mu2_limit).get(), exact(0x1p101).get()) != 0) {
      limit = {0x1p100, 0, 0};
    }
    kernel_->set_constants(constants.data());
    set_box(state, distances(balls_, state.centre));
    return state;
  }

  /// Throws Undecided if the enclosure is too wide to tell which way the exact machine goes.
  void step(EnclosedState& state) {
    state.centre.step();
    last_ = Way::double_slopes;
    if (on_double_slopes(state)) return;
    last_ = Way::ball_slopes;
    const Balls old_centre = state.centre.exact_old_coordinates();
    const Balls hull = state.hull_around(old_centre);
    // The condition tracker lands on t = 1 exactly, which a turned frame would blur.
    const bool landing = mpfr_cmp_ui(read_out(state.centre.state().next).get(), 1) >= 0;
    if (landing || !state.centre.reading().running || !on_ball_slopes(state, hull, old_centre)) {
      last_ = Way::balls;
      on_balls(state, hull);
    }
  }

  /// Of the state that the last call gave.
  Span span() const {
    if (last_ == Way::balls) return span_of(read_out(balls_.mu2), read_out(balls_.tau));
    if (last_ == Way::ball_slopes) return span_of(read_out(slopes_.mu2).v, read_out(slopes_.tau).v);
    const auto ball = [](const Uncertain& x) {
      return Ball::around(Mpfr::from_double(x.v), Mpfr::from_double(x.r));
    };
    return span_of(ball(kernel_->mu2()), ball(kernel_->tau()));
  }

 private:
  using Balls = std::vector<Enclosure>;

  bool on_double_slopes(EnclosedState& state) {
    const Reading& at = state.centre.reading();
    if (!at.running || state.t_shift != 0 ||
        !(Mpfr::to_double(at.mu2) < most_mu2_for_doubles(rule_))) {
      return false;
    }
    const double sigma = std::ldexp(1.0, static_cast<int>(std::max(state.unit, -1000L)));
    if (!kernel_->step(state.centre.old_coordinates().data(), state.centre.coordinates().data(),
                       sigma, state.set.B.data(), D_.data(), e_.data())) {
      return false;
    }
    if (rule_.model == Model::ideal) {  // the slopes do not bound the rounding of an operator norm
      const Balls local = step_from(state.centre.exact_old_coordinates(), state);
      for (long i = 0; i < m_; ++i) {
        e_[i] = (e_[i] + size_above(shifted(local[i], -state.unit))) * (1 + 0x1p-50);
        if (!(e_[i] < 0x1p400)) throw bss::Undecided("the enclosure is unbounded");
      }
    }
    state.set = Parallelotope::around(D_, e_);
    return true;
  }

  bool on_ball_slopes(EnclosedState& state, const Balls& hull, const Balls& old_centre) {
    long i = 0;
    slopes_.for_each_coordinate([&](Real<BallSlopes>& x) {
      BallSlope value{hull[i], {}};
      for (long j = 0; j < m_; ++j)
        value.d.push_back(edge(state.set, i, j, state.unit, state.t_shift));
      x = bss::load<BallSlopes>(std::move(value));
      ++i;
    });
    try {
      slope_stepper_.step(slopes_);
    } catch (const bss::Undecided&) {
      return false;
    }
    if (!slopes_.running.mask()) return false;

    // Where μ is large, z moves μ times as fast as t. In that unit of t the frame stays well
    // scaled.
    const bss::Float& mu2 = state.centre.reading().mu2;
    state.t_shift =
        Mpfr::to_double(mu2) < most_mu2_for_doubles(rule_) ? 0 : mpfr_get_exp(mu2.get()) / 2;
    std::vector<Balls> rows;
    const Balls local = step_from(old_centre, state);
    slopes_.for_each_coordinate([&](const Real<BallSlopes>& x) {
      Balls row = read_out(x).d;
      row.resize(m_);
      row.push_back(local[rows.size()]);
      for (Enclosure& entry : row) {
        if (rows.empty()) entry = shifted(entry, state.t_shift);
        make_room(entry, state.unit);
      }
      rows.push_back(std::move(row));
    });
    for (i = 0; i < m_; ++i) {
      Enclosure rest;
      arb_add_error(rest.get(), shifted(rows[i][m_], -state.unit).get());
      for (long j = 0; j < m_; ++j) {
        const Enclosure entry = shifted(rows[i][j], -state.unit);
        D_(i, j) = Ball::to_double(entry);
        arb_add_error(rest.get(), Ball::sub(entry, exact(D_(i, j))).get());
      }
      e_[i] = size_above(rest);
    }
    state.set = Parallelotope::around(D_, e_);
    return true;
  }

  void on_balls(EnclosedState& state, const Balls& hull) {
    set_box(state, step_from(hull, state));
    const Reading& at = state.centre.reading();
    if (at.regular != balls_.regular.mask() || at.allowed != balls_.allowed.mask() ||
        at.running != balls_.running.mask()) {
      throw bss::Undecided("the rounded run takes another branch");
    }
  }

  /// Sets the coordinates of `balls_`, takes a step, and returns their distances from the centre.
  Balls step_from(const Balls& coordinates, EnclosedState& state) {
    auto entry = coordinates.begin();
    balls_.for_each_coordinate([&](Real<Ball>& x) { x = bss::load<Ball>(*entry++); });
    ball_stepper_.step(balls_);
    return distances(balls_, state.centre);
  }

  void set_box(EnclosedState& state, const Balls& distances) const {
    state.t_shift = 0;
    for (const Enclosure& distance : distances) make_room(distance, state.unit);
    Eigen::VectorXd radii(m_);
    for (long i = 0; i < m_; ++i) radii[i] = size_above(shifted(distances[i], -state.unit));
    state.set = Parallelotope::box(radii);
  }

  const Shape& shape_;
  Rule rule_;
  std::size_t width_;
  long m_;
  Homotopy<Ball> balls_;
  CertifiedStepper<Ball> ball_stepper_;
  Homotopy<BallSlopes> slopes_;
  CertifiedStepper<BallSlopes> slope_stepper_;
  std::unique_ptr<SlopeKernel> kernel_;
  Parallelotope::Matrix D_;
  Eigen::VectorXd e_;
  enum class Way { double_slopes, ball_slopes, balls } last_ = Way::balls;
};

}  // namespace smale17::detail
