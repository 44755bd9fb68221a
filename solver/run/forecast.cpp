#include "solver/run/forecast.hpp"

#include <map>
#include <tuple>

#include "solver/run/instances.hpp"

namespace smale17 {
namespace {

bss::Ledger measure_step(const Shape& shape, Rule rule, const detail::StepParts<bss::Mpfr>& parts) {
  const bss::Mpfr::Precision precision(63);
  const bss::IgnoreRange ieee;  // only the count of this made-up step matters
  const PlainRoots roots(rule.model == Model::plain ? 63 : 0);
  auto state = Homotopy<bss::Mpfr>::blank(shape, rule.tracker);
  state.z[0].re = 1;
  state.step_scale = 1;
  Stepper<bss::Mpfr> stepper(shape, rule, parts);
  bss::Ledger cost;
  {
    const bss::Account account(cost);
    stepper.step(state);
  }
  return cost;
}

}  // namespace

bss::Ledger step_cost(const Shape& shape, Rule rule, const Variant<bss::Mpfr>* variant) {
  if (variant != nullptr)
    return measure_step(shape, rule, {variant->evaluate, variant->norm_bound});
  thread_local std::map<std::tuple<std::vector<int>, Model, Tracker, bool>, bss::Ledger> known;
  const auto [entry, is_new] =
      known.try_emplace({shape.degrees(), rule.model, rule.tracker, rule.checked});
  if (is_new) entry->second = measure_step(shape, rule, {});
  return entry->second;
}

double expected_steps(const Shape& shape, Tracker tracker) {
  return detail::traits_of(tracker).mean_steps(shape);
}

double expected_operations(const Shape& shape, Rule rule) {
  return expected_steps(shape, rule.tracker) * static_cast<double>(step_cost(shape, rule).total());
}

Arithmetic choose_arithmetic(Arithmetic asked, double operations) {
  if (asked != Arithmetic::automatic) return asked;
  return operations < 2e8 ? Arithmetic::mpfr : Arithmetic::hardware;
}

}  // namespace smale17
