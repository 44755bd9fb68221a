// A plan's work up to its first step, in a tenth of MPFR's time, for a path that goes on in
// doubles.
//
// The input and its floors stay on MPFR. The rest is the same templates, counted as ever, on double
// words. It gives up wherever, by an estimate of their error, those might take another branch than
// MPFR or round to another double.

#include "solver/run/backends/path_run.hpp"

namespace smale17::detail {
namespace {

using bss::DoubleWord;
using bss::Mpfr;

// kMostError is an estimate, and no proof uses it. Double words err by about 2⁻¹⁰², and a start
// pair loses two bits a degree. With no pivot and no gap of the noise under kLeastGap, the rest
// loses about 12 more.
constexpr int kMostDegree = 6;
constexpr double kLeastGap = 0x1p-24;
constexpr double kMostError = 0x1p-76;
/// A larger start must be able to stop, and is a small share of its path.
constexpr std::size_t kMostSize = 2000;
/// Enough for the usual rounds of DBP, which then share one reading of the input.
constexpr long kTargetBits = 191;

[[noreturn]] void give_up() { throw bss::Undecided("too close for double words"); }

struct Wary : DoubleWord {
  using Unchecked::mul, Unchecked::div;
  /// In half the operations of DoubleWord's. It errs by about 2⁻¹⁰⁴ of the operands and not of the
  /// sum, as the operands themselves do.
  static Register add(const Register& a, const Register& b) {
    const double high = a.hi + b.hi, part = high - a.hi;
    const double low = ((a.hi - (high - part)) + (b.hi - part)) + (a.lo + b.lo), sum = high + low;
    return {sum, low - (sum - high)};
  }
  static Register sub(const Register& a, const Register& b) { return add(a, neg(b)); }
  static bool less(const Register& a, const Register& b) {
    if (!(std::abs(a.hi - b.hi) > kLeastGap * std::max(1.0, std::abs(a.hi)))) give_up();
    return a.hi < b.hi;
  }
  static Register sqrt(const Register& a) {
    if (!(a.hi > kLeastGap)) give_up();
    return DoubleWord::sqrt(a);
  }
  /// Of a sum of squares, whose root is as accurate as its terms.
  static Register sqrt_nonnegative(const Register& a) { return DoubleWord::sqrt(a); }
};

/// The double that every number within kMostError of x rounds to.
double sure_double(const DoubleWord::Register& x) {
  const double error = kMostError * std::max(1.0, std::abs(x.hi));
  if (!(x.hi + (x.lo + error) == x.hi + (x.lo - error))) give_up();
  return x.hi;
}

/// The 106 bits of |x| that are worth less than 2^top. It takes a tenth of the time of MPFR's
/// calls.
DoubleWord::Register bits_under(mpfr_srcptr x, long top) {
  static_assert(GMP_NUMB_BITS == 64);
  if (!mpfr_number_p(x)) give_up();
  if (mpfr_zero_p(x)) return {};
  const auto* limbs = static_cast<const mp_limb_t*>(mpfr_custom_get_significand(x));
  const long size = (mpfr_get_prec(x) + 63) / 64;
  const auto limb = [&](long k) { return k >= 0 && k < size ? limbs[k] : 0; };
  const auto word_from = [&](long low) {
    const long at = low - mpfr_get_exp(x) + 64 * size;
    const mp_limb_t bits = limb(at >> 6) >> (at & 63) | limb((at >> 6) + 1)
                                                            << 1 << (63 - (at & 63));
    return std::ldexp(static_cast<double>(static_cast<long>(bits & ((1UL << 53) - 1))),
                      static_cast<int>(low));
  };
  const double high = word_from(top - 53), low = word_from(top - 106), sum = high + low;
  return {sum, low - (sum - high)};
}

Real<Wary> narrow(const Real<Mpfr>& real) {
  const mpfr_srcptr x = read_out(real).get();
  const auto size = bits_under(x, mpfr_regular_p(x) ? mpfr_get_exp(x) : 0);
  return bss::load<Wary>(mpfr_signbit(x) ? Wary::neg(size) : size);
}

Vector<Wary> narrow(const Vector<Mpfr>& x) {
  Vector<Wary> y;
  y.reserve(x.size());
  for (const Complex<Mpfr>& entry : x) y.push_back({narrow(entry.re), narrow(entry.im)});
  return y;
}

bool suits(const Plan& plan) {
  const Problem& problem = *plan.problem;
  const Options& request = plan.request();
  return problem.arithmetic == Arithmetic::hardware && problem.method.start().random &&
         request.model == Model::bss && problem.bits == 0 &&
         request.rounding == bss::Rounding::nearest && !plan.is_adaptive() &&
         !problem.keep_branches && !problem.keep_witness && problem.shape().D() <= kMostDegree &&
         problem.shape().N() <= kMostSize;
}

}  // namespace

class QuickOpener::Constants {
 public:
  Constants(const Shape& shape, Rule rule)
      : rule_(rule),
        wary_(billed_if(false, [&] { return Machine<Wary>(shape, Model::bss); })),
        stepper_(wary_.shape, rule) {}

  bool serves(const Plan& plan) const {
    return plan.problem->shape() == wary_.shape && plan.rule() == rule_;
  }

  QuickStart open(const Plan& plan) {
    QuickStart start;
    std::optional<Homotopy<Wary>> state;
    {
      const Mpfr::Precision precision(plan.start_bits());
      const bss::Account account(start.ledger);
      const bool first = plan.number == 1;
      if (first || target_.problem != plan.problem || target_.bits < Mpfr::bits()) {
        billed_if(first, [&] { read_target(plan); });
      }
      state = plan.is_dbp() ? open_round(plan) : open_path(plan, wary_, target_.words);
      if (!state) give_up();
      stepper_.begin(*state);
    }
    const auto mu2 = read_out(state->mu2);
    sure_double(DoubleWord::sqrt(mu2));
    start.reading = {
        state->regular.mask(),   state->allowed.mask(),    state->running.mask(), true, 0,
        read_out(state->tau).hi, DoubleWord::to_float(mu2)};
    if (!start.reading.running && start.reading.allowed) give_up();  // its point has MPFR's digits
    if (!start.reading.running) return start;
    start.numbers.reserve(4 * wary_.shape.N() + 2 * wary_.shape.n() + 11);
    state->for_each_number([&](const Real<Wary>& x) {
      // These three are set to zero. Any other zero may be a cancellation that MPFR does not have.
      const bool literal = &x == &state->t || &x == &state->path.alpha || &x == &state->z[0].im;
      start.numbers.push_back(literal ? read_out(x).hi : sure_double(read_out(x)));
    });
    return start;
  }

 private:
  void read_target(const Plan& plan) {
    const long bits = std::max(Mpfr::bits(), plan.is_dbp() ? kTargetBits : 0);
    const Mpfr::Precision precision(bits);
    const Machine<Mpfr>& machine = machine_at(bits);
    bss::charge(setup_);
    const Problem& problem = *plan.problem;
    const bool as_given = problem.scaling == Scaling::given && !problem.balance;
    Vector<Mpfr> fine = as_given ? weyl_coordinates(problem, machine) : target_of(problem, machine);
    Vector<Wary> words = narrow(fine);
    billed_if(false, [&] { normalise(words); });
    target_ = {plan.problem, bits, std::move(fine), std::move(words)};
  }

  /// The target but for a factor, which the split ignores. Charges what the target itself costs.
  Vector<Mpfr> weyl_coordinates(const Problem& problem, const Machine<Mpfr>& machine) {
    if (!target_cost_) {
      const auto read = [&] { target_of(problem, machine); };
      target_cost_ = billed_if(false, [&] { return bss::measure(read); });
    }
    bss::charge(*target_cost_);
    return billed_if(false, [&] {
      Vector<Mpfr> f;
      f.reserve(machine.weights.size());
      for (const ExactComplex& c : problem.system()->coefficients) {
        const Real<Mpfr>& weight = machine.weights[f.size()];
        f.emplace_back(load<Mpfr>(c.re), load<Mpfr>(c.im));
        if (mpfr_cmp_ui(read_out(weight).get(), 1) != 0) f.back() /= weight;
      }
      return f;
    });
  }

  const Machine<Mpfr>& machine_at(long bits) {
    if (const auto known = machines_.find(bits); known != machines_.end()) return known->second;
    setup_ = {};
    const bss::Account account(setup_);
    return machines_.try_emplace(bits, wary_.shape, Model::bss).first->second;
  }

  /// The split is counted on double words. They are too short for the noise, so each y =
  /// Q·uₖ/|u_face| is found again on MPFR, and gives its floor and its fraction.
  std::optional<Homotopy<Wary>> open_round(const Plan& plan) {
    const Real<Mpfr> Q = precision_of<Mpfr>(plan);
    const auto coordinate = [&](std::size_t k) -> const bss::Float& {
      return read_out(k % 2 == 0 ? target_.fine[k / 2].re : target_.fine[k / 2].im);
    };
    std::vector<Real<Wary>> noise;
    noise.reserve(2 * target_.fine.size());
    bss::Float scale, y;
    const Ties<Wary> find_y = [&](std::size_t k, std::size_t face) {
      if (noise.empty()) {
        scale = Mpfr::div(read_out(Q), coordinate(face));
        mpfr_abs(scale.get(), scale.get(), MPFR_RNDN);
      }
      y = Mpfr::mul(scale, coordinate(k));
      return std::optional<Real<Wary>>();
    };
    bss::Counts floors;
    const auto floor_of = [&](const Real<Wary>& /*coarse*/) {
      auto fraction = bits_under(y.get(), 0);
      // Nearer to an integer, the floor may be a tie.
      if (!(std::abs(fraction.hi - 0.5) < 0.5 - kLeastGap)) give_up();
      auto integer = bits_under(y.get(), std::max<long>(mpfr_get_exp(y.get()), 106));
      if (mpfr_signbit(y.get())) {
        fraction = Wary::sub({1, 0}, fraction);
        integer = Wary::sub({-1, 0}, integer);
      }
      noise.push_back(bss::load<Wary>(fraction));
      floors.add(cost_of_floor(y));
      return bss::load<Wary>(integer);
    };
    Split<Wary> parts = split_by(target_.words, narrow(Q), floor_of, find_y);
    parts.noise = std::move(noise);
    bss::Ledger charged;
    charged.add(phase::floor, floors);
    bss::charge(charged);
    return continuation(plan, wary_, start_from(wary_, target_.words, std::move(parts), narrow(Q)));
  }

  /// The machine's floor of a y that is no integer takes operations that depend on its sign and
  /// its bits before the point alone. So it is run once for each, and then charged.
  const bss::Counts& cost_of_floor(const bss::Float& y) {
    auto& costs = floor_costs_[mpfr_signbit(y.get()) ? 1 : 0];
    const auto bits = static_cast<std::size_t>(std::max<long>(mpfr_get_exp(y.get()), 0));
    if (costs.size() <= bits) costs.resize(bits + 1);
    auto& cost = costs[bits];
    if (!cost) {
      const auto floor = [&] { bss::floor(bss::load<Mpfr>(y)); };
      cost = billed_if(false, [&] { return bss::measure(floor); }).by_kind();
    }
    return *cost;
  }

  Rule rule_;
  Machine<Wary> wary_;
  CertifiedStepper<Wary> stepper_;
  std::map<long, Machine<Mpfr>> machines_;
  struct {
    std::shared_ptr<const Problem> problem;
    long bits = 0;
    Vector<Mpfr> fine;  // up to a positive factor
    Vector<Wary> words;
  } target_;
  std::optional<bss::Ledger> target_cost_;
  bss::Ledger setup_;  // the same at every precision
  std::array<std::vector<std::optional<bss::Counts>>, 2> floor_costs_;
};

std::optional<QuickStart> QuickOpener::open(const Plan& plan) {
  if (!suits(plan) || plan.problem->stopped()) return std::nullopt;
  try {
    if (!constants_ || !constants_->serves(plan)) {
      constants_ = std::make_shared<Constants>(plan.problem->shape(), plan.rule());
    }
    return constants_->open(plan);
  } catch (const bss::Undecided&) {
    return std::nullopt;
  } catch (const bss::Fault&) {
    return std::nullopt;
  }
}

}  // namespace smale17::detail
