#include "bss/instruments/cost_check.hpp"

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "bss/core/ledger.hpp"

namespace bss {
namespace {

constexpr const char* kNothingCounted =
    " Nothing was counted, so nothing was checked. Only counted numbers in this thread are seen:"
    " not plain numbers, another thread, a generator that is not run, or a solve, whose result"
    " has its own ledger.";

}  // namespace

CostCheck costs_at_most(std::uint64_t limit, const std::function<void()>& block) {
  return costs_at_most(limit, measure(block).total());
}

CostCheck costs_at_most(std::uint64_t limit, std::uint64_t cost) {
  const std::string figures = std::to_string(cost) + " operations, limit " + std::to_string(limit);
  if (cost == 0 && limit > 0) return {false, figures + '.' + kNothingCounted};
  return {cost <= limit, figures};
}

CostCheck grows_at_most(const std::function<double(double)>& order,
                        const std::vector<std::size_t>& sizes,
                        const std::function<void(std::size_t)>& block, double slack) {
  if (sizes.size() < 2 ||
      std::adjacent_find(sizes.begin(), sizes.end(), std::greater_equal<>()) != sizes.end()) {
    throw std::invalid_argument("grows_at_most needs two or more ascending sizes");
  }
  std::map<std::size_t, std::uint64_t> costs;
  for (const std::size_t size : sizes) costs[size] = measure([&] { block(size); }).total();
  return grows_at_most(order, costs, slack);
}

CostCheck grows_at_most(const std::function<double(double)>& order,
                        const std::map<std::size_t, std::uint64_t>& costs, double slack) {
  bool holds = true;
  double first = 0;
  double last = 0;
  std::ostringstream figures;
  figures << "operations/order, allowed to grow " << slack << " times:";
  for (const auto& [size, operations] : costs) {
    const auto cost = static_cast<double>(operations);
    const double unit = order(static_cast<double>(size));
    if (!(unit > 0)) throw std::invalid_argument("grows_at_most needs a positive order");
    if (size == costs.begin()->first) first = cost / unit;
    last = cost;
    holds = holds && cost / unit <= slack * first;
    figures << ' ' << cost / unit << " at " << size << ';';
  }
  if (last == 0) return {false, figures.str() + kNothingCounted};
  if (!holds) {
    figures << " If the order is right, a lower-order term weighs too much at the first size, "
            << costs.begin()->first << ": start from a larger one.";
  }
  return {holds, figures.str()};
}

}  // namespace bss
