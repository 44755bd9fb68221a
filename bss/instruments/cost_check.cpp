#include "bss/instruments/cost_check.hpp"

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "bss/machine/threads.hpp"

namespace bss {
namespace {

constexpr const char* kNothingCounted =
    " Nothing was counted, so nothing was checked. Only counted numbers in this thread are seen:"
    " not plain numbers, another thread, a generator that is not run, or a solve, whose result"
    " has its own ledger.";

Ledger measured_alone(const std::function<void()>& block) {
  const detail::CountedRun run;
  Ledger cost = measure(block);
  run.need_no_workers();
  return cost;
}

std::uint64_t with_oracles(const Ledger& cost) {
  return cost.total() + cost.by_kind().oracle_calls();
}

std::string oracles_among(const Ledger& cost) {
  const std::uint64_t calls = cost.by_kind().oracle_calls();
  if (calls == 0) return "";
  return " (with " + std::to_string(calls) + " for calls of " + cost.oracle_names() + ')';
}

}  // namespace

CostCheck costs_at_most(std::uint64_t limit, const std::function<void()>& block) {
  return costs_at_most(limit, measured_alone(block));
}

CostCheck costs_at_most(std::uint64_t limit, const Ledger& cost) {
  const std::uint64_t units = with_oracles(cost);
  const std::string figures = std::to_string(units) + " operations" + oracles_among(cost) +
                              ", limit " + std::to_string(limit);
  if (units == 0 && limit > 0) return {false, figures + '.' + kNothingCounted};
  return {units <= limit, figures};
}

CostCheck grows_at_most(const std::function<double(double)>& order,
                        const std::vector<std::size_t>& sizes,
                        const std::function<void(std::size_t)>& block, double slack) {
  if (sizes.size() < 2 ||
      std::adjacent_find(sizes.begin(), sizes.end(), std::greater_equal<>()) != sizes.end()) {
    throw std::invalid_argument("grows_at_most needs two or more ascending sizes");
  }
  std::map<std::size_t, Ledger> costs;
  for (const std::size_t size : sizes) costs[size] = measured_alone([&] { block(size); });
  return grows_at_most(order, costs, slack);
}

CostCheck grows_at_most(const std::function<double(double)>& order,
                        const std::map<std::size_t, Ledger>& costs, double slack) {
  bool holds = true;
  double first = 0;
  double last = 0;
  std::ostringstream figures;
  figures << "operations/order, allowed to grow " << slack << " times:";
  for (const auto& [size, ledger] : costs) {
    const auto cost = static_cast<double>(with_oracles(ledger));
    const double unit = order(static_cast<double>(size));
    if (!(unit > 0)) throw std::invalid_argument("grows_at_most needs a positive order");
    if (size == costs.begin()->first) first = cost / unit;
    last = cost;
    holds = holds && cost / unit <= slack * first;
    figures << ' ' << cost / unit << " at " << size << oracles_among(ledger) << ';';
  }
  if (last == 0) return {false, figures.str() + kNothingCounted};
  if (!holds) {
    figures << " If the order is right, a lower-order term weighs too much at the first size, "
            << costs.begin()->first << ": start from a larger one.";
  }
  return {holds, figures.str()};
}

}  // namespace bss
