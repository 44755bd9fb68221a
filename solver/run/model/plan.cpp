#include "solver/run/model/plan.hpp"

#include "solver/algorithm/dbp.hpp"

namespace smale17::detail {
namespace {

/// With no --max-steps, each method gets the steps that so many operations pay for.
constexpr std::uint64_t kOperations = 1000000000000;

/// log₂ of the most that μ² may reach. DBP's check keeps μ² below Q.
double log_range(const Plan& plan) {
  if (!plan.is_dbp()) return 2 * static_cast<double>(plan.mu_bits);
  if (const auto bits = plan.log2_Q()) return static_cast<double>(*bits);
  return std::ldexp(std::log2(plan.problem->shape().N()), static_cast<int>(plan.number));
}

double step_need(const Plan& plan) {
  const long lost = plan.cancellation_bits();
  const long adaptive = std::max(plan.depth, lost > 0 ? plan.tolerance_bits() + lost : 0);
  return std::max({log_range(plan) + 64, 100.0, static_cast<double>(adaptive)});
}

/// The bits that `widest` leaves to the noise on a machine of `bits` bits.
long noise_bits(const Shape& shape, long bits) {
  // A round fails for want of Q, or of noise. A bit for either about halves that risk, so the two
  // share the bits past those that an unlucky path needs, one with M² = 32 n N.
  constexpr long kMostSpare = 12;
  const auto N = static_cast<double>(shape.N());
  const double Q = 453 * std::pow(shape.D() * N, 1.5) * 32 * static_cast<double>(shape.n());
  const long least = least_noise_bits(shape);
  return least + std::clamp((bits - least - std::lround(std::log2(Q))) / 2, 0L, kMostSpare);
}

bss::Ledger measure_step(const Shape& shape, Rule rule, const StepParts<bss::Mpfr>& parts) {
  const bss::Mpfr::Precision precision(63);
  const bss::IgnoreRange ieee;  // only the count of this made-up step matters
  const PlainRoots roots(rule.model == Model::plain ? 63 : 0);
  auto state = Homotopy<bss::Mpfr>::blank(shape, rule.tracker);
  state.z[0].re = 1;
  state.step_scale = 1;
  Stepper<bss::Mpfr> stepper(shape, rule, parts);
  bss::Ledger waived;
  const bss::Account account(waived);
  return bss::measure([&] { stepper.step(state); });
}

}  // namespace

long least_noise_bits(const Shape& shape) {
  // Equal noise values give Sibuya's point a zero coordinate, and too many zeros among the n(n+1)
  // that make the start pair's matrix take its rank. This fits docs/findings/precision.md.
  const auto n = static_cast<double>(shape.n());
  return std::lround(std::log2(static_cast<double>(shape.N()) / std::pow(n, 1.5))) + 2;
}

long Balance::shift(std::size_t i, const Factors& monomial) const {
  long sum = equations[i];
  for (const Factor x : monomial) sum += x.exponent * variables[x.variable];
  return sum;
}

Problem::Problem(Input input, Options asked, Scaling scaling)
    : input(std::move(input)),
      request(std::make_shared<const Options>(std::move(asked))),
      method(Method::of(*request)),
      arithmetic(needs_mpfr(*request) ? Arithmetic::mpfr : request->arithmetic),
      bits(request->bits),
      audience{request->interrupted, request->progress, request->trace},
      scaling(scaling) {
  if ((method.tracker == Tracker::own && !parts().step_rule) ||
      (method.algorithm == Algorithm::own && !parts().start)) {
    throw InputError("`own` stands for a variant's step rule or start, and there is none");
  }
  use(method.algorithm, method.tracker);
}

void Problem::use(Algorithm algorithm, Tracker tracker, std::uint64_t spent) {
  method = {algorithm, tracker, method.model};
  max_steps = request->max_steps > 0
                  ? request->max_steps
                  : kOperations / (system() ? step_cost(shape(), method.rule()).total()
                                            : per_step(method.rule()));
  max_steps -= std::min(max_steps, spent);
}

std::uint64_t Problem::per_step(Rule rule) const {
  constexpr std::uint64_t kOperationsATerm = 500;  // in seven evaluations with their gradients
  return system() ? step_cost(shape(), rule, request->variant.get()).total()
                  : kOperationsATerm * std::max(terms()->terms(), shape().n());
}

Result Problem::blank_result() const {
  Result result(shape());
  result.algorithm = method.algorithm;
  result.model = method.model;
  result.tracker = method.tracker;
  result.arithmetic = arithmetic;
  result.scaling = scaling;
  result.variant = parts().name;
  result.want = request->want;
  if (terms()) result.terms = terms()->terms();
  if (system()) result.step_cost = step_cost(shape(), method.rule(), request->variant.get());
  return result;
}

const Variant<bss::Mpfr>& Problem::parts() const {
  static const Variant<bss::Mpfr> none;
  return request->variant ? *request->variant : none;
}

std::optional<long> Plan::log2_Q() const {
  const Schedule& schedule = request().schedule;
  if (schedule.kind == Schedule::Kind::widest && number == 1) {
    return std::max(request().bits - noise_bits(problem->shape(), request().bits), 1L);
  }
  if (schedule.kind == Schedule::Kind::widest || number > schedule.log2_Q.size())
    return std::nullopt;
  return schedule.log2_Q[number - 1];
}

Integer Plan::Q() const {
  if (!is_dbp()) return 0;
  if (const auto bits = log2_Q()) return Integer(1) << *bits;
  return pow(Integer(problem->shape().N()), 1U << number);
}

long Plan::usual_start_bits() const {
  // The noise keeps 100 good bits. It is a ratio of two coordinates, which have at most 2D + 10
  // roundings between them. The start pair must be as fine as the steps, after sums of N terms and
  // after the two bits a degree that cancel when its rotation is substituted.
  const Shape& shape = problem->shape();
  const bool exact_start = !method().start().random;
  const double need =
      std::max(log_range(*this) + 100 + std::log2(2 * shape.D() + 10),
               step_need(*this) + (exact_start ? 0 : std::log2(shape.N()) + 2 * shape.D()));
  return fill_limbs(need);
}

long Plan::usual_step_bits() const { return fill_limbs(step_need(*this)); }

long Plan::root_bits() const {
  if (method().model != Model::plain) return 0;
  // ε = Q⁻³. Other paths have no Q, and count the range of μ², or their depth, in its place.
  const double log_Q =
      is_dbp() ? log_range(*this) : std::max(log_range(*this), 0.5 * static_cast<double>(depth));
  return std::lround(std::ceil(3 * log_Q));
}

std::uint64_t Plan::adaptive_steps() const {
  // Where a path is not smooth at its ends, it gains about a bit of t or of 1 − t in each step.
  constexpr long kLeast = 1000, kStepsABit = 8, kMostRange = 4096;
  const long range = problem->balance ? std::min(problem->balance->range, kMostRange) : 0;
  return static_cast<std::uint64_t>(kLeast + kStepsABit * (depth + range + problem->shape().D()));
}

long Plan::tolerance_bits() const {
  return (lowers_steps() ? problem->bits : depth) / 2 + kToleranceBits - kDoubleBits / 2;
}

long Plan::cancellation_bits() const {
  const bool applies = problem->terms() && problem->balance && (guess || depth > kDoubleWordBits);
  return applies ? problem->balance->cancellation : 0;
}

bool Plan::lowers(bss::Phase phase) const {
  const auto& phases = request().phases;
  return problem->bits > 0 &&
         (phases.empty() || std::find(phases.begin(), phases.end(), phase) != phases.end());
}

bss::Ledger step_cost(const Shape& shape, Rule rule, const Variant<bss::Mpfr>* variant) {
  if (variant != nullptr)
    return measure_step(shape, rule, {variant->evaluate, variant->norm_bound});
  thread_local std::map<std::tuple<std::vector<int>, Model, Tracker, bool>, bss::Ledger> known;
  const auto [entry, is_new] =
      known.try_emplace({shape.degrees(), rule.model, rule.tracker, rule.checked});
  if (is_new) entry->second = measure_step(shape, rule, {});
  return entry->second;
}

}  // namespace smale17::detail
