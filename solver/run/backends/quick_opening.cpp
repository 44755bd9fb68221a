#include "solver/run/backends/quick_opening.hpp"

#include <array>
#include <cmath>
#include <map>

#include "bss/arithmetic/double_word.hpp"
#include "solver/run/backends/opening.hpp"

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

[[noreturn]] void give_up() { throw bss::Undecided("too close for double words"); }

struct Wary : DoubleWord {
  using Unchecked::add, Unchecked::sub, Unchecked::mul, Unchecked::div;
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

Real<Wary> narrow(const Real<Mpfr>& x) {
  return bss::load<Wary>(DoubleWord::from_float(read_out(x)));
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
      const Machine<Mpfr>& machine = machine_at(Mpfr::bits());
      if (first) bss::charge(setup_);
      const auto f = billed_if(first, [&] { return target_of(*plan.problem, machine); });
      state = plan.is_dbp() ? open_round(plan, f) : open_path(plan, wary_, narrow(f));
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
  const Machine<Mpfr>& machine_at(long bits) {
    if (const auto known = machines_.find(bits); known != machines_.end()) return known->second;
    setup_ = {};
    const bss::Account account(setup_);
    return machines_.try_emplace(bits, wary_.shape, Model::bss).first->second;
  }

  std::optional<Homotopy<Wary>> open_round(const Plan& plan, const Vector<Mpfr>& f) {
    const Real<Mpfr> Q = precision_of<Mpfr>(plan);
    bss::Counts floors;
    const Split<Mpfr> fine =
        split_by(f, Q, [&](const Real<Mpfr>& y) { return floor_of(y, floors); });
    bss::Ledger charged;
    charged.add(phase::floor, floors);
    bss::charge(charged);
    Split<Wary> parts{narrow(fine.truncation), {}};
    parts.noise.reserve(fine.noise.size());
    for (const Real<Mpfr>& x : fine.noise) {
      parts.noise.push_back(narrow(x));
      // Nearer to an integer, the floor may be a tie.
      if (!(std::abs(read_out(parts.noise.back()).hi - 0.5) < 0.5 - kLeastGap)) give_up();
    }
    return continuation(plan, wary_, start_from(wary_, narrow(f), std::move(parts), narrow(Q)));
  }

  /// The machine's floor of a y that is no integer takes operations that depend on its sign and
  /// its bits before the point alone. So it is run once for each, and then charged.
  Real<Mpfr> floor_of(const Real<Mpfr>& y, bss::Counts& bill) {
    const mpfr_srcptr x = read_out(y).get();
    if (mpfr_integer_p(x) != 0) give_up();
    auto& costs = floor_costs_[mpfr_signbit(x) ? 1 : 0];
    const auto bits = static_cast<std::size_t>(std::max<long>(mpfr_get_exp(x), 0));
    if (costs.size() <= bits) costs.resize(bits + 1);
    if (!costs[bits]) {
      costs[bits] =
          billed_if(false, [&] { return bss::measure([&] { bss::floor(y); }); }).by_kind();
    }
    bill.add(*costs[bits]);
    return bss::load<Mpfr>(Mpfr::floor(read_out(y)));
  }

  Rule rule_;
  Machine<Wary> wary_;
  CertifiedStepper<Wary> stepper_;
  std::map<long, Machine<Mpfr>> machines_;
  bss::Ledger setup_;  // the same at every precision
  std::array<std::vector<std::optional<bss::Counts>>, 2> floor_costs_;
};

QuickOpener::QuickOpener() = default;
QuickOpener::~QuickOpener() = default;

std::optional<QuickStart> QuickOpener::open(const Plan& plan) {
  if (!suits(plan) || plan.problem->stopped()) return std::nullopt;
  try {
    if (!constants_ || !constants_->serves(plan)) {
      constants_ = std::make_unique<Constants>(plan.problem->shape(), plan.rule());
    }
    return constants_->open(plan);
  } catch (const bss::Undecided&) {
    return std::nullopt;
  } catch (const bss::Fault&) {
    return std::nullopt;
  }
}

}  // namespace smale17::detail
