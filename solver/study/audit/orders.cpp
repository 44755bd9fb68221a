// The order of growth of each phase, from exact counts on shapes up to N ≈ 2000.

#include "solver/algorithm/dbp.hpp"
#include "solver/run/random.hpp"
#include "solver/study/audit/claims.hpp"
#include "solver/study/cost/bill.hpp"

namespace smale17::detail {
namespace {

using bss::Mpfr;

struct Bill {
  Shape shape;
  double log_Q;
  bss::Ledger start, step;  // of the first round

  double N() const { return static_cast<double>(shape.N()); }
  /// A phase belongs either to the start or to the step.
  std::uint64_t cost(bss::Phase phase) const { return start[phase].total() + step[phase].total(); }
};

struct Family {
  std::string name;
  std::vector<Bill> bills;
};

/// The counts need no accurate values, so 127 bits do for every degree.
Bill bill_of(const std::vector<int>& degrees, unsigned round, const Variant<Mpfr>* parts) {
  const Mpfr::Precision precision(127);
  const Shape shape(degrees);
  Bill bill{shape,
            std::ldexp(std::log(shape.N()), static_cast<int>(round)),
            {},
            step_cost(shape, {}, parts)};
  const bss::Account account(bill.start);
  const Machine<Mpfr> machine(shape, Model::bss, parts != nullptr ? *parts : Variant<Mpfr>());
  try {
    start_round(machine, machine.input(random_system(shape, 1, 0)),
                load<Mpfr>(Rational(pow(Integer(shape.N()), 1U << round))));
  } catch (const bss::Fault&) {  // the phases that did not run have no count, and so no fit
  }
  bss::ledger();  // books what is pending
  return bill;
}

std::vector<Family> measure_families(const Variant<Mpfr>* parts) {
  std::vector<Family> families{{"quadrics, n = 6 to 15", {}}, {"linear, n = 11 to 44", {}},
                               {"n = 1, D = 60 to 960", {}},  {"n = 2, D = 11 to 43", {}},
                               {"n = D = 3 to 5", {}},        {"Q = N^2 to N^16", {}}};
  const auto add = [&](std::size_t family, int n, int d, unsigned round = 1) {
    families[family].bills.push_back(
        bill_of(std::vector<int>(static_cast<std::size_t>(n), d), round, parts));
  };
  for (const int n : {6, 8, 11, 15}) add(0, n, 2);
  for (const int n : {11, 22, 44}) add(1, n, 1);
  for (const int d : {60, 120, 240, 480, 960}) add(2, 1, d);
  for (const int d : {11, 22, 43}) add(3, 2, d);
  for (const int k : {3, 4, 5}) add(4, k, k);
  for (const unsigned round : {1, 2, 3, 4}) add(5, 3, 2, round);
  return families;
}

struct Order {
  bss::Phase phase;
  std::string place, name;
  double (*order)(const Bill&);
};

std::vector<Order> orders() {
  const auto N = [](const Bill& b) { return b.N(); };
  const auto cube = [](const Bill& b) { return std::pow(b.shape.n(), 3); };
  return {
      {phase::setup, "Section 2.5", "N", N},
      {phase::floor, "Section 2.5", "N log Q", [](const Bill& b) { return b.N() * b.log_Q; }},
      {phase::sibuya, "Lemma 24", "N log N", [](const Bill& b) { return b.N() * std::log(b.N()); }},
      {phase::start_pair, "Section 2.5", "N^2", [](const Bill& b) { return b.N() * b.N(); }},
      {phase::path, "Section 2.5", "N", N},
      {phase::evaluate, "Lemma 25", "N", N},
      {phase::newton, "Lemma 25", "n^3", cube},
      {phase::condition, "Lemma 25", "n^3", cube},
  };
}

}  // namespace

std::vector<OrderFinding> fit_orders(const Variant<Mpfr>* parts) {
  // log Q overstates the floor's halvings by a constant, which bends its fit upward a little.
  constexpr double kLargestExponent = 1.1;
  const std::vector<Family> families = measure_families(parts);
  std::vector<OrderFinding> rows;
  const auto keep_worst = [&](const Family& family, double measured, double bound) {
    if (measured <= rows.back().finding.measured) return;
    rows.back().family = family.name;
    rows.back().finding = without_proof(at_most(measured, bound));
  };
  for (const Order& order : orders()) {
    const std::string id = "cost." + order.phase.name();
    rows.push_back({id, order.place, "exponent of its cost against " + order.name, "", {}});
    for (const Family& family : families) {
      std::vector<double> x, y;
      for (const Bill& bill : family.bills) {
        x.push_back(std::log(order.order(bill)));
        y.push_back(std::log(bill.cost(order.phase)));
      }
      const auto fit = fit_line(x, y);
      if (fit && std::isfinite(fit->slope)) keep_worst(family, fit->slope, kLargestExponent);
    }
  }
  rows.push_back({"cost.step", "Lemma 25", "operations of a step / (N + n^3)", "", {}});
  for (const Family& family : families) {
    for (const Bill& bill : family.bills) {
      const double constant = static_cast<double>(bill.step.total()) / step_cost_order(bill.shape);
      keep_worst(family, constant, kStepCostConstant);
    }
  }
  return rows;
}

}  // namespace smale17::detail
